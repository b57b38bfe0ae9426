"""The model's cases beside those reported: by year, by province, and per head."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from polioflow.analysis.findings import Comparison, Match
from polioflow.report.context import Context
from polioflow.report.figures import style
from polioflow.report.figures.style import MODEL, OBSERVED
from polioflow.report.figures.time_axes import count_axis

MOST_PROVINCES = 8
_ELSEWHERE = "#b9c1ca"
_MILLION = 1e6


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    if not (comparison := context.findings.comparison):
        return
    provinces = provinces_drawn(comparison)
    heights = [3.0]
    if provinces:
        heights += [1.1 + 0.3 * len(provinces), 2.1 * -(-len(provinces) // _across(provinces))]
    figure = Figure(figsize=(style.PAGE_WIDTH_INCHES, sum(heights) + 0.4), layout="constrained")
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    _by_year(parts[0].subplots(), context, comparison)
    keys = {
        "Model: mean and 90% interval": Patch(color=MODEL),
        "Reported in the modelled districts": Patch(color=OBSERVED),
        "All reported, modelled districts or not": Patch(color=_ELSEWHERE),
    }
    parts[0].legend(keys.values(), keys.keys(), loc="outside upper center", ncols=3)
    if provinces:
        counts, rates = parts[1].subplots(1, 2)
        _by_province(counts, rates, comparison, provinces)
        across = _across(provinces)
        panels = parts[2].subplots(-(-len(provinces) // across), across, squeeze=False).flatten()
        _provinces_over_time(list(panels), comparison, provinces)
    yield "comparison", figure


def provinces_drawn(comparison: Comparison) -> list[str]:
    """Those with most cases. One alone would only repeat the total."""
    matches = sorted(comparison.whole_provinces, key=lambda m: -(m.reported + m.model.mean))
    return [str(match.place) for match in matches[:MOST_PROVINCES]] if len(matches) > 1 else []


def _across(provinces: Sequence[str]) -> int:
    return len(provinces) if len(provinces) <= 5 else -(-len(provinces) // 2)


def _by_year(panel: Axes, context: Context, comparison: Comparison) -> None:
    reported = [row for row in context.summary.reported if row.year in comparison.whole_total.years]
    years = np.array([row.year for row in reported])
    panel.bar(years - 0.19, [row.cases for row in reported], 0.36, color=_ELSEWHERE)
    panel.bar(years - 0.19, [row.inside or 0 for row in reported], 0.36, color=OBSERVED)
    # A year with no like-for-like figure still shows what the model gives.
    modelled = {
        match.years[0]: match.model for match in (*comparison.whole_by_year, *comparison.by_year)
    }
    model = [modelled[year] for year in years]
    panel.bar(years + 0.19, [each.mean for each in model], 0.36, color=MODEL)
    lows, highs = [each.low for each in model], [each.high for each in model]
    panel.vlines(years + 0.19, lows, highs, color=OBSERVED, linewidth=1)
    panel.xaxis.set_major_locator(MaxNLocator(16, integer=True, min_n_ticks=1))
    _year_limits(panel, years[0], years[-1])
    panel.set_title("A  Cases by year")
    count_axis(panel, "Cases")


def _year_limits(panel: Axes, first: int, last: int) -> None:
    """With a margin that keeps one year's bars from filling the panel."""
    margin = 0.6 if last > first else 0.99
    panel.set_xlim(first - margin, last + margin)


def _by_province(counts: Axes, rates: Axes, comparison: Comparison, provinces: list[str]) -> None:
    whole = {match.place: match for match in comparison.whole_provinces}
    like = {match.place: match for match in comparison.by_province}
    for row, name in enumerate(provinces):
        _pair(counts, row, whole[name], len(whole[name].years), _colour_of(name, comparison))
        if name in like:
            _pair(rates, row, like[name], max(like[name].person_years, 1) / _MILLION, OBSERVED)
    counts.set(title="B  Against whole provinces", xlabel="Cases a year")
    rates.set(title="C  Per head, like for like", xlabel="Cases per million people a year")
    if not like:
        note = "No figures for the modelled districts alone"
        rates.text(0.5, 0.5, note, ha="center", transform=rates.transAxes)
    for panel in (counts, rates):
        panel.set_yticks(range(len(provinces)), map(style.shortened, provinces))
        panel.set(ylim=(len(provinces) - 0.5, -0.5), xlim=(0, None))
        panel.tick_params(axis="y", length=0)
        panel.grid(False, axis="y")
        panel.grid(True, axis="x")


def _colour_of(province: str, comparison: Comparison) -> str:
    """Of all its reported cases, which are like for like if the study covers it."""
    whole = next(match for match in comparison.whole_provinces if match.place == province)
    return OBSERVED if whole in comparison.by_province else _ELSEWHERE


def _pair(panel: Axes, row: int, match: Match, divisor: float, reported_colour: str) -> None:
    model = match.model.over(divisor)
    panel.barh(row - 0.19, match.reported / divisor, 0.36, color=reported_colour)
    panel.barh(row + 0.19, model.mean, 0.36, color=MODEL)
    panel.add_line(Line2D([model.low, model.high], [row + 0.19] * 2, color=OBSERVED, linewidth=1))


def _provinces_over_time(panels: list[Axes], comparison: Comparison, provinces: list[str]) -> None:
    for panel, name in zip(panels, provinces, strict=False):
        matches = [match for match in comparison.whole_provinces_by_year if match.place == name]
        years = [match.years[0] for match in matches]
        lows, means, highs = np.array(
            [[m.model.low, m.model.mean, m.model.high] for m in matches]
        ).T
        reported = [match.reported for match in matches]
        panel.bar(years, reported, 0.6, color=_colour_of(name, comparison))
        panel.vlines(years, lows, highs, color=MODEL, linewidth=1)
        panel.plot(years, means, "o-", color=MODEL, markersize=3, clip_on=False)
        panel.xaxis.set_major_locator(MaxNLocator(3, integer=True, min_n_ticks=1))
        _year_limits(panel, years[0], years[-1])
        panel.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        panel.set_ylim(0, 1.08 * max(1, *reported, *highs, *means))
        panel.set_title(f"{'D  ' if panel is panels[0] else ''}{style.shortened(name, 18)}")
    panels[0].set_ylabel("Cases")
    for spare in panels[len(provinces) :]:
        spare.remove()
