"""What each scenario averts and costs, and its way to twelve months without infection."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from polioflow.analysis.results import STRATEGIES, STRATEGIES_OVER_TIME
from polioflow.report.context import Context
from polioflow.report.figures import time_axes
from polioflow.report.figures.style import MOST_BANDS, OBSERVED, legend_above, new_figure, shortened
from polioflow.report.figures.summaries import draw_curve, row_axes, scenario_colour


def headline(context: Context) -> str:
    """A programme that vaccinates is judged by its cases, and any other by its infections."""
    return "cases" if context.results.table(STRATEGIES)["doses"].any() else "infections"


def alternatives(context: Context) -> pd.DataFrame:
    """Every scenario but the baseline, from the one that averts most."""
    table, notes = context.results.table(STRATEGIES), context.results.provenance(STRATEGIES)
    others = table[table["scenario"] != notes["baseline"]]
    return others.sort_values(f"{headline(context)}_averted", ascending=False, kind="stable")


def ever_clears(context: Context) -> bool:
    return bool((context.results.table(STRATEGIES_OVER_TIME)["clear_chance"] > 0).any())


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    if len(others := alternatives(context)):
        yield "strategies", _averted(context, others)
    yield "strategies_over_time", _over_time(context)


def _averted(context: Context, others: pd.DataFrame) -> Figure:
    counted = headline(context)
    # Where the doses may avert nothing the ratio is noise, and would dwarf the others.
    cost = others["doses_per_case_averted"].mask(np.isinf(others["doses_per_case_averted_high"]))
    height = 1.3 + 0.38 * len(others)
    figure, panels = new_figure(1, 1 + int(cost.notna().any()), height, sharey=True)
    rows, averted = np.arange(len(others)), f"{counted}_averted"
    colours = [scenario_colour(context, name) for name in others["scenario"]]
    titles = [context.title_of(name) for name in others["scenario"]]
    baseline = context.title_of(context.results.provenance(STRATEGIES)["baseline"])

    panels[0].barh(rows, others[averted], 0.6, color=colours)
    panels[0].hlines(rows, others[f"{averted}_low"], others[f"{averted}_high"], OBSERVED)
    panels[0].axvline(0, color=OBSERVED, linewidth=0.8)
    panels[0].set_title(f"{'A  ' if panels[1:] else ''}{counted.capitalize()} averted")
    row_axes(panels[0], titles, f"Fewer {counted} than in “{shortened(baseline)}”")
    for panel in panels[1:]:
        panel.barh(rows, cost.fillna(0), 0.6, color=colours)
        panel.set_title("B  Doses per case averted")
        row_axes(panel, titles, "Extra doses for each case averted")
    return figure


def _over_time(context: Context) -> Figure:
    counted, table = headline(context), context.results.table(STRATEGIES_OVER_TIME)
    figure, panels = new_figure(1, 1 + ever_clears(context), height=3.8)
    scenarios, lines = table["scenario"].unique(), []
    for name in scenarios:
        rows, colour = table[table["scenario"] == name], scenario_colour(context, name)
        lines.append(draw_curve(panels[0], rows, counted, colour, len(scenarios) <= MOST_BANDS))
        for panel in panels[1:]:
            panel.step(rows["date"], rows["clear_chance"], where="post", color=colour)
    panels[0].set_title(f"{'A  ' if panels[1:] else ''}Cumulative {counted}")
    time_axes.count_axis(panels[0], "Expected cases" if counted == "cases" else "Local infections")
    for panel in panels[1:]:
        panel.set_title("B  Twelve months without a local infection")
        panel.set(ylim=(-0.02, 1.02), ylabel="Runs that have had them")
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    start = pd.Timestamp(context.results.provenance(STRATEGIES)["start"])
    for panel in panels:
        time_axes.date_axis(panel, start, table["date"].max() + pd.Timedelta("1D"))
    legend_above(figure, lines, [context.title_of(name) for name in scenarios])
    return figure
