"""What fits the reported cases, and what does not."""

from collections.abc import Iterator

from polioflow.analysis.findings import Comparison, Match
from polioflow.ingest.prose import listed
from polioflow.report.context import Context
from polioflow.report.document import Block, Bullets, Heading, Paragraph
from polioflow.report.sections.phrases import INTERVAL, against, places_against
from polioflow.report.wording import number

LEAST_SHARE_OF_YEARS = 0.75
LEAST_RANK_CORRELATION = 0.5

Judged = Iterator[tuple[bool, Paragraph]]


def body(context: Context) -> Iterator[Block]:
    comparison = context.findings.comparison
    if not comparison or not comparison.total:
        return
    text = "All verdicts are like for like. Pairs give the model's cases against those reported."
    if context.results.fitted_parameters:
        text += (
            " The model was fitted to reported cases, so agreement with them is no evidence that "
            "it can forecast."
        )
    elif (drift := context.findings.drift) and drift.found:
        text += " The model is not steady, so other years could give other verdicts."
    yield Paragraph(text)
    judged = [
        *_total(comparison.total),
        *_places("Provinces", comparison.by_province),
        *_years(comparison),
        *_ranking(comparison),
        *_places("Districts", comparison.by_district),
    ]
    for heading, wanted, outcome in (
        ("What fits", True, "passed"),
        ("What does not", False, "failed"),
    ):
        yield Heading(heading)
        items = [item for fits, item in judged if fits == wanted]
        yield Bullets(items) if items else Paragraph(f"No check {outcome}.")


def _total(total: Match) -> Judged:
    yield total.agrees, Paragraph(f"The model is {total.verdict}: {against(total)}.", "The total.")


def _places(kind: str, matches: list[Match]) -> Judged:
    if len(matches) < 2:
        return
    if agreeing := [match for match in matches if match.agrees]:
        text = f"The model is close or within chance in {len(agreeing)} of {len(matches)}"
        with_cases = [match for match in agreeing if match.reported]
        text += f": {places_against(with_cases)}." if with_cases else "."
        if empty := len(agreeing) - len(with_cases):
            text += f" That counts {empty} with no reported case."
        yield True, Paragraph(text, f"{kind}.")
    for verdict, count in (("too high", "many"), ("too low", "few")):
        if wrong := [match for match in matches if match.verdict == verdict]:
            yield False, Paragraph(f"{places_against(wrong)}.", f"{kind} with too {count} cases.")


def _years(comparison: Comparison) -> Judged:
    if len(years := comparison.by_year) < 2:
        return
    missed = [match.years[0] for match in years if not match.in_interval]
    held = len(years) - len(missed)
    text = f"The {INTERVAL} holds the reported count in {held} of {len(years)} years"
    text += f"; it misses {listed(missed)}." if missed else "."
    yield held >= LEAST_SHARE_OF_YEARS * len(years), Paragraph(text, "Year to year.")


def _ranking(comparison: Comparison) -> Judged:
    if (correlation := comparison.rank_correlation) is None:
        return
    text = (
        f"The rank correlation of modelled and reported cases is {number(correlation, 2)}, where 1 "
        "is the same order and 0 is no relation."
    )
    yield correlation >= LEAST_RANK_CORRELATION, Paragraph(text, "The order of districts.")
