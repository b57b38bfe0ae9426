"""The cases that were reported, and how many of them lie in the modelled districts."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from polioflow.analysis.results import SURVEILLANCE
from polioflow.ingest.case_totals import province_totals
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Table
from polioflow.report.sections.phrases import the_districts
from polioflow.report.wording import percent, years_in_words

_MOST_PROVINCES = 7


class Coverage(NamedTuple):
    """Reported cases in the years that are compared like for like."""

    years: list[int]
    cases: int
    inside: int
    outside: int


def coverage(context: Context) -> Coverage | None:
    comparison = context.findings.comparison
    if not comparison or not comparison.total:
        return None
    rows = [row for row in context.summary.reported if row.year in comparison.total.years]
    return Coverage(
        comparison.total.years,
        sum(row.cases for row in rows),
        sum(row.inside or 0 for row in rows),
        sum(row.outside or 0 for row in rows),
    )


def coverage_in_words(context: Context, covered: Coverage) -> str:
    text = (
        f"Of the {counted(covered.cases, 'case')} reported in {years_in_words(covered.years)}, "
        f"{covered.inside:,} were in {the_districts(context)}"
    )
    if covered.outside:
        share = percent(covered.outside / covered.cases)
        text += f" and {covered.outside:,} ({share}) in places that the study does not model"
    if (unplaced := covered.cases - covered.inside - covered.outside) > 0:
        text += f"; the tables do not say where another {unplaced:,} were"
    return f"{text}."


def body(context: Context) -> Iterator[Block]:
    if not (reported := context.summary.reported):
        return
    most, fewest = (pick(reported, key=lambda row: row.cases) for pick in (max, min))
    text = (
        f"The surveillance tables hold {counted(sum(row.cases for row in reported), 'case')} for "
        f"{years_in_words([row.year for row in reported])}"
    )
    if most.cases > fewest.cases:
        text += f", from {fewest.cases:,} in {fewest.year} to {most.cases:,} in {most.year}"
    covered = coverage(context)
    yield Paragraph(f"{text}. {coverage_in_words(context, covered) if covered else ''}".strip())
    if covered and (missed := _largest_outside(context, covered.years)):
        yield Paragraph(f"The districts outside the study with most cases then were {missed}.")
    table = _by_year(context)
    yield Table(
        table,
        "Reported cases. A dash means that there is no figure, which is not the same as no cases.",
        formats={"Year": str},
    )
    yield Export("reported_cases", table)


def _largest_outside(context: Context, years: list[int]) -> str:
    rows = context.results.table(SURVEILLANCE)
    rows = rows[(rows["level"] == "district") & ~rows["modelled"] & rows["year"].isin(years)]
    cases = rows.groupby("district")["cases"].sum()
    return listed(f"{name} ({count:,})" for name, count in cases[cases > 0].nlargest(5).items())


def _by_year(context: Context) -> pd.DataFrame:
    totals = pd.DataFrame(row.model_dump() for row in context.summary.reported).set_index("year")
    totals = totals.astype("Int64").set_axis(
        ["All reported", "In the modelled districts", "Outside them"], axis="columns"
    )
    provinces = province_totals(context.results.table(SURVEILLANCE)).pivot(
        index="year", columns="province", values="cases"
    )
    provinces = provinces[provinces.sum().sort_values(ascending=False, kind="stable").index]
    if len(provinces.columns) > _MOST_PROVINCES:
        others = provinces.iloc[:, _MOST_PROVINCES - 1 :].sum(axis=1, min_count=1)
        provinces = provinces.iloc[:, : _MOST_PROVINCES - 1].assign(**{"Other provinces": others})
    parts = [provinces.astype("Int64"), totals] if len(provinces.columns) > 1 else [totals]
    return pd.concat(parts, axis=1).sort_index().reset_index(names="Year")
