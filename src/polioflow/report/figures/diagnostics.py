"""The whole study over time: forcing, incidence, effective R, susceptibles and the season."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from polioflow.analysis.findings import ScenarioFindings
from polioflow.analysis.grids import Course
from polioflow.analysis.intervals import mean_and_range
from polioflow.analysis.season import yearly_profile
from polioflow.report.context import Context
from polioflow.report.figures import time_axes
from polioflow.report.figures.style import CONTRAST, MODEL, OBSERVED, QUIET, new_figure
from polioflow.report.wording import day_of_year, month_span
from polioflow.scenario.arrays import STATE_NAMES

_SEASON_WASH = "#fdebd3"
_MOST_YEARS_BY_WEEK = 10


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    findings = context.findings
    columns = (*STATE_NAMES, "infections", "r_eff", "multiplier")
    course = Course.of_study(context.results, context.lead, *columns)
    stop = time_axes.end_of_interest(course, findings)
    figure, (forcing, yearly, r_eff, susceptible, active, weekly) = new_figure(3, 2, height=2.9)
    # A start-up epidemic would flatten all that follows it.
    logarithmic = findings.start_up is not None and not findings.one_epidemic

    _forcing(forcing, course, findings, stop)
    if findings.one_epidemic and not findings.start_up:
        _cumulative(yearly, course, stop)
    else:
        _yearly(yearly, course, findings, logarithmic)
    for panel, title, values in (
        (r_eff, "C  Effective reproduction number", course["r_eff"]),
        (susceptible, "D  Susceptible share (S/N)", course.susceptible_share),
        (active, "E  Active infections", course["I"]),
    ):
        time_axes.draw_band(panel, course.dates, values)
        time_axes.shade_burn_in(panel, course, findings.window.start)
        time_axes.date_axis(panel, course.dates[0], stop)
        panel.set_title(title)
    r_eff.axhline(1, color=OBSERVED, linewidth=0.8, linestyle="--")
    time_axes.count_axis(r_eff, "Mean over people")
    susceptible.set_ylim(0, 1.08 * susceptible.dataLim.y1 or 1)
    susceptible.yaxis.set_major_formatter(PercentFormatter(1))
    time_axes.count_axis(active, "Infectious people", logarithmic)
    _weekly(weekly, course, findings, stop)
    yield "diagnostics", figure


def _forcing(panel: Axes, course: Course, findings: ScenarioFindings, stop: np.datetime64) -> None:
    season, profile = findings.season, yearly_profile(course, findings.window)
    if profile is None or not season or not season.forcing_peak_day or findings.one_epidemic:
        time_axes.draw_band(panel, course.dates, course["multiplier"], CONTRAST)
        time_axes.date_axis(panel, course.dates[0], stop)
        panel.set_ylim(0, 1.15 * max(1.0, course["multiplier"].max()))
        panel.set(title="A  Forcing: season and measures", ylabel="Multiplier on transmission")
        return
    for name, by_day, peak, colour in (
        ("Transmission", profile["multiplier"], season.forcing_peak_day, CONTRAST),
        ("Infections", profile["smoothed"], season.peak_day, MODEL),
    ):
        relative = by_day / by_day.mean()
        panel.plot(relative, color=colour, label=f"{name}, peak {day_of_year(peak)}")
        panel.plot(peak, relative[peak], "o", color=colour)
    firsts = pd.date_range("2001-01-01", periods=12, freq="MS").day_of_year
    panel.set_xticks(firsts, calendar.month_abbr[1:])
    panel.set(title="A  Forcing and infections through the year", xlim=(1, 365))
    time_axes.count_axis(panel, "Relative to the year's mean")
    panel.legend()


def _yearly(panel: Axes, course: Course, findings: ScenarioFindings, logarithmic: bool) -> None:
    by_year = (
        pd.DataFrame(course["infections"].T).groupby(pd.DatetimeIndex(course.dates).year).sum()
    )
    years, (mean, low, high) = by_year.index, mean_and_range(by_year.to_numpy().T)
    panel.bar(
        years, mean, color=[MODEL if year in findings.window.years else QUIET for year in years]
    )
    panel.vlines(years, low, high, color=OBSERVED, linewidth=1)
    panel.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    panel.set_title("B  Infections by calendar year")
    time_axes.count_axis(panel, "Local infections", logarithmic)


def _cumulative(panel: Axes, course: Course, stop: np.datetime64) -> None:
    time_axes.draw_band(panel, course.ends, course["infections"].cumsum(axis=1))
    time_axes.date_axis(panel, course.dates[0], stop)
    time_axes.count_axis(panel, "Local infections")
    panel.set_title("B  Cumulative infections")


def _weekly(panel: Axes, course: Course, findings: ScenarioFindings, stop: np.datetime64) -> None:
    years = findings.window.years[-_MOST_YEARS_BY_WEEK:]
    start = np.datetime64(findings.window.start)
    if not findings.one_epidemic:
        start = max(start, np.datetime64(f"{years[0]}-01-01"))
    time_axes.draw_band(panel, *time_axes.weekly(course, start))
    title = "F  Weekly infections"
    if findings.season and (forced := findings.season.forced):
        title += f", {month_span(forced.months)} shaded"
        for year in range(years[0] - 1, years[-1] + 1):
            first = np.datetime64(f"{year}-{forced.months[0]:02}")
            time_axes.shade(panel, first, first + len(forced.months), _SEASON_WASH)
    time_axes.date_axis(panel, start, stop)
    time_axes.count_axis(panel, "Local infections a week")
    panel.set_title(title)
