"""Peak, width and final size in each scenario, and how they change."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.results import OUTBREAK
from polioflow.ingest.prose import listed
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Picture, Table
from polioflow.report.sections.cells import named, ranged
from polioflow.report.sections.phrases import spread_of_runs
from polioflow.report.wording import NOTHING, amount, long_date, percent, ratio


def body(context: Context) -> Iterator[Block]:
    table, notes = context.results.table(OUTBREAK), context.results.provenance(OUTBREAK)
    scenarios = {
        name: table[table["scenario"] == name].set_index("measure") for name in notes["populations"]
    }
    yield Paragraph(" ".join(_definitions(context, scenarios)))
    rows = [_measures(context, name, measures) for name, measures in scenarios.items()]
    yield Table(pd.DataFrame(rows), f"{spread_of_runs(context)}.")
    baseline = scenarios.pop(notes["baseline"])
    if scenarios:
        yield Table(
            pd.DataFrame([_changes(context, *item, baseline) for item in scenarios.items()]),
            f"Mean changes from {named(context, notes['baseline'])}. Peak and final size are "
            "compared per head.",
        )
    yield Export("outbreak", table)
    yield Picture(
        "outbreak",
        "Effective R counts season, measures and partial immunity. It is the mean of the "
        "districts' own values, weighted by population.",
    )


def _definitions(context: Context, scenarios: dict[str, pd.DataFrame]) -> Iterator[str]:
    notes = context.results.provenance(OUTBREAK)
    day_0, start = (long_date(dt.date.fromisoformat(notes[key])) for key in ("day_0", "start"))
    yield (
        f"The peak is the most people infectious at once, and its width is the time for which that "
        f"wave stays above half of it. Day 0 is {day_0}. The final size counts every infection "
        f"from {start} on, those under way on that day included."
    )
    if (every := notes["every_days"]) > 1:
        yield (
            f"Runs are stored every {every} days, so days and widths are no finer than that, and "
            "a true peak between two stored days is higher."
        )
    unfinished = [
        named(context, name)
        for name, measures in scenarios.items()
        if measures.loc["infected_at_end", "value"] >= 1
    ]
    if unfinished:
        yield f"The size is not final in {listed(unfinished)}: people are infected at the end."


def _measures(context: Context, scenario: str, measures: pd.DataFrame) -> dict[str, str]:
    return {
        "Scenario": context.title_of(scenario),
        "Peak": ranged(measures.loc["peak"], "value"),
        "Peak day": ranged(measures.loc["peak_day"], "value"),
        "Width, days": ranged(measures.loc["width_days"], "value"),
        "Final size": ranged(measures.loc["final_size"], "value"),
        "Per head": percent(measures.loc["final_share", "value"]),
        "R at first": ratio(measures.loc["first_r_eff", "value"]),
        "R below 1 on day": amount(measures.loc["day_r_eff_below_1", "value"]),
    }


def _changes(
    context: Context, scenario: str, measures: pd.DataFrame, baseline: pd.DataFrame
) -> dict[str, str]:
    change = measures["change"]
    relative = change / baseline["value"].where(baseline["value"] > 0)
    return {
        "Scenario": context.title_of(scenario),
        "Peak": _signed(relative["peak_share"], percent(abs(relative["peak_share"]))),
        "Peak day": _signed(change["peak_day"], amount(abs(change["peak_day"]))),
        "Width, days": _signed(change["width_days"], amount(abs(change["width_days"]))),
        "Final size": _signed(relative["final_share"], percent(abs(relative["final_share"]))),
    }


def _signed(change: float, size: str) -> str:
    if size == NOTHING or size.startswith("<") or not change:
        return size
    return f"{'+' if change > 0 else '−'}{size}"
