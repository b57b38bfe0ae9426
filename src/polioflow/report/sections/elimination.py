"""The chance of twelve months without infection, and how far it rests on importation."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.results import STRATEGIES
from polioflow.report.context import Context
from polioflow.report.document import Block, Heading, Paragraph, Table
from polioflow.report.sections.cells import named
from polioflow.report.sections.phrases import INTERVAL
from polioflow.report.wording import amount, large, long_date, percent
from polioflow.study.model import DAYS_PER_YEAR


def baseline_row(context: Context) -> pd.Series:
    table = context.results.table(STRATEGIES).set_index("scenario", drop=False)
    return table.loc[context.results.provenance(STRATEGIES)["baseline"]]


def opening(context: Context) -> Iterator[Block]:
    table = context.results.table(STRATEGIES)
    if table["imported"].any() or (table["clear_chance"] > 0).any():
        yield Paragraph(" ".join(_finding(context)), "Elimination.")


def body(context: Context) -> Iterator[Block]:
    table, notes = context.results.table(STRATEGIES), context.results.provenance(STRATEGIES)
    yield Heading("Elimination and importation")
    yield Paragraph(" ".join(_finding(context)))
    if not (table["clear_chance"] + table["clear_chance_unsettled"] > 0).any():
        return
    chances = zip(*(table[f"clear_chance{end}"] for end in ("", "_low", "_high")), strict=True)
    rows = {
        "Scenario": table["scenario"].map(context.title_of),
        "Imported a year": (table["imported"] / _years(context)).map(amount),
        "No local infection": [
            f"{percent(chance)} ({percent(low)}–{percent(high)})" for chance, low, high in chances
        ],
        "None in the last 12 months": table["clear_chance_lasting"].map(percent),
        "No imported one either": table["clear_chance_with_imported"].map(percent),
    }
    yield Table(
        pd.DataFrame(rows),
        f"The share of runs with twelve clear months in a row by {_deadline(context)}. "
        f"The {INTERVAL}s show only the error of a limited number of runs.",
    )
    if notes["every_days"] > 1:
        unsettled = table["clear_chance_unsettled"].max()
        doubt = (
            f"Daily rows could raise a scenario's chance by up to {percent(unsettled)} of its runs."
            if unsettled
            else "Daily rows would give the same chances of no local infection."
        )
        yield Paragraph(
            f"Runs are stored in rows of {notes['every_days']} days, and only whole rows without "
            f"infection count as clear. {doubt}"
        )


def _deadline(context: Context) -> str:
    return long_date(dt.date.fromisoformat(context.results.provenance(STRATEGIES)["clear_by"]))


def _years(context: Context) -> float:
    notes = context.results.provenance(STRATEGIES)
    days = (dt.date.fromisoformat(notes["end"]) - dt.date.fromisoformat(notes["start"])).days + 1
    return days / DAYS_PER_YEAR


def _finding(context: Context) -> Iterator[str]:
    table, baseline = context.results.table(STRATEGIES), baseline_row(context)
    # Those that share the baseline's assumption, so that an end to importation is not a strategy.
    alike = table[(table["imported"] > 0) == (baseline["imported"] > 0)]
    best = alike.loc[alike["clear_chance"].fillna(0).idxmax()]
    if pd.isna(baseline["clear_chance"]):
        yield "A chance of elimination needs stochastic runs of twelve months or more."
    else:
        higher = best["clear_chance"] > baseline["clear_chance"]
        at_best = f", and at best {percent(best['clear_chance'])}, in " if higher else ""
        yield (
            f"The chance of twelve months without a local infection by {_deadline(context)} is "
            f"{percent(baseline['clear_chance'])} in {named(context, baseline['scenario'])}"
            f"{at_best}{named(context, best['scenario']) if higher else ''}."
        )
    if not baseline["imported"]:
        yield "The baseline imports no infections: it assumes that the virus never comes back in."
        return
    fitted = any("importation" in path.split(".") for path in context.results.fitted_parameters)
    yield (
        f"The model imports {large(baseline['imported'] / _years(context))} infections a year, "
        + ("a rate fitted to past cases and assumed to go on." if fitted else "by assumption.")
    )
    closed = table[table["imported"] == 0]
    if closed.empty:
        yield (
            "No scenario is without importation, so this study does not show how far elimination "
            "depends on it."
        )
        return
    # The one whose vaccination is most like the baseline's shows importation's part alone.
    yield from _dependence(context, closed.loc[closed["extra_doses"].abs().idxmin()], best)


def _dependence(context: Context, closed: pd.Series, best: pd.Series) -> Iterator[str]:
    baseline = baseline_row(context)
    changes = []
    if baseline["infections"]:
        fall = closed["infections_averted"] / baseline["infections"]
        changes.append(
            f"local infections {'fall' if fall >= 0 else 'rise'} by {percent(abs(fall))}"
        )
    has_chances = pd.notna(closed["clear_chance"]) and pd.notna(baseline["clear_chance"])
    if has_chances:
        changes.append(f"the chance is {percent(closed['clear_chance'])}")
    if changes:
        yield f"With none ({named(context, closed['scenario'])}), {' and '.join(changes)}."
    if not has_chances:
        return
    if closed["clear_chance_low"] > best["clear_chance_high"]:
        yield "Elimination depends more on that assumption than on any strategy compared here."
    elif closed["clear_chance_low"] > baseline["clear_chance_high"]:
        yield (
            f"Elimination depends on that assumption, but {named(context, best['scenario'])} "
            "does about as well or better with importation going on."
        )
    elif closed["clear_chance_high"] < 0.5:
        yield "An end to importation would not be enough: local transmission keeps the virus going."
    else:
        yield "These runs show no clear dependence of elimination on importation."
