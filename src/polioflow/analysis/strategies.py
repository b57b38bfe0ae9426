"""The comparison stage: each scenario against a baseline, replicate by replicate.

Replicate n of every scenario has the same seed and the same posterior draw, so the difference
within a pair is free of the uncertainty that the two share.
"""

import datetime as dt
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from polioflow.analysis.elimination import clearance, days_clear
from polioflow.analysis.intervals import LEVEL, chance_interval, margin_of_mean, spread
from polioflow.analysis.totals import Totals, read_totals, scenarios_in
from polioflow.scenario.arrays import Floats
from polioflow.storage import write_table
from polioflow.study.analyses import CLEAR_DAYS, Comparison
from polioflow.study.model import Time

_FLOWS = ("infections", "imported", "expected_cases", "doses")
_AVERTED = {"infections": "infections", "cases": "expected_cases"}
_CHANCES = ("", "_low", "_high", "_lasting", "_unsettled", "_with_imported")
# Births and deaths alone move the count of doses a little, which must not pass for a cost.
_MARGINS_BEYOND_CHANCE = 3


class Strategies(NamedTuple):
    summary: pd.DataFrame
    """A row for each scenario."""
    over_time: pd.DataFrame
    """By scenario and date."""
    notes: dict[str, Any]


def write_strategies(totals: Path, settings: Comparison, summary: Path, over_time: Path) -> None:
    strategies = compare_strategies(totals, settings)
    write_table(strategies.summary, summary, strategies.notes)
    write_table(strategies.over_time, over_time, strategies.notes)


def compare_strategies(totals: Path, settings: Comparison) -> Strategies:
    described = scenarios_in(totals)
    time = Time.model_validate(described[settings.baseline]["settings"]["time"])
    begins = (dt.date.fromisoformat(run["begins"]) for run in described.values() if run["begins"])
    start, last = settings.first_day(time, begins), time.stop - dt.timedelta(1)
    clear_by = settings.clear_by or last
    baseline = read_totals(totals, settings.baseline, _FLOWS).since(start)

    rows, curves, other_populations = [], [], []
    for scenario in described:
        runs = read_totals(totals, scenario, _FLOWS).since(start)
        # Engines round the districts to whole people differently.
        if not math.isclose(runs.population, baseline.population, rel_tol=1e-3):
            other_populations.append(runs.scenario)
            continue
        rows.append({**_differences(runs, baseline), **_chances(runs, clear_by)})
        curves.append(_over_time(runs))
    notes = {
        "baseline": settings.baseline,
        "start": str(baseline.dates[0]),
        "end": last.isoformat(),
        "clear_by": clear_by.isoformat(),
        "level": LEVEL,
        "every_days": baseline.provenance["every_days"],
        "fitted": baseline.provenance["posterior_sha256"] is not None,
        "other_populations": other_populations,
    }
    return Strategies(pd.DataFrame(rows), pd.concat(curves, ignore_index=True), notes)


def _differences(runs: Totals, baseline: Totals) -> dict[str, Any]:
    pairs = min(len(runs["doses"]), len(baseline["doses"]))
    own, base = ({f: side[f][:pairs].sum(axis=1) for f in _FLOWS} for side in (runs, baseline))
    row: dict[str, Any] = {
        "scenario": runs.scenario,
        "pairs": pairs,
        "same_seeds": all(runs.provenance[k] == baseline.provenance[k] for k in ("engine", "seed")),
        "imported": own["imported"].mean(),
    }
    for name, flow in _AVERTED.items():
        averted = base[flow] - own[flow]
        row |= spread(own[flow], name) | spread(averted, f"{name}_averted")
        row[f"{name}_averted_margin"] = margin_of_mean(averted)
        row[f"{name}_averted_unpaired_margin"] = margin_of_mean(base[flow], own[flow])
    extra = own["doses"] - base["doses"]
    row |= {"doses": own["doses"].mean(), "extra_doses": extra.mean()}
    return row | _doses_per_case(extra, base["expected_cases"] - own["expected_cases"])


def _doses_per_case(extra_doses: Floats, averted: Floats) -> dict[str, float]:
    """A ratio of means, since single pairs may avert nothing. Doses hardly vary, so its interval
    is that of the cases averted."""
    doses, cases = extra_doses.mean(), averted.mean()
    noise = _MARGINS_BEYOND_CHANCE * np.nan_to_num(margin_of_mean(extra_doses))
    ratio = low = high = math.nan
    if doses > max(noise, 1) and cases > 0:
        margin = margin_of_mean(averted)
        ratio, low = doses / cases, doses / (cases + margin)
        high = math.inf if margin >= cases else doses / (cases - margin)
    name = "doses_per_case_averted"
    return {name: ratio, f"{name}_low": low, f"{name}_high": high}


def _chances(runs: Totals, clear_by: dt.date) -> dict[str, float]:
    days_counted = (clear_by - runs.dates[0].item()).days + 1
    values = [math.nan] * len(_CHANCES)
    if runs.drawn and days_counted >= CLEAR_DAYS:
        local = clearance(runs["infections"], runs.days, days_counted)
        of_any = clearance(runs["infections"] + runs["imported"], runs.days, days_counted)
        values = [
            local.reached.mean(),
            *chance_interval(int(local.reached.sum()), len(local.reached)),
            local.lasting.mean(),
            local.unsettled.mean(),
            of_any.reached.mean(),
        ]
    return {f"clear_chance{kind}": value for kind, value in zip(_CHANCES, values, strict=True)}


def _over_time(runs: Totals) -> pd.DataFrame:
    """Each row is as of the end of its date."""
    clear = days_clear(runs["infections"], runs.days) >= CLEAR_DAYS
    reached = np.maximum.accumulate(clear, axis=1).mean(axis=0)
    return pd.DataFrame(
        {
            "scenario": runs.scenario,
            "date": (runs.dates + runs.days - 1).tolist(),
            **spread(runs["infections"].cumsum(axis=1), "infections"),
            **spread(runs["expected_cases"].cumsum(axis=1), "cases"),
            "clear_chance": reached if runs.drawn else math.nan,
        }
    )
