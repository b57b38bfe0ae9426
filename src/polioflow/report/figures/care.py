"""Occupied beds against capacity, a panel for each scenario and ward."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from polioflow.analysis.results import CARE, CARE_DAILY
from polioflow.report.context import Context
from polioflow.report.figures import time_axes
from polioflow.report.figures.style import (
    CONTRAST,
    MODEL,
    OBSERVED,
    QUIET,
    legend_above,
    new_figure,
    shortened,
)
from polioflow.report.figures.summaries import draw_curve, span_of_interest

WARDS = {"all": "All beds", "critical": "Critical care"}

_LINES: dict[str, tuple[str, LineStyleType]] = {
    "Occupied beds": (MODEL, "-"),
    "Capacity": (OBSERVED, "-"),
    "Alert levels": (QUIET, ":"),
    "Latest day to act": (CONTRAST, "--"),
}


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    wards, daily = context.results.table(CARE), context.results.table(CARE_DAILY)
    columns = min(len(wards), 2)
    figure, panels = new_figure(-(-len(wards) // columns), columns, height=3.4)
    first, last = span_of_interest(daily, "load")
    for panel, (_, ward) in zip(panels, wards.iterrows(), strict=False):
        rows = daily[(daily["scenario"] == ward["scenario"]) & (daily["ward"] == ward["ward"])]
        draw_curve(panel, rows, "load", MODEL)
        _mark_limits(panel, context, ward)
        panel.set_title(f"{shortened(context.title_of(ward['scenario']))}: {WARDS[ward['ward']]}")
        time_axes.count_axis(panel, "Beds")
        time_axes.date_axis(panel, first, last)
    for unused in panels[len(wards) :]:
        unused.set_visible(False)
    keys = [Line2D([], [], color=colour, linestyle=style) for colour, style in _LINES.values()]
    legend_above(figure, keys, list(_LINES))
    yield "care", figure


def _mark_limits(panel: Axes, context: Context, ward: pd.Series) -> None:
    if pd.isna(ward["capacity"]):
        return
    levels = context.results.provenance(CARE)["settings"][ward["scenario"]]["alert_levels"]
    for name, shares in (("Alert levels", levels), ("Capacity", [1])):
        colour, style = _LINES[name]
        for share in shares:
            panel.axhline(share * ward["capacity"], color=colour, linestyle=style, linewidth=1)
    if pd.notna(ward["act_by"]):
        colour, style = _LINES["Latest day to act"]
        panel.axvline(ward["act_by"], color=colour, linestyle=style)
