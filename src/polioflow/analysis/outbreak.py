"""The outbreak stage: the size and shape of each scenario's epidemic, over all districts."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from polioflow.analysis.intervals import LEVEL, spread
from polioflow.analysis.totals import Totals, read_totals, scenarios_in
from polioflow.scenario.arrays import Floats
from polioflow.storage import write_table
from polioflow.study.analyses import Outbreak

_COLUMNS = ("E", "I", "infections", "imported", "r_eff")


class Outbreaks(NamedTuple):
    measures: pd.DataFrame
    """By scenario and measure."""
    curves: pd.DataFrame
    """By scenario and date."""
    notes: dict[str, Any]


def write_outbreaks(totals: Path, settings: Outbreak, measures: Path, curves: Path) -> None:
    outbreaks = measure_outbreaks(totals, settings)
    write_table(outbreaks.measures, measures, outbreaks.notes)
    write_table(outbreaks.curves, curves, outbreaks.notes)


def measure_outbreaks(totals: Path, settings: Outbreak) -> Outbreaks:
    measured, curves, populations = {}, [], {}
    for scenario in scenarios_in(totals):
        whole_run = read_totals(totals, scenario, _COLUMNS)
        runs = whole_run.since(whole_run.after_burn_in)
        measured[runs.scenario], populations[runs.scenario] = _measures(runs), runs.population
        columns = spread(runs["I"], "infectious") | spread(runs["r_eff"], "r_eff")
        curves.append(
            pd.DataFrame({"scenario": runs.scenario, "date": runs.dates.tolist(), **columns})
        )
    baseline = settings.baseline or next(iter(measured))
    rows = [
        {"scenario": scenario, "measure": name, **_summary(values, measured[baseline][name])}
        for scenario, measures in measured.items()
        for name, values in measures.items()
    ]
    notes = {
        "baseline": baseline,
        "day_0": runs.time.start.isoformat(),
        "start": str(runs.dates[0]),
        "level": LEVEL,
        "every_days": runs.provenance["every_days"],
        "populations": populations,
    }
    return Outbreaks(pd.DataFrame(rows), pd.concat(curves, ignore_index=True), notes)


def width_at_half_height(day: Floats, height: Floats) -> float:
    """Of the wave that holds the peak. NaN if the curve is not below half on both sides of it."""
    peak = int(height.argmax())
    half = height[peak] / 2
    below = np.flatnonzero(height < half)
    if not (below < peak).any() or not (below > peak).any():
        return math.nan
    before, after = below[below < peak][-1], below[below > peak][0]
    rising, falling = [before, before + 1], [after, after - 1]
    return float(
        np.interp(half, height[falling], day[falling])
        - np.interp(half, height[rising], day[rising])
    )


def _measures(runs: Totals) -> dict[str, Floats]:
    """Each for every replicate, and NaN in those that lack it."""
    day = (runs.dates - np.datetime64(runs.time.start)).astype(np.float64)
    infectious, r_eff = runs["I"], runs["r_eff"]
    peak = infectious.max(axis=1)
    at_first = runs["E"][:, 0] + infectious[:, 0]
    final_size = at_first + (runs["infections"] + runs["imported"]).sum(axis=1)
    return {
        "peak": peak,
        "peak_share": peak / runs.population,
        "peak_day": np.where(peak > 0, day[infectious.argmax(axis=1)], np.nan),
        "width_days": np.array([width_at_half_height(day, curve) for curve in infectious]),
        "final_size": final_size,
        "final_share": final_size / runs.population,
        "infected_at_end": runs["E"][:, -1] + infectious[:, -1],
        "first_r_eff": r_eff[:, 0],
        "day_r_eff_below_1": np.where(
            (r_eff < 1).any(axis=1), day[(r_eff < 1).argmax(axis=1)], np.nan
        ),
    }


def _summary(values: Floats, baseline: Floats) -> dict[str, Any]:
    pairs = min(len(values), len(baseline))
    row: dict[str, Any] = {"replicates": int(np.isfinite(values).sum())}
    for name, sample in (("value", values), ("change", values[:pairs] - baseline[:pairs])):
        known = sample[np.isfinite(sample)]
        row |= spread(known if known.size else sample, name)
    return row
