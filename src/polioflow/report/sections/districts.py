"""Where the model's infections are."""

from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.findings import Match
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Picture, Table
from polioflow.report.figures import maps
from polioflow.report.figures.district_map import can_be_mapped
from polioflow.report.sections import phrases
from polioflow.report.sections.comparison import match_table
from polioflow.report.sections.phrases import estimate, window_period
from polioflow.report.wording import (
    amount,
    fine_percent,
    long_date,
    percent,
    ratio,
    with_interval,
    years_in_words,
)

_MOST_NAMED = 3


def opening(context: Context) -> Iterator[Block]:
    findings, years = context.findings, context.years_averaged
    when = f"{window_period(context)}{phrases.in_lead_scenario(context)}"
    if not findings.infections.mean:
        yield Paragraph(f"No one is infected locally {when}.", "The virus does not spread.")
        return
    infections = estimate(findings.infections.over(years), f"new infections{context.a_year}")
    cases = f"{amount(findings.cases.mean / years)} paralytic cases{context.a_year}"
    if findings.one_epidemic:
        share = percent(findings.infections.mean / findings.first_population)
        yield Paragraph(
            f"There are {infections} {when}, equal to {share} of the starting population, and "
            f"{cases}. The peak comes on {long_date(findings.peak_date)}, with "
            f"{estimate(findings.peak_infectious, 'people infectious')}. {_path(context)}".strip(),
            "Infections and their peak.",
        )
    else:
        text = f"The model gives {infections} {when}, and {cases}. {_concentration(context)}"
        yield Paragraph(text.strip(), "Infections.")


def _concentration(context: Context) -> str:
    detail = context.district_detail
    if len(detail) <= _MOST_NAMED or not detail["infections"].sum():
        return ""
    top = detail.head(_MOST_NAMED)
    infections, people = (
        top[name].sum() / detail[name].sum() for name in ("infections", "population")
    )
    return (
        f"{listed(top.index)} have the most: {percent(infections)} of the infections, among "
        f"{percent(people)} of the people."
    )


def _path(context: Context) -> str:
    detail = context.district_detail
    peaks = detail["peak_date"][detail["infections"] >= 1].sort_index()
    if len(detail) == 1 or peaks.empty:
        return ""
    text = f"The epidemic reaches {len(peaks)} of the {len(detail)} districts."
    if peaks.min() < peaks.max():
        text += (
            f" It peaks first in {peaks.idxmin()}, on {long_date(peaks.min())}, and last in "
            f"{peaks.idxmax()}, {counted((peaks.max() - peaks.min()).days, 'day')} later."
        )
    return text


def body(context: Context) -> Iterator[Block]:
    findings, detail = context.findings, context.district_detail
    text = _path(context) if findings.one_epidemic else _concentration(context)
    if findings.imported.mean:
        imported = amount(findings.imported.mean / context.years_averaged)
        text += (
            f" Infections are those caught in the study's districts; another {imported}"
            f"{context.a_year} are imported by assumption."
        )
    if text:
        yield Paragraph(text.strip())
    if can_be_mapped(context.results):
        yield Picture("map", _map_caption(context))
    yield _detail_table(context)
    window = findings.window
    yield Export(
        "district_detail",
        detail.reset_index().assign(first_day=window.start, last_day=window.last_day),
    )
    if findings.comparison and len(findings.comparison.by_district) > 1:
        yield _against_reported(findings.comparison.by_district)
    yield Picture("dynamics", _dynamics_caption(context))


def _detail_table(context: Context) -> Table:
    detail, years = context.district_detail.reset_index(), context.years_averaged

    def intervals(name: str) -> list[str]:
        values = detail[[name, f"{name}_low", f"{name}_high"]].to_numpy() / years
        return [with_interval(*row) for row in values]

    table = pd.DataFrame(
        {
            "District": detail["district"],
            "Province": detail["province"],
            f"Infections{context.a_year}": intervals("infections"),
            "Per 100,000": 100_000 * detail["infections"] / detail["population"] / years,
            f"Cases{context.a_year}": intervals("cases"),
        }
    )
    caption = f"The model's results {window_period(context)}. {phrases.spread_of_runs(context)}."
    if context.findings.one_epidemic:
        table["Peak"] = detail["peak_date"].where(detail["infections"] >= 1)
    else:
        table["S/N"], table["Effective R"] = detail["susceptible_share"], detail["r_eff"]
        table["Days R > 1"] = detail["share_of_days_r_above_1"]
        caption += " S/N and effective R are averaged over the days."
    if detail["province"].nunique() == 1:
        del table["Province"]
    return Table(
        table,
        caption,
        {
            "Per 100,000": amount,
            "Peak": long_date,
            "S/N": fine_percent,
            "Effective R": ratio,
            "Days R > 1": percent,
        },
        most_rows=20,
    )


def _against_reported(districts: list[Match]) -> Table:
    matches = sorted(districts, key=lambda match: (-match.reported, -match.model.mean))
    table = match_table("District", [str(match.place) for match in matches], matches)
    caption = f"Cases by district in {_years_of(matches)}, with the model's {phrases.INTERVAL}."
    return Table(table, caption, {"Ratio": ratio}, most_rows=20)


def _years_of(matches: list[Match]) -> str:
    return years_in_words(sorted({year for match in matches for year in match.years}))


def _map_caption(context: Context) -> str:
    if (comparison := context.findings.comparison) and maps.shows_cases(context):
        text = f"Cases a year in {_years_of(comparison.by_district)}, on one colour scale."
    else:
        second = "their timing" if context.findings.one_epidemic else "the susceptible share"
        text = f"The model's infections and {second} {window_period(context)}."
    if (context.results.shapes.geom_type == "Point").all():
        return (
            f"{text} The study has no boundaries, so each district is a point, sized by its value."
        )
    return text + (" Pale grey areas are not modelled." if len(context.results.outline) else "")


def _dynamics_caption(context: Context) -> str:
    text = "The course of infection"
    if context.results.scenarios[context.lead]["replicates"] > 1:
        text += ", in the mean of the runs"
    if len(context.district_detail) > 1:
        epidemic = context.findings.one_epidemic
        text += f". Districts are in order of {'their peaks' if epidemic else 'their infections'}"
    return f"{text}. The force of infection is the rate at which a susceptible person is infected."
