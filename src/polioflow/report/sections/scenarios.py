"""The scenarios side by side: what each changes, and what it gives."""

from collections.abc import Iterator

import pandas as pd

from polioflow.ingest.prose import listed
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Picture, Table
from polioflow.report.figures.style import MOST_BANDS
from polioflow.report.sections.parameters import differences
from polioflow.report.sections.phrases import INTERVAL, cell
from polioflow.report.wording import fine_percent, large, long_date, percent, ratio

_MOST_NAMED = 3


def opening(context: Context) -> Iterator[Block]:
    others = [name for name in context.summary.scenarios if name != context.lead]
    if not 0 < len(others) <= _MOST_NAMED:
        return
    lead = _infections(context, context.lead)
    results = []
    for name in others:
        infections = _infections(context, name)
        change = f" ({_change(infections / lead - 1)})" if lead else ""
        results.append(f"{large(infections)}{change} in “{context.title_of(name)}”")
    text = f"Infections{context.a_year} go from {large(lead)} to {listed(results)}."
    # A title says what a scenario is. Without one, only its settings can.
    if len(others) == 1 and context.title_of(others[0]) == others[0]:
        text += f" {differences(context, others[0])}"
    yield Paragraph(
        text,
        "Other scenarios." if len(others) > 1 else "The other scenario.",
    )


def _change(share: float) -> str:
    return f"{percent(abs(share))} {'more' if share > 0 else 'fewer'}" if share else "no change"


def _infections(context: Context, scenario: str) -> float:
    return context.summary.scenarios[scenario].infections.mean / context.years_averaged


def what_differs(context: Context) -> Iterator[Block]:
    changes = [
        {"Scenario": context.title_of(name), "What differs": differences(context, name)}
        for name in context.summary.scenarios
        if name != context.lead
    ]
    if changes:
        lead = context.title_of(context.lead)
        yield Table(pd.DataFrame(changes), f"How each scenario differs from “{lead}”.")


def body(context: Context) -> Iterator[Block]:
    scenarios = context.summary.scenarios
    if len(scenarios) < 2:
        return
    yield from what_differs(context)
    several_runs = any(run["replicates"] > 1 for run in context.results.scenarios.values())
    intervals = f", with {INTERVAL}s" if several_runs else ""
    rows = pd.DataFrame([_results(context, name) for name in scenarios])
    yield Table(rows, f"Results over the years analysed{intervals}.")
    yield Export("scenarios", _unrounded(context))
    bands = intervals if len(scenarios) <= MOST_BANDS else ""
    yield Picture("scenarios", f"Mean infections in each scenario{bands}.")


def _results(context: Context, scenario: str) -> dict[str, str]:
    findings, years = context.summary.scenarios[scenario], context.years_averaged
    row = {
        "Scenario": context.title_of(scenario),
        f"Infections{context.a_year}": cell(findings.infections.over(years)),
        f"Cases{context.a_year}": cell(findings.cases.over(years)),
    }
    if context.findings.one_epidemic:
        row["Most infectious at once"] = cell(findings.peak_infectious)
        row["Peak"] = long_date(findings.peak_date)
    else:
        row["S/N"] = fine_percent(findings.susceptible_share)
        row["Effective R"] = ratio(findings.r_eff)
    if findings.comparison and findings.comparison.total:
        row["Ratio to reported, like for like"] = ratio(findings.comparison.total.ratio)
    return row


def _unrounded(context: Context) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "scenario": name,
            "title": context.title_of(name),
            "first_day": findings.window.start,
            "last_day": findings.window.last_day,
            **{
                f"{measure}_{part}": value
                for measure in ("infections", "imported", "cases", "peak_infectious")
                for part, value in getattr(findings, measure)
            },
            "peak_date": findings.peak_date,
        }
        for name, findings in context.summary.scenarios.items()
    )
