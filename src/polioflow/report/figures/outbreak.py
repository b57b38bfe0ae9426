"""Each scenario's epidemic curve beside its effective R."""

from collections.abc import Iterator

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from polioflow.analysis.results import OUTBREAK_CURVES
from polioflow.report.context import Context
from polioflow.report.figures import time_axes
from polioflow.report.figures.style import MOST_BANDS, OBSERVED, legend_above, new_figure
from polioflow.report.figures.summaries import draw_curve, scenario_colour, span_of_interest


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    populations = context.results.provenance(OUTBREAK_CURVES)["populations"]
    curves = context.results.table(OUTBREAK_CURVES).copy()
    people = ["infectious", "infectious_low", "infectious_high"]
    curves[people] = curves[people].div(curves["scenario"].map(populations), axis=0)

    figure, (infectious, reproduction) = new_figure(1, 2, height=3.8)
    lines, band = [], len(populations) <= MOST_BANDS
    for name in populations:
        rows, colour = curves[curves["scenario"] == name], scenario_colour(context, name)
        lines.append(draw_curve(infectious, rows, "infectious", colour, band))
        draw_curve(reproduction, rows, "r_eff", colour, band)
    infectious.set_title("A  Infectious people")
    infectious.set_ylabel("Share of the starting population")
    infectious.yaxis.set_major_formatter(PercentFormatter(1))
    reproduction.set_title("B  Effective R")
    reproduction.set_ylabel("Infections caused by each")
    reproduction.axhline(1, color=OBSERVED, linewidth=0.8, linestyle="--")
    for panel in (infectious, reproduction):
        panel.set_ylim(bottom=0)
        time_axes.date_axis(panel, *span_of_interest(curves, "infectious"))
    legend_above(figure, lines, [context.title_of(name) for name in populations])
    yield "outbreak", figure
