"""Where the model's infections are, beside where cases were reported."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from polioflow.analysis.findings import Match
from polioflow.report.context import Context
from polioflow.report.figures.district_map import can_be_mapped, draw_district_map
from polioflow.report.figures.style import new_figure


def shows_cases(context: Context) -> bool:
    comparison = context.findings.comparison
    return bool(comparison and comparison.by_district)


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    results, findings = context.results, context.findings
    if not can_be_mapped(results):
        return
    west, south, east, north = pd.concat([results.shapes, results.outline]).total_bounds
    shape = (north - south) / ((east - west) or 1e-9)
    # Districts along a line from west to east need the page's whole width.
    if shape < 0.3:
        figure, (first, second) = new_figure(2, 1, height=2.8 + 6 * shape)
    else:
        figure, (first, second) = new_figure(1, 2, height=1.3 + 5 * float(np.clip(shape, 0, 1.1)))

    if findings.comparison and shows_cases(context):
        _cases(first, second, context, findings.comparison.by_district)
    else:
        _model_alone(first, second, context)
    yield "map", figure


def _cases(first: Axes, second: Axes, context: Context, matches: list[Match]) -> None:
    model = pd.Series({match.place: match.model.mean / len(match.years) for match in matches})
    reported = pd.Series({match.place: match.reported / len(match.years) for match in matches})
    highest = max(model.max(), reported.max()) or 1
    for panel, title, values in ((first, "A  Model", model), (second, "B  Reported", reported)):
        draw_district_map(
            panel, context.results, values, "Cases a year", PowerNorm(0.5, 0, highest)
        )
        panel.set_title(title)


def _model_alone(first: Axes, second: Axes, context: Context) -> None:
    results, detail = context.results, context.district_detail
    rates = 100_000 * detail["infections"] / detail["population"] / context.years_averaged
    draw_district_map(first, results, rates, f"Infections per 100,000{context.a_year}")
    first.set_title("A  Infections")
    if context.findings.one_epidemic:
        peaks = detail["peak_date"].where(detail["infections"] >= 1)
        delays = (peaks - peaks.min()).dt.days
        scale = Normalize(0, delays.max() if delays.max() > 0 else 1)
        draw_district_map(second, results, delays, "Days after the first district's peak", scale)
        second.set_title("B  Timing of the peak")
    else:
        shares = detail["susceptible_share"]
        scale = Normalize(0, shares.max() or 1)
        draw_district_map(second, results, shares, "Mean S/N", scale, formatter=PercentFormatter(1))
        second.set_title("B  Susceptible share")
