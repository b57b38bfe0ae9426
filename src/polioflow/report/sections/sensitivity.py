"""Which settings the outcome turns on."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.results import SENSITIVITY, SENSITIVITY_POINTS
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Picture, Table
from polioflow.report.figures.sensitivity import METHODS, OUTCOMES, rankings, settings_of
from polioflow.report.sections.cells import named
from polioflow.report.sections.phrases import INTERVAL
from polioflow.report.wording import amount, long_date, number, ratio
from polioflow.study.analyses import Method

_MEANINGS = {
    "sobol": "the share of the variance that is due to each setting",
    "morris": "the change that a setting's whole range brings; a wide spread means that it bends, "
    "or depends on other settings",
    "grid": "how far the mean over the other settings moves between a setting's values",
}


def opening(context: Context) -> Iterator[Block]:
    yield Paragraph(_finding(context), "What matters.")


def body(context: Context) -> Iterator[Block]:
    settings, notes = settings_of(context), context.results.provenance(SENSITIVITY)
    runs = "a mean-field run"
    if settings.engine == "cohorts":
        runs = f"the mean of {settings.replicates:,} stochastic runs, on seeds shared by all points"
    centre = "posterior medians" if notes["posterior_median"] else "values in the study"
    yield Paragraph(
        f"{_finding(context)} Each point is {runs} of {named(context, notes['scenario'])}, counted "
        f"from {long_date(dt.date.fromisoformat(notes['start']))}. Other settings keep their "
        f"{centre}. A ranking holds only for these ranges: a wider one lifts its setting."
    )
    ranked = rankings(context)
    for method, ranking in ranked.items():
        margins = "" if method == "grid" else f" ± gives the {INTERVAL} of the sampling."
        yield Table(
            _table(method, ranking, notes["bounds"][method]),
            f"{METHODS[method].title} for {OUTCOMES[settings.outcome]}, from "
            f"{settings.points[method]:,} points: {_MEANINGS[method]}.{margins}",
        )
    yield Export("sensitivity", context.results.table(SENSITIVITY))
    yield Picture("sensitivity", "The settings, from the one that matters most.")
    if "grid" in ranked:
        band = ", and the range over the other settings" if len(settings.grid) > 1 else ""
        yield Export("sensitivity_grid", _grid_points(context))
        yield Picture("sensitivity_grid", f"The mean at each value of the grid{band}.")


def _finding(context: Context) -> str:
    method, ranking = next(iter(rankings(context).items()))
    outcome, measure = OUTCOMES[settings_of(context).outcome], next(iter(METHODS[method].measures))
    values, margins = ranking["value", measure], ranking["margin", measure].fillna(0)
    if not values.any():
        return f"No setting that was varied changes {outcome}."
    first, *others = ranking.index
    if not others:
        return f"Over its grid, {first} moves {outcome} by {amount(values[first])}."
    second = others[0]
    if not values[second]:
        return f"Of the {len(ranking)} settings varied, only {first} changes {outcome}."
    close = values[first] - margins[first] <= values[second] + margins[second]
    return f"Of the {len(ranking)} settings varied, {first} does most to {outcome}, " + (
        f"though these runs cannot tell it from {second}." if close else f"and then {second}."
    )


def _table(method: Method, ranking: pd.DataFrame, bounds: dict[str, list[float]]) -> pd.DataFrame:
    write = (lambda share: ratio(round(share, 2) + 0.0)) if method == "sobol" else amount
    columns = {
        "Setting": list(ranking.index),
        "Range": [" to ".join(map(number, bounds[path])) for path in ranking.index],
    }
    for measure, label in METHODS[method].measures.items():
        columns[label] = [
            write(value).replace("-", "−") + ("" if pd.isna(margin) else f" ± {write(margin)}")
            for value, margin in zip(
                ranking["value", measure], ranking["margin", measure], strict=True
            )
        ]
    if method == "morris":
        columns["Mean effect (μ)"] = [amount(mu) for mu in ranking["value", "mu"]]
    return pd.DataFrame(columns)


def _grid_points(context: Context) -> pd.DataFrame:
    points = context.results.table(SENSITIVITY_POINTS)
    return points.loc[points["method"] == "grid", [*settings_of(context).grid, *OUTCOMES]]
