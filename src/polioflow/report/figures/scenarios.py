"""Every scenario's infections on the same axes."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from polioflow.analysis.grids import Course
from polioflow.report.context import Context
from polioflow.report.figures import time_axes
from polioflow.report.figures.style import MOST_BANDS, colour_of, legend_above, new_figure


def figures(context: Context) -> Iterator[tuple[str, Figure]]:
    scenarios = context.summary.scenarios
    if len(scenarios) < 2:
        return
    figure, (weekly, cumulative) = new_figure(1, 2, height=3.8)
    lines, starts, stops = [], [], []
    for position, (name, findings) in enumerate(scenarios.items()):
        course = Course.of_study(context.results, name, "infections")
        start, rows = np.datetime64(findings.window.start), course.since(findings.window.start)
        infections = course["infections"] * rows
        for panel, dates, values in (
            (weekly, *time_axes.weekly(course, start)),
            (cumulative, course.ends[rows], infections.cumsum(axis=1)[:, rows]),
        ):
            shown = values if len(scenarios) <= MOST_BANDS else values.mean(axis=0, keepdims=True)
            line = time_axes.draw_band(panel, dates, shown, colour_of(position))
            # Scenarios often share a past, which should have the lead's colour.
            line.set_zorder(3 if name == context.lead else 2)
        lines.append(line)
        starts.append(start)
        stops.append(time_axes.end_of_interest(course, findings))
    for panel, title, label in (
        (weekly, "A  Weekly infections", "Local infections a week"),
        (cumulative, "B  Cumulative infections", "Local infections"),
    ):
        panel.set_title(title)
        time_axes.date_axis(panel, min(starts), max(stops))
        time_axes.count_axis(panel, label)
    legend_above(figure, lines, [context.title_of(name) for name in scenarios])
    yield "scenarios", figure
