"""The settings ranked by their effect, and the outcome along each axis of a grid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from polioflow.analysis.results import SENSITIVITY, SENSITIVITY_POINTS
from polioflow.report.context import Context
from polioflow.report.figures.style import (
    BAND_OPACITY,
    MODEL,
    OBSERVED,
    PALETTE,
    new_figure,
    plain_numbers,
    shortened,
)
from polioflow.report.figures.summaries import row_axes
from polioflow.study.analyses import Method, Sensitivity

OUTCOMES = {
    "infections": "local infections",
    "cases": "expected cases",
    "peak": "the peak of infectious people",
    "peak_day": "the day of the peak",
    "doses": "doses",
}


class Look(NamedTuple):
    title: str
    axis: str
    measures: dict[str, str]
    """Each with its label. The first ranks the settings."""


# From the method that tells most.
METHODS: dict[Method, Look] = {
    "sobol": Look(
        "Sobol indices",
        "Share of the variance in",
        {"total": "With interactions", "first_order": "Alone"},
    ),
    "morris": Look(
        "Morris screening",
        "Change over the setting's range in",
        {"mu_star": "Mean size of effect (μ*)", "sigma": "Its spread (σ)"},
    ),
    "grid": Look("Grid", "Swing in the mean of", {"swing": "Swing"}),
}
_GRID_COLUMNS = 3


def settings_of(context: Context) -> Sensitivity:
    return Sensitivity.model_validate(context.results.provenance(SENSITIVITY)["settings"])


def rankings(context: Context) -> dict[Method, pd.DataFrame]:
    """For each method run, the settings from the first rank, by (value or margin, measure)."""
    table, settings = context.results.table(SENSITIVITY), settings_of(context)
    ranked = {}
    for method, look in METHODS.items():
        if method in settings.points:
            rows = table[(table["method"] == method) & (table["outcome"] == settings.outcome)]
            wide = rows.pivot(index="setting", columns="measure", values=["value", "margin"])
            ranked[method] = wide.sort_values(("value", next(iter(look.measures))), ascending=False)
    return ranked


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    ranked, outcome = rankings(context), OUTCOMES[settings_of(context).outcome]
    heights = [1.2 + 0.42 * len(ranking) for ranking in ranked.values()]
    figure, panels = new_figure(len(ranked), 1, float(np.mean(heights)), height_ratios=heights)
    for panel, (method, ranking) in zip(panels, ranked.items(), strict=True):
        _draw_ranking(panel, ranking, METHODS[method], outcome)
    yield "sensitivity", figure
    if "grid" in ranked:
        yield "sensitivity_grid", _grid(context, list(ranked["grid"].index))


def _draw_ranking(panel: Axes, ranking: pd.DataFrame, look: Look, outcome: str) -> None:
    thickness = 0.7 / len(look.measures)
    for place, (measure, label) in enumerate(look.measures.items()):
        rows = np.arange(len(ranking)) - 0.35 + (place + 0.5) * thickness
        value, margin = ranking["value", measure], ranking["margin", measure].fillna(0)
        panel.barh(rows, value, thickness, color=(MODEL, PALETTE[5])[place], label=label)
        panel.hlines(rows, value - margin, value + margin, OBSERVED, linewidth=1)
    panel.set_title(look.title)
    row_axes(panel, list(ranking.index), f"{look.axis} {outcome}")
    if len(look.measures) > 1:
        panel.legend(loc="lower right")


def _grid(context: Context, paths: list[str]) -> Figure:
    points, outcome = context.results.table(SENSITIVITY_POINTS), settings_of(context).outcome
    columns = min(len(paths), _GRID_COLUMNS)
    figure, panels = new_figure(-(-len(paths) // columns), columns, sharey=True)
    for panel, path in zip(panels, paths, strict=False):
        along = (
            points[points["method"] == "grid"].groupby(path)[outcome].agg(["mean", "min", "max"])
        )
        band = along.index, along["min"], along["max"]
        panel.fill_between(*band, color=MODEL, alpha=BAND_OPACITY, linewidth=0)
        panel.plot(along.index, along["mean"], "o-", color=MODEL, markersize=4)
        panel.set_xlabel(shortened(path, 44))
        plain_numbers(panel.yaxis)
    for panel in panels[::columns]:
        panel.set_ylabel(OUTCOMES[outcome].removeprefix("the ").capitalize())
    for unused in panels[len(paths) :]:
        unused.set_visible(False)
    return figure
