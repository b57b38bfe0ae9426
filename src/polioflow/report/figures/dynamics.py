"""The districts over time: where infections are, and how susceptibles rise and fall there."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from polioflow.analysis.grids import Course
from polioflow.errors import InputError
from polioflow.ingest.spelling import name_key
from polioflow.report.context import Context
from polioflow.report.figures import style, time_axes
from polioflow.report.figures.style import CONTRAST, MODEL, shortened
from polioflow.scenario.arrays import Floats
from polioflow.study.problems import choices

MOST_HEAT_ROWS = 30
MOST_LINES = 6
_PER = 100_000
_MONTH_DAYS = 365.25 / 12


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    view, chosen = _View(context), chosen_districts(context)
    heights = [2.8, 2.8]
    if several := len(view.ranked) > 1:
        heights.insert(0, 0.7 + 0.17 * max(len(view.heated), 4))
    figure = Figure(figsize=(style.PAGE_WIDTH_INCHES, sum(heights) + 0.6), layout="constrained")
    parts = iter(figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0])
    letters = iter("ABCDEF")
    if several:
        view.heat_map(next(parts).subplots(), next(letters))
    for panel, name in zip(
        next(parts).subplots(1, len(chosen), squeeze=False)[0], chosen, strict=True
    ):
        view.district(panel, next(letters), name)
    bottom = next(parts)
    monthly, cumulative, force = bottom.subplots(1, 3)
    view.monthly_rate(monthly, next(letters))
    view.cumulative(cumulative, next(letters))
    lines = view.force(force, next(letters))
    if several:
        names = [shortened(name, 20) for name in view.lined]
        bottom.legend(lines, names, loc="outside lower right", ncols=MOST_LINES)
    yield "dynamics", figure


def chosen_districts(context: Context) -> list[str]:
    """Those that the settings name, made up to two with the most telling."""
    ranked = list(context.district_detail.index)
    known = {name_key(name): name for name in ranked} | {name: name for name in ranked}
    chosen = []
    for name in context.options.districts:
        if not (found := known.get(name) or known.get(name_key(name))):
            raise InputError(
                f"study {context.results.folder.name}: report.districts: no district {name}; "
                f"{choices(name, ranked)}"
            )
        chosen.append(found)
    return list(dict.fromkeys([*chosen, *_in_order(context, 2), *ranked]))[:2]


def _in_order(context: Context, most: int) -> list[str]:
    """The districts with most infections; or, of one epidemic, some from along its whole path."""
    detail = context.district_detail
    reached = detail[detail["infections"] >= 1]
    if not context.findings.one_epidemic or reached.empty:
        return list(detail.index[:most])
    path = reached["peak_date"].sort_index().sort_values(kind="stable").index
    return list(path[np.linspace(0, len(path) - 1, min(most, len(path))).round().astype(int)])


class _View:
    """The lead scenario's mean course in each district, within the analysis window."""

    def __init__(self, context: Context) -> None:
        self.findings = context.findings
        self.course = course = Course.of_districts(context.results, context.lead)
        self.ranked = list(context.district_detail.index)
        self.heated = _in_order(context, MOST_HEAT_ROWS)
        self.lined = _in_order(context, MOST_LINES)
        self.start = np.datetime64(self.findings.window.start)
        self.rows = course.since(self.findings.window.start)
        self.dates = course.dates[self.rows]
        self.stop = time_axes.end_of_interest(course, self.findings)
        self.months = time_axes.month_edges(self.start, self.stop)
        self.people = np.maximum(course.population, 1)

    def _rows_of(self, names: list[str]) -> list[int]:
        return list(self.course.axes[0].get_indexer(names))

    def _rates(self, per_head: Floats, edges: time_axes.Dates, days: float) -> Floats:
        """Per 100,000 people and so many days, so that short months do not look quiet."""
        lengths = np.diff(edges).astype(int) / days
        return np.asarray(self.course.between(per_head, edges) * _PER / lengths)

    def heat_map(self, panel: Axes, letter: str) -> None:
        edges, days, unit = self.months, _MONTH_DAYS, "Monthly"
        if self.findings.one_epidemic:
            edges, days, unit = (
                np.append(np.arange(self.start, self.stop, 7), self.stop),
                7,
                "Weekly",
            )
        shown = self._rows_of(self.heated)
        rates = self._rates(self.course["infections"][shown] / self.people[shown], edges, days)
        mesh = panel.pcolormesh(
            date2num(edges),
            np.arange(len(shown) + 1) - 0.5,
            rates,
            cmap=style.HEAT,
            norm=PowerNorm(0.5, 0, rates.max() or 1),
            rasterized=True,
        )
        panel.set_yticks(range(len(shown)), map(shortened, self.heated), fontsize=8)
        panel.tick_params(axis="y", length=0)
        panel.invert_yaxis()
        panel.grid(False)
        time_axes.date_axis(panel, self.start, self.stop, most_ticks=14)
        which = "by district"
        if len(shown) < len(self.ranked):
            which = f"in {len(shown)} of the {len(self.ranked)} districts"
        panel.set_title(f"{letter}  {unit} infections {which}")
        bar = panel.figure.colorbar(mesh, ax=panel, label="Per 100,000", pad=0.015, fraction=0.04)
        style.plain_numbers(bar.ax.yaxis)

    def district(self, panel: Axes, letter: str, name: str) -> None:
        row = self.course.axes[0].get_loc(name)
        panel.plot(self.dates, self.course.susceptible_share[row, self.rows], color=MODEL)
        panel.set_title(f"{letter}  {shortened(name, 40)}")
        panel.set_ylabel("Susceptible share (S/N)", color=MODEL)
        panel.set_ylim(0, 1.05 * panel.dataLim.y1 or 1)
        panel.yaxis.set_major_formatter(PercentFormatter(1))
        twin = panel.twinx()
        twin.plot(self.dates, self.course["I"][row, self.rows], color=CONTRAST)
        time_axes.count_axis(twin, "Infectious people (I)")
        twin.yaxis.label.set_color(CONTRAST)
        twin.spines["right"].set_visible(True)
        twin.grid(False)
        time_axes.date_axis(panel, self.start, self.stop, most_ticks=7)

    def monthly_rate(self, panel: Axes, letter: str) -> None:
        per_head = self.course["infections"].sum(axis=0) / self.people.sum(axis=0)
        rates = self._rates(per_head, self.months, _MONTH_DAYS)
        if self.findings.one_epidemic:
            panel.stairs(rates, date2num(self.months), fill=True, color=MODEL)
            time_axes.date_axis(panel, self.start, self.stop, most_ticks=6)
            panel.set_title(f"{letter}  Monthly rate")
        else:
            means = pd.Series(rates).groupby(pd.DatetimeIndex(self.months[:-1]).month).mean()
            panel.bar(means.index, means, color=MODEL)
            panel.set_xticks(range(1, 13), [name[0] for name in calendar.month_abbr[1:]])
            panel.set_title(f"{letter}  Monthly rate, mean year")
        time_axes.count_axis(panel, "Infections per 100,000")

    def cumulative(self, panel: Axes, letter: str) -> None:
        per_head = (self.course["infections"] / self.people)[:, self.rows]
        self._lines(panel, self.course.ends[self.rows], per_head.cumsum(axis=1) * _PER)
        panel.set_title(f"{letter}  Cumulative incidence")
        time_axes.count_axis(panel, "Infections per 100,000")

    def force(self, panel: Axes, letter: str) -> list[Line2D]:
        lines = self._lines(panel, self.dates, self.course["force"][:, self.rows] * 1000)
        panel.set_title(f"{letter}  Force of infection")
        time_axes.count_axis(panel, "Per 1,000 susceptibles a day")
        return lines

    def _lines(self, panel: Axes, dates: time_axes.Dates, by_district: Floats) -> list[Line2D]:
        lines = panel.plot(dates, by_district[self._rows_of(self.lined)].T, linewidth=1.1)
        time_axes.date_axis(panel, self.start, self.stop, most_ticks=6)
        return lines
