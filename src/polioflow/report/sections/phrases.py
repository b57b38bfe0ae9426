"""Phrases that several sections make of the findings."""

from collections.abc import Sequence

from polioflow.analysis.findings import Interval, Match
from polioflow.analysis.intervals import LEVEL
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.wording import amount, large, percent, period, ratio, with_interval

INTERVAL = f"{percent(LEVEL)} interval"


def cell(value: Interval) -> str:
    return with_interval(value.mean, value.low, value.high)


def estimate(value: Interval, unit: str) -> str:
    """`135 cases (90% interval 112 to 174)`"""
    if value.low == value.high:
        return f"{large(value.mean)} {unit}"
    return f"{large(value.mean)} {unit} ({INTERVAL} {large(value.low)} to {large(value.high)})"


def window_period(context: Context) -> str:
    window = context.findings.window
    return period(window.start, window.last_day)


def the_districts(context: Context) -> str:
    names = context.results.districts.index
    return str(names[0]) if len(names) == 1 else f"the {counted(len(names), 'modelled district')}"


def in_lead_scenario(context: Context) -> str:
    """To follow a statement, in a study that has other scenarios too."""
    several = len(context.results.scenarios) > 1
    return f" in scenario “{context.title_of(context.lead)}”" if several else ""


def against(match: Match) -> str:
    """`92.1 against 36 reported, ratio 2.56`"""
    counts = f"{amount(match.model.mean)} against {match.reported:,} reported"
    return f"{counts}, ratio {ratio(match.ratio)}" if match.reported else counts


def places_against(matches: Sequence[Match], most: int = 6) -> str:
    """`KP (92.1 against 36) and Sindh (33.9 against 11)`, from the largest."""
    ordered = sorted(matches, key=lambda match: -max(match.model.mean, match.reported))
    return listed(
        (
            f"{match.place} ({amount(match.model.mean)} against {match.reported:,})"
            for match in ordered
        ),
        most,
    )


def spread_of_runs(context: Context) -> str:
    """For captions: what a number or a line stands for."""
    run = context.results.scenarios[context.lead]
    if run["replicates"] == 1:
        return "Expected values" if run["engine"] == "mean_field" else "One run"
    return f"Means of {run['replicates']:,} runs, with {INTERVAL}s"
