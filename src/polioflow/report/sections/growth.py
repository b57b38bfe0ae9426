"""Growth rate, doubling time and R0 from the reported cases."""

import math
from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.results import GROWTH
from polioflow.report.context import Context
from polioflow.report.document import Alert, Block, Export, Paragraph, Picture, Table
from polioflow.report.sections.cells import period_of
from polioflow.report.sections.phrases import INTERVAL
from polioflow.report.wording import number, percent, ratio

_QUANTITIES = {
    "growth_rate": "Growth rate r, a day",
    "doubling_days": "Doubling time, days",
    "r0_exact": "R0, exact for the study's stage durations",
    "r0_linear": "R0 by 1 + rT, an approximation",
}


def opening(context: Context) -> Iterator[Block]:
    estimates = context.results.table(GROWTH).set_index("quantity")
    r0, doubling = estimates.loc["r0_exact"], estimates.loc["doubling_days", "value"]
    grew = estimates.loc["growth_rate", "low"] > 0
    pace = f"doubled every {number(doubling, 2)} days" if grew else "did not clearly grow"
    when = period_of(context, GROWTH)
    doubts = context.results.provenance(GROWTH)["warnings"]
    yield Paragraph(
        f"Reported cases {pace} {when}, which gives an R0 of {ratio(r0['value'])} "
        f"({INTERVAL} {ratio(r0['low'])} to {ratio(r0['high'])}). {' '.join(doubts)}".strip(),
        "Growth.",
    )


def body(context: Context) -> Iterator[Block]:
    estimates, notes = context.results.table(GROWTH), context.results.provenance(GROWTH)
    when = period_of(context, GROWTH)
    yield from map(Alert, notes["warnings"])
    yield Paragraph(
        f"An exponential curve is fitted to the {notes['cases']:,} cases {when}. "
        "Growth shows R0 only before susceptibles run short: by the end of those days, the cases "
        f"stand for the infection of {percent(notes['infected_share'])} of the population. If "
        "people were immune already, or measures were in force, this is the effective R instead."
    )
    rows = {
        "Quantity": estimates["quantity"].map(_QUANTITIES),
        "Estimate": estimates["value"].map(_written),
        INTERVAL: estimates["low"].map(_written) + " to " + estimates["high"].map(_written),
    }
    yield Table(
        pd.DataFrame(rows),
        "The exact R0 solves the Euler-Lotka equation for the model's generation interval, whose "
        f"mean T is {number(notes['generation_days'])} days. The intervals allow for the scatter "
        f"of the counts (dispersion {ratio(notes['dispersion'])}, where Poisson's is 1), and take "
        "the stage durations as known.",
    )
    yield Export("growth", estimates)
    yield Picture("growth", "The days fitted are shaded.")


def _written(value: float) -> str:
    return "never" if math.isinf(value) else number(value)
