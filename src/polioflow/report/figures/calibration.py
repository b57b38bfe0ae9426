"""Priors against the fit, the fit by province and year, and the map of next year's risk."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from polioflow.analysis.results import ANNUAL, PARAMETERS, RISK, SURVEILLANCE, Results
from polioflow.report.context import Context
from polioflow.report.figures import style
from polioflow.report.figures.district_map import can_be_mapped, draw_district_map
from polioflow.report.wording import number

if TYPE_CHECKING:
    from polioflow.analysis.fit_quality import FitQuality

_MOST_PARAMETERS, _MOST_PROVINCES, _MOST_DISTRICTS = 60, 12, 20
_SYMBOLS = {"beta": "β, transmission rate a day", "gamma": "γ, recovery rate a day"}


def label_of(parameter: str) -> str:
    return _SYMBOLS.get(parameter, parameter.removeprefix("effects."))


def quality_of(context: Context) -> "FitQuality | None":
    return _quality(context.results, context.lead)


@lru_cache(maxsize=1)
def _quality(results: Results, scenario: str) -> "FitQuality | None":
    from polioflow.analysis.fit_quality import fit_quality  # Slow to load; only fits need it.

    stamp, run = results.provenance(PARAMETERS), results.scenarios[scenario]
    if run["engine"] == "mean_field" or stamp["calibration"]["resolution"] != "year":
        return None
    return fit_quality(results.table(SURVEILLANCE), results.table(ANNUAL, scenario), stamp["years"])


def fit_figures(context: Context) -> Iterator[tuple[str, Figure]]:
    yield "parameters", _parameters(context.results.table(PARAMETERS))
    if quality := quality_of(context):
        yield "fit", _by_province(quality.table)


def _parameters(table: pd.DataFrame) -> Figure:
    table = table.dropna(subset="prior_median").head(_MOST_PARAMETERS)
    figure, (panel,) = style.new_figure(height=1.1 + 0.26 * len(table))
    rows = np.arange(len(table))
    reach = 1.645  # The standard normal's 95th percentile.
    prior = panel.hlines(rows, -reach, reach, color=style.QUIET, alpha=0.3, linewidth=9)
    fit = panel.hlines(
        rows, table["score_low"], table["score_high"], color=style.MODEL, linewidth=3
    )
    panel.plot(table["score_median"], rows, "o", color=style.MODEL, markersize=6)
    panel.set_yticks(rows, [style.shortened(label_of(name), 44) for name in table["parameter"]])
    panel.set(ylim=(len(table) - 0.4, -0.6), xlabel="Standard deviations from the prior's median")
    panel.axvline(0, color=style.QUIET, linewidth=0.6)
    panel.grid(False)
    medians = panel.secondary_yaxis("right")
    medians.set_yticks(rows, [number(value) for value in table["median"]])
    medians.set_ylabel("Fitted median")
    style.legend_above(figure, [prior, fit], ["Prior", "Fit"])
    return figure


def _by_province(table: pd.DataFrame) -> Figure:
    provinces = table.groupby("province")["reported"].sum().nlargest(_MOST_PROVINCES).index
    columns = min(len(provinces), 3)
    figure, panels = style.new_figure(math.ceil(len(provinces) / columns), columns, height=2.7)
    for panel, province in zip(panels, provinces, strict=False):
        rows = table[table["province"] == province]
        years = rows["year"]
        band = panel.vlines(years, rows["low"], rows["high"], style.MODEL, alpha=0.3, linewidth=11)
        (mean,) = panel.plot(years, rows["mean"], "_", color=style.MODEL, markersize=11, mew=2)
        (seen,) = panel.plot(years, rows["reported"], "o", color=style.OBSERVED, markersize=4)
        panel.set(title=style.shortened(province), ylabel="Cases")
        panel.margins(x=0.08)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    for panel in panels[len(provinces) :]:
        panel.set_axis_off()
    style.legend_above(figure, [seen, mean, band], ["Reported", "Model, mean", "90% interval"])
    return figure


def risk_figures(context: Context) -> Iterator[tuple[str, Figure]]:
    if not can_be_mapped(context.results):
        return
    chances = context.results.table(RISK).set_index("district")["probability"]
    figure, (map_panel, bars) = style.new_figure(1, 2, height=6.0, width_ratios=[3, 2])
    label, scale = "Chance of at least one case", Normalize(0, chances.max() or 1)
    draw_district_map(
        map_panel, context.results, chances, label, scale, 8, PercentFormatter(1, decimals=0)
    )
    map_panel.set_title("A  By district")
    top = chances.head(_MOST_DISTRICTS)
    bars.barh(range(len(top)), top, color=style.CONTRAST)
    bars.set_yticks(range(len(top)), [style.shortened(name, 22) for name in top.index])
    bars.set(title="B  The highest", xlabel=label, ylim=(len(top) - 0.4, -0.6))
    bars.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    bars.grid(False, axis="y")
    bars.grid(True, axis="x")
    yield "risk", figure
