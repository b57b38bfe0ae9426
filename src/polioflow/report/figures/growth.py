"""A case series, with the exponential curve fitted to its start."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from polioflow.analysis.results import GROWTH_SERIES
from polioflow.report.context import Context
from polioflow.report.figures import time_axes
from polioflow.report.figures.style import MODEL, OBSERVED, legend_above, new_figure, plain_numbers
from polioflow.report.figures.summaries import span_of_interest


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    series, notes = context.results.table(GROWTH_SERIES), context.results.provenance(GROWTH_SERIES)
    daily = series[["cases", "fitted"]].div(series["days"], axis=0)
    daily["date"] = series["start"] + pd.to_timedelta(series["days"] / 2, unit="D")
    start, stop = pd.Timestamp(notes["start"]), pd.Timestamp(notes["end"]) + pd.Timedelta("1D")
    near = daily[daily["date"].between(start - (stop - start), stop + (stop - start))]

    figure, (whole, close) = new_figure(1, 2, height=3.6)
    for panel, rows in ((whole, daily), (close, near[near["cases"] > 0])):
        time_axes.shade(panel, start, stop)
        (curve,) = panel.plot(daily["date"], daily["fitted"], color=MODEL, linewidth=2)
        (points,) = panel.plot(rows["date"], rows["cases"], ".", color=OBSERVED, markersize=4)
    whole.set_title("A  The series")
    time_axes.count_axis(whole, "Cases a day")
    time_axes.date_axis(
        whole, series["start"].min(), max(stop, span_of_interest(daily, "cases")[1])
    )
    close.set_title("B  Around the days fitted")
    close.set(yscale="log", ylabel="Cases a day (log scale)")
    close.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    plain_numbers(close.yaxis)
    time_axes.date_axis(close, min(start, near["date"].min()), max(stop, near["date"].max()))
    legend_above(figure, [points, curve], ["Reported", "Fitted"])
    yield "growth", figure
