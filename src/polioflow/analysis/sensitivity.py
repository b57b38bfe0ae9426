"""The sensitivity stage: the batches of each sweep into one table, and the indices from it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

import pandas as pd

from polioflow.analysis.designs import indices
from polioflow.analysis.intervals import LEVEL
from polioflow.storage import read_provenance, read_table, write_table
from polioflow.study.analyses import Outcome, Sensitivity


def write_sensitivity(
    batches: Sequence[Path], settings: Sensitivity, indices_out: Path, points_out: Path
) -> None:
    files = defaultdict(list)
    for batch in batches:
        files[read_provenance(batch)["method"]].append(batch)

    rows, sweeps, bounds = [], [], {}
    for method in settings.points:
        stamp = read_provenance(files[method][0])
        bounds[method] = stamp["bounds"]
        sweep = pd.concat(map(read_table, files[method])).sort_values("point")
        sweeps.append(sweep.assign(method=method))
        points = sweep[list(bounds[method])]
        for outcome in get_args(Outcome):
            found = indices(settings, method, points, sweep[outcome].to_numpy())
            rows += [{"method": method, "outcome": outcome, **index._asdict()} for index in found]

    notes = {
        **{key: stamp[key] for key in ("scenario", "start", "posterior_median")},
        "settings": settings.model_dump(mode="json"),
        "bounds": bounds,
        "level": LEVEL,
    }
    paths = dict.fromkeys(path for varied in bounds.values() for path in varied)
    columns = ["method", "point", *paths, *get_args(Outcome)]
    write_table(pd.DataFrame(rows), indices_out, notes)
    write_table(pd.concat(sweeps)[columns], points_out, notes)
