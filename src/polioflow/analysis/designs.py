"""The points at which a sweep runs the model, and the indices that its outcomes give.

SALib is imported late, since it takes a second or two to load and a grid has no use for it.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from polioflow.analysis.intervals import LEVEL
from polioflow.engines.seeds import Seed
from polioflow.scenario.arrays import Floats
from polioflow.study.analyses import Method, Sensitivity

Bounds = Mapping[str, tuple[float, float]]

_RESAMPLES = 500


class Index(NamedTuple):
    setting: str
    measure: str
    value: float
    margin: float = math.nan
    """Half its bootstrap confidence interval."""


def design(settings: Sensitivity, method: Method, bounds: Bounds) -> pd.DataFrame:
    """A row for each point and a column for each setting. The same on every call."""
    if method == "grid":
        return pd.DataFrame(product(*settings.grid.values()), columns=list(settings.grid))
    from SALib.sample import morris, sobol

    seed = Seed(settings.seed, 0).key(method)
    if method == "morris" and settings.morris:
        walks, levels = settings.morris.trajectories, settings.morris.levels
        points = morris.sample(_problem(bounds), walks, levels, seed=seed)
    elif method == "sobol" and settings.sobol:
        size = settings.sobol.samples
        points = sobol.sample(_problem(bounds), size, calc_second_order=False, seed=seed)
    else:
        raise ValueError(f"method: the settings do not ask for {method}")
    return pd.DataFrame(points, columns=list(bounds))


def indices(
    settings: Sensitivity, method: Method, points: pd.DataFrame, outcome: Floats
) -> list[Index]:
    """`points` is the whole design, in its order."""
    # Sums differ in their last digits, and Sobol's method would share that out as variance.
    if np.ptp(outcome) <= 1e-9 * np.abs(outcome).max():
        outcome = np.zeros_like(outcome)
    if method == "grid":
        means = {
            path: pd.Series(outcome).groupby(points[path].to_numpy()).mean() for path in points
        }
        return [Index(path, "swing", mean.max() - mean.min()) for path, mean in means.items()]
    from SALib.analyze import morris, sobol

    problem = _problem({path: (points[path].min(), points[path].max()) for path in points})
    # Not the study's own number: SALib's Sobol analysis takes a seed of 0 for none.
    seed = Seed(settings.seed, 0).key("bootstrap")
    options = {"num_resamples": _RESAMPLES, "conf_level": LEVEL, "seed": seed}
    if method == "morris" and settings.morris:
        levels = settings.morris.levels
        found = morris.analyze(problem, points.to_numpy(), outcome, num_levels=levels, **options)
        return list(_named(found, points, mu_star="mu_star", mu="mu", sigma="sigma"))
    if outcome.any():
        found = sobol.analyze(problem, outcome, calc_second_order=False, **options)
    else:
        found = dict.fromkeys(("ST", "S1"), np.zeros(points.shape[1]))
    return list(_named(found, points, total="ST", first_order="S1"))


def _problem(bounds: Bounds) -> dict[str, Any]:
    return {"num_vars": len(bounds), "names": list(bounds), "bounds": [*map(list, bounds.values())]}


def _named(found: Mapping[str, Floats], points: pd.DataFrame, **keys: str) -> Iterator[Index]:
    for measure, key in keys.items():
        margins = found.get(f"{key}_conf", np.full(points.shape[1], np.nan))
        for path, value, margin in zip(points, found[key], margins, strict=True):
            yield Index(path, measure, float(value), float(margin))
