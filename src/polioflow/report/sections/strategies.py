"""Each scenario against the baseline: what it averts, and at what cost in doses."""

import math
from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.results import STRATEGIES
from polioflow.ingest.prose import listed
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Picture, Table
from polioflow.report.figures.strategies import alternatives, ever_clears, headline
from polioflow.report.sections import elimination
from polioflow.report.sections.cells import in_prose, named, period_of, ranged
from polioflow.report.sections.phrases import INTERVAL
from polioflow.report.wording import NOTHING, amount, large, percent


def opening(context: Context) -> Iterator[Block]:
    yield Paragraph(" ".join(_finding(context)), "Strategies.")
    yield from elimination.opening(context)


def body(context: Context) -> Iterator[Block]:
    table, notes = context.results.table(STRATEGIES), context.results.provenance(STRATEGIES)
    yield Paragraph(" ".join(_method(context)))
    several_runs = f", with {INTERVAL}s" if table["pairs"].max() > 1 else ""
    rows = pd.DataFrame([_row(context, row) for _, row in table.iterrows()])
    when = period_of(context, STRATEGIES)
    caption = f"Totals {when}{several_runs}. A negative number averted is an increase."
    yield Table(rows.loc[:, (rows != NOTHING).any()], caption)
    yield Export("strategies", table)
    if len(alternatives(context)):
        lines = f" Lines are the {INTERVAL}s of the pairs." if several_runs else ""
        yield Picture("strategies", f"Against {named(context, notes['baseline'])}.{lines}")
    chance = ", and the chance of twelve months without infection" if ever_clears(context) else ""
    yield Picture("strategies_over_time", f"Mean {headline(context)} to date{chance}.")
    yield from elimination.body(context)


def _choices(context: Context) -> pd.DataFrame:
    """An end to importation is an assumption about elsewhere, not something a programme picks."""
    others = alternatives(context)
    return others[(others["imported"] > 0) | (elimination.baseline_row(context)["imported"] == 0)]


def _finding(context: Context) -> Iterator[str]:
    counted, baseline = headline(context), elimination.baseline_row(context)
    yield (
        f"{named(context, baseline['scenario'])} gives {in_prose(baseline, counted, counted)} "
        f"{period_of(context, STRATEGIES)}."
    )
    choices, averted = _choices(context), f"{counted}_averted"
    helps = choices[choices[averted] > choices[f"{averted}_margin"].fillna(0)]
    if len(helps):
        best = helps.iloc[0]
        most = " the most," if len(helps) > 1 else ""
        yield (
            f"{named(context, best['scenario'])} averts{most} {in_prose(best, averted, counted)}, "
            f"or {percent(best[averted] / baseline[counted])}."
        )
    elif len(choices):
        yield f"No strategy clearly averts {counted}."
    if len(costed := helps.dropna(subset="doses_per_case_averted")):
        cheapest = costed.loc[costed["doses_per_case_averted"].idxmin()]
        fewest = ", the fewest of any strategy" if len(costed) > 1 else ""
        yield (
            f"{named(context, cheapest['scenario'])} takes "
            f"{large(cheapest['doses_per_case_averted'])} extra doses for each case averted"
            f"{fewest}."
        )
    harms = choices[choices[averted] < -choices[f"{averted}_margin"].fillna(0)]
    if len(harms):
        worst = harms.iloc[-1]
        yield f"{named(context, worst['scenario'])} adds {large(-worst[averted])} {counted}."


def _method(context: Context) -> Iterator[str]:
    table, notes = context.results.table(STRATEGIES), context.results.provenance(STRATEGIES)
    shared = "seed and posterior draw" if notes["fitted"] else "seed"
    yield f"Each run is paired with that of {named(context, notes['baseline'])} with its {shared}."
    others, averted = _choices(context), f"{headline(context)}_averted"
    if len(others) and (best := others.iloc[0])[f"{averted}_unpaired_margin"] > 0:
        yield (
            f"For {named(context, best['scenario'])}, that fixes the mean of {headline(context)} "
            f"averted to ±{amount(best[f'{averted}_margin'])}; unpaired runs would give "
            f"±{amount(best[f'{averted}_unpaired_margin'])}."
        )
    yield "Cases are the paralytic cases expected of the local infections."
    if table["doses"].any():
        yield "Doses count every child dosed, immune or not."
    if unpaired := [named(context, name) for name in table["scenario"][~table["same_seeds"]]]:
        yield f"Another seed or engine leaves chance unpaired in {listed(unpaired)}."
    if left_out := [named(context, name) for name in notes["other_populations"]]:
        yield f"Left out, for a population other than the baseline's: {listed(left_out)}."


def _row(context: Context, row: pd.Series) -> dict[str, str]:
    is_baseline = row["scenario"] == context.results.provenance(STRATEGIES)["baseline"]
    cost = row["doses_per_case_averted"]
    return {
        "Scenario": context.title_of(row["scenario"]),
        headline(context).capitalize(): ranged(row, headline(context)),
        "Infections averted": NOTHING if is_baseline else ranged(row, "infections_averted"),
        "Cases averted": NOTHING if is_baseline else ranged(row, "cases_averted"),
        "Doses": large(row["doses"]) if row["doses"] else NOTHING,
        "Doses per case averted": amount(cost) + ("" if _is_settled(row) else " (unsure)"),
    }


def _is_settled(row: pd.Series) -> bool:
    """Whether the runs rule out that the extra doses avert nothing."""
    return not math.isinf(row["doses_per_case_averted_high"])
