"""The model's cases against those reported."""

from collections.abc import Iterator, Sequence

import pandas as pd

from polioflow.analysis.findings import CLOSE_FACTOR, Comparison, Match
from polioflow.report.context import Context
from polioflow.report.document import Alert, Block, Export, Heading, Paragraph, Picture, Table
from polioflow.report.figures.comparison import provinces_drawn
from polioflow.report.sections.phrases import INTERVAL, against, cell, estimate, the_districts
from polioflow.report.sections.reported import coverage, coverage_in_words
from polioflow.report.wording import amount, number, ratio, years_in_words

_MILLION = 1e6
# Beyond this share of cases outside the study, whole provinces are a misleading yardstick.
_NOTABLE_SHARE_OUTSIDE = 0.1
_HEADLINES = {
    "close": "The model is close to the reported total.",
    "within chance": "The model is far from the reported total, but chance could explain it.",
    "too low": "The model gives too few cases.",
    "too high": "The model gives too many cases.",
}


def opening(context: Context) -> Iterator[Block]:
    if not (comparison := context.findings.comparison):
        yield Alert(
            "No reported figure falls in the years that are compared, so nothing here has been "
            "checked against cases. Change time or report.years in the study.",
            "No comparison with reported cases.",
        )
        return
    if not (total := comparison.total):
        whole = comparison.whole_total
        yield Paragraph(
            "The surveillance tables do not single out the modelled districts. For "
            f"{years_in_words(whole.years)} the model gives {estimate(whole.model, 'cases')} in "
            f"{the_districts(context)}, and the tables hold {whole.reported:,} in all.",
            "No like-for-like comparison is possible.",
        )
        return
    times = f", a ratio of {ratio(total.ratio)}" if total.reported else ""
    text = (
        f"For {the_districts(context)} in {years_in_words(total.years)} it gives "
        f"{estimate(total.model, 'cases')} where {total.reported:,} were reported{times}."
    )
    tallies = [
        f"{sum(match.agrees for match in matches)} of {len(matches)} {kind}"
        for kind, matches in (("provinces", comparison.by_province), ("years", comparison.by_year))
        if len(matches) > 1
    ]
    if tallies:
        text += f" It is close, or within chance, in {' and '.join(tallies)}."
    yield Paragraph(text, _HEADLINES[total.verdict])
    covered = coverage(context)
    if covered and covered.outside > _NOTABLE_SHARE_OUTSIDE * covered.cases:
        share = "Most" if covered.outside > covered.cases / 2 else "Many"
        yield Paragraph(
            f"{coverage_in_words(context, covered)} Totals for whole provinces are therefore no "
            "fair test of the model.",
            f"{share} reported cases lie outside the study.",
        )


def body(context: Context) -> Iterator[Block]:
    if not (comparison := context.findings.comparison):
        return
    yield Paragraph(
        "Like for like means the same districts in the same years on both sides. The model is "
        f"“close” within a factor of {number(CLOSE_FACTOR)} of the reported count. Further off, it "
        f"is “within chance” if its {INTERVAL} holds that count, and otherwise too low or too high."
    )
    if not context.findings.window.whole_years:
        yield Alert(
            "The run covers no whole calendar year, and reported cases are summed by year. Any "
            "that were reported outside the run's dates count against the model here."
        )
    yield Picture("comparison", _caption(comparison))
    if comparison.total:
        yield from _like_for_like(comparison, comparison.total)
    # Where the study covers its provinces, this would repeat the tables above.
    if comparison.whole_provinces != comparison.by_province or not comparison.total:
        yield from _whole_provinces(comparison)
    yield Export("model_against_reported", _unrounded(comparison))


def _caption(comparison: Comparison) -> str:
    text = (
        f"Model and reported cases, {years_in_words(comparison.whole_total.years)}. The model "
        "covers the modelled districts only, so the dark bars are its fair test."
    )
    if unsplit := sorted(
        set(comparison.whole_total.years) - {m.years[0] for m in comparison.by_year}
    ):
        text += f" The tables do not single those districts out for {years_in_words(unsplit)}."
    if provinces_drawn(comparison):
        text += (
            " B and D set the model against all that each province reported; C is like for like."
        )
    return text


def _like_for_like(comparison: Comparison, total: Match) -> Iterator[Block]:
    yield Heading("Like for like, in the modelled districts")
    provinces = comparison.by_province if len(comparison.by_province) > 1 else []
    matches = [*sorted(provinces, key=lambda match: -match.reported), total]
    table = match_table("Province", [match.place or "All" for match in matches], matches)
    people = pd.Series([match.person_years / _MILLION for match in matches])
    table.insert(4, "Reported per million", table["Reported"] / people)
    table.insert(5, "Model per million", pd.Series([m.model.mean for m in matches]) / people)
    yield Table(
        table,
        f"Cases in {years_in_words(total.years)}, with the model's {INTERVAL}. Rates are per "
        "million of the model's people a year.",
        formats=dict.fromkeys(["Ratio", "Reported per million", "Model per million"], ratio),
    )
    if len(comparison.by_year) > 1:
        years = [str(match.years[0]) for match in comparison.by_year]
        table = match_table("Year", years, comparison.by_year)
        yield Table(table, "The same cases, by year.", formats={"Ratio": ratio})


def _whole_provinces(comparison: Comparison) -> Iterator[Block]:
    whole = comparison.whole_total
    yield Heading("Against all reported cases")
    text = f"With every case of {years_in_words(whole.years)} counted, wherever it was, "
    text += f"the model has {against(whole)}."
    if comparison.total and whole.agrees and not comparison.total.agrees:
        text += (
            " This looks better than the like-for-like result only because it counts cases in "
            "places or years that the fair test leaves out."
        )
    yield Paragraph(text)
    if len(comparison.whole_provinces) > 1:
        matches = sorted(comparison.whole_provinces, key=lambda match: -match.reported)
        rows = [
            {
                "Province": match.place,
                "Years": years_in_words(match.years),
                "Reported a year, whole province": amount(match.reported / len(match.years)),
                "Model a year, modelled districts": cell(match.model.over(len(match.years))),
                "Ratio": ratio(match.ratio),
            }
            for match in matches
        ]
        caption = "Each province's modelled districts against all that it reported."
        yield Table(pd.DataFrame(rows), caption)


def match_table(heading: str, labels: Sequence[str], matches: Sequence[Match]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            heading: labels,
            "Reported": [match.reported for match in matches],
            "Model": [cell(match.model) for match in matches],
            "Ratio": pd.Series([match.ratio for match in matches], dtype=float),
            "Verdict": [match.verdict for match in matches],
        }
    )


def _unrounded(comparison: Comparison) -> pd.DataFrame:
    groups = {
        ("like for like", "all"): [*filter(None, [comparison.total]), *comparison.by_year],
        ("like for like", "province"): comparison.by_province,
        ("like for like", "district"): comparison.by_district,
        ("all reported", "all"): [comparison.whole_total, *comparison.whole_by_year],
        ("all reported", "province"): comparison.whole_provinces
        + comparison.whole_provinces_by_year,
    }
    return pd.DataFrame(
        {
            "basis": basis,
            "level": level,
            "place": match.place,
            "first_year": match.years[0],
            "last_year": match.years[-1],
            "reported": match.reported,
            **{f"model_{name}": value for name, value in match.model},
            "person_years": match.person_years,
            "verdict": match.verdict if basis == "like for like" else None,
        }
        for (basis, level), matches in groups.items()
        for match in matches
    )
