"""Drawing against dates: an ensemble's band, periods to sum over, and the burn-in."""

import datetime as dt
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from numpy.typing import NDArray

from polioflow.analysis.findings import ScenarioFindings
from polioflow.analysis.grids import Course
from polioflow.analysis.intervals import mean_and_range
from polioflow.report.figures.style import BAND_OPACITY, MODEL, WASH, plain_numbers
from polioflow.scenario.arrays import Floats

Dates = NDArray[np.datetime64]

# More would not show, and would make the SVG files large.
_MOST_POINTS = 1000
# An epidemic is drawn until this share of its infections is over, and a third as long again.
_EPIDEMIC_SHOWN = 0.999


def draw_band(panel: Axes, dates: Dates, by_replicate: Floats, colour: str = MODEL) -> Any:
    """The ensemble's mean, and its interval if it has one. Returns the line."""
    step = -(-len(dates) // _MOST_POINTS)
    dates, (mean, low, high) = dates[::step], mean_and_range(by_replicate[:, ::step])
    if len(by_replicate) > 1:
        panel.fill_between(dates, low, high, color=colour, alpha=BAND_OPACITY, linewidth=0)
    return panel.plot(dates, mean, "-" if len(dates) > 1 else "o", color=colour)[0]


def weekly(course: Course, start: np.datetime64) -> tuple[Dates, Floats]:
    """Infections a week, each at the middle of its week, or of its row if rows are longer."""
    edges = np.arange(start, course.stop + 1, 7)
    if course.days.max() > 7 or len(edges) < 3:
        edges = np.append(course.dates[course.dates >= start], course.stop)
    days = np.diff(edges).astype(int)
    return edges[:-1] + days // 2, course.between(course["infections"], edges) * 7 / days


def month_edges(start: np.datetime64, stop: np.datetime64) -> Dates:
    months = np.arange(start.astype("datetime64[M]"), stop.astype("datetime64[M]") + 1)
    return np.unique(np.clip(np.append(months.astype("datetime64[D]"), stop), start, stop))


def end_of_interest(course: Course, findings: ScenarioFindings) -> np.datetime64:
    """The run's end, or an earlier date if all the rest is the quiet after an epidemic."""
    cumulative = (course["infections"].sum(axis=0) * course.since(findings.window.start)).cumsum()
    if not findings.one_epidemic:
        return np.datetime64(course.stop)
    last = int(np.searchsorted(cumulative, _EPIDEMIC_SHOWN * cumulative[-1]))
    days = max(60, int(course.days[: last + 1].sum() * 4 / 3))
    return np.datetime64(min(course.stop, course.dates[0] + days))


def date_axis(panel: Axes, start: Any, stop: Any, most_ticks: int = 8) -> None:
    locator = AutoDateLocator(minticks=3, maxticks=most_ticks)
    panel.xaxis.set_major_locator(locator)
    panel.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    panel.set_xlim(start, stop)


def count_axis(panel: Axes, label: str, logarithmic: bool = False) -> None:
    if logarithmic:
        panel.set_yscale("symlog", linthresh=1, linscale=0.4)
        panel.set_ylim(top=2 * panel.dataLim.y1)
    panel.set_ylim(bottom=0)
    panel.set_ylabel(f"{label} (log scale)" if logarithmic else label)
    plain_numbers(panel.yaxis)


def shade(panel: Axes, start: Any, stop: Any, colour: str = WASH) -> None:
    panel.axvspan(start, stop, color=colour, linewidth=0, zorder=0)


def shade_burn_in(panel: Axes, course: Course, window_start: dt.date) -> None:
    if course.dates[0] < np.datetime64(window_start):
        shade(panel, course.dates[0], np.datetime64(window_start))
