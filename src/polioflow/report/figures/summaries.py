"""Drawing the analyses' tables, which hold each mean beside its `_low` and `_high`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from polioflow.report.context import Context
from polioflow.report.figures.style import BAND_OPACITY, colour_of, plain_numbers, shortened

# A curve is drawn while it is above this share of its peak, and a fifth as long again.
_VISIBLE = 0.002


def scenario_colour(context: Context, scenario: str) -> str:
    return colour_of(list(context.results.scenarios).index(scenario))


def draw_curve(panel: Axes, rows: pd.DataFrame, column: str, colour: str, band: bool = True) -> Any:
    """Against `date`. Returns the line."""
    if band:
        low, high = rows[f"{column}_low"], rows[f"{column}_high"]
        panel.fill_between(rows["date"], low, high, color=colour, alpha=BAND_OPACITY, linewidth=0)
    return panel.plot(rows["date"], rows[column], color=colour)[0]


def span_of_interest(rows: pd.DataFrame, column: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """All the dates, less any long quiet after the last wave."""
    first, last = (
        rows["date"].min(),
        max(rows["date"].max(), rows["date"].min() + pd.Timedelta("1D")),
    )
    active = rows["date"][rows[column] >= _VISIBLE * rows[column].max()]
    return first, min(last, first + max((active.max() - first) * 1.2, pd.Timedelta("60D")))


def row_axes(panel: Axes, names: Sequence[str], label: str) -> None:
    """For marks in rows from the top down, with their values along the bottom."""
    panel.set_yticks(np.arange(len(names)), [shortened(name, 44) for name in names])
    panel.set_ylim(len(names) - 0.5, -0.5)
    panel.tick_params(axis="y", length=0)
    panel.grid(axis="y", visible=False)
    panel.grid(axis="x", visible=True)
    panel.set_xlabel(label)
    panel.locator_params(axis="x", nbins=6)
    plain_numbers(panel.xaxis)
