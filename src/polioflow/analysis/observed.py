"""The model's cases beside those reported: like for like, and against whole provinces."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from polioflow.analysis.findings import (
    CLOSE_FACTOR,
    Comparison,
    Interval,
    Match,
    ReportedYear,
    Verdict,
    Window,
)
from polioflow.analysis.grids import Yearly
from polioflow.analysis.intervals import HIGH, LOW, interval
from polioflow.ingest.case_totals import province_totals, yearly_totals
from polioflow.ingest.names import LEVELS

FEWEST_DISTRICTS_TO_RANK = 5
# A year counts as like for like if its figures cover this share of the best-covered year's people.
LEAST_COVERAGE = 0.5


class Observed:
    """A surveillance table, seen from the districts that a study models.

    Its frames have a row for each figure: year, province, cases, and the districts that it covers.
    """

    def __init__(self, surveillance: pd.DataFrame, districts: pd.DataFrame) -> None:
        self._surveillance = surveillance
        self._members = districts.groupby("province").groups
        everywhere = list(districts.index)
        modelled = surveillance[surveillance["modelled"]]
        by_level = {level: modelled[modelled["level"] == level] for level in LEVELS}
        own = by_level["district"][by_level["district"]["district"].isin(everywhere)]
        self.districts = own.assign(
            province=own["district"].map(districts["province"]),
            covers=[[name] for name in own["district"]],
        )
        provinces = self._of_study_provinces(by_level["province"])
        self.provinces = _coarser_first(provinces, self.districts, ["year", "province"])
        nation = by_level["national"].assign(covers=[everywhere] * len(by_level["national"]))
        figures = _coarser_first(nation, self.provinces, ["year"])
        people = figures["covers"].map(lambda names: districts["population"][names].sum())
        covered = people.groupby(figures["year"]).transform("sum")
        self.inside = (
            figures[covered >= LEAST_COVERAGE * covered.max()] if len(figures) else figures
        )

        self.whole_provinces = self._of_study_provinces(province_totals(surveillance))
        totals = yearly_totals(surveillance).rename_axis("year").reset_index()
        self.whole = totals.assign(covers=[everywhere] * len(totals))

    def _of_study_provinces(self, figures: pd.DataFrame) -> pd.DataFrame:
        kept = figures[figures["province"].isin(list(self._members))]
        return kept.assign(covers=[list(self._members[name]) for name in kept["province"]])

    def by_year(self) -> list[ReportedYear]:
        inside = self.inside.groupby("year")["cases"].sum()
        elsewhere = self._surveillance[~self._surveillance["modelled"]]
        # The total of a partly modelled province holds cases of both kinds.
        shared = (elsewhere["level"] == "province") & elsewhere["province"].isin(
            list(self._members)
        )
        outside = yearly_totals(elsewhere[(elsewhere["level"] != "national") & ~shared])
        return [
            ReportedYear(
                year=year,
                cases=cases,
                inside=inside.get(year),
                outside=outside.get(year, 0) if year in inside else None,
            )
            for year, cases in zip(self.whole["year"], self.whole["cases"], strict=True)
        ]


def _coarser_first(coarse: pd.DataFrame, fine: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A whole's figure stands for its parts, since it also has the cases of unknown district."""
    replaced = pd.MultiIndex.from_frame(fine[keys]).isin(pd.MultiIndex.from_frame(coarse[keys]))
    return pd.concat([coarse, fine[~replaced]], ignore_index=True)


def years_to_compare(window: Window, chosen: tuple[int, int] | None) -> list[int]:
    """Part of a year is set against a year's cases only if the run has no whole one."""
    years = window.whole_years or window.years
    return [year for year in years if not chosen or chosen[0] <= year <= chosen[1]]


def compare(runs: Yearly, observed: Observed, years: Sequence[int]) -> Comparison | None:
    """None if nothing was reported for these years."""

    def matches(figures: pd.DataFrame, *by: str) -> list[Match]:
        figures = figures[figures["year"].isin(years)]
        if not by:
            return [_match(runs, figures, None)] if len(figures) else []
        return [
            _match(runs, group, None if by[0] == "year" else keys[0])
            for keys, group in figures.groupby(list(by))
        ]

    if not (whole := matches(observed.whole)):
        return None
    provinces = observed.provinces[observed.provinces["year"].isin(observed.inside["year"])]
    by_district = matches(observed.districts, "district")
    return Comparison(
        total=next(iter(matches(observed.inside)), None),
        by_year=matches(observed.inside, "year"),
        by_province=matches(provinces, "province"),
        by_district=by_district,
        rank_correlation=_rank_correlation(by_district),
        whole_total=whole[0],
        whole_by_year=matches(observed.whole, "year"),
        whole_provinces=matches(observed.whole_provinces, "province"),
        whole_provinces_by_year=matches(observed.whole_provinces, "province", "year"),
    )


def _match(runs: Yearly, figures: pd.DataFrame, place: str | None) -> Match:
    districts = runs.districts.get_indexer([name for names in figures["covers"] for name in names])
    years = runs.years.get_indexer(np.repeat(figures["year"], list(map(len, figures["covers"]))))
    expected, drawn, people = (
        runs[column][:, districts, years].sum(axis=1)
        for column in ("expected_cases", "cases", "population")
    )
    mean, ensemble = expected.mean(), interval(drawn)
    # A few replicates, or a mean-field run, would understate the chance in a count of cases.
    low, high = stats.poisson.ppf([LOW, HIGH], mean) if mean > 0 else (0, 0)
    model = Interval(
        mean=mean, low=min(low, round(ensemble.low)), high=max(high, round(ensemble.high))
    )
    reported = int(figures["cases"].sum())
    return Match(
        place=place,
        years=sorted(set(figures["year"])),
        reported=reported,
        model=model,
        person_years=people.mean(),
        verdict=judge(model, reported),
    )


def judge(model: Interval, reported: int) -> Verdict:
    in_proportion = reported / CLOSE_FACTOR <= model.mean <= reported * CLOSE_FACTOR
    if in_proportion or round(model.mean) == reported:
        return "close"
    if model.low <= reported <= model.high:
        return "within chance"
    return "too low" if model.mean < reported else "too high"


def _rank_correlation(districts: Sequence[Match]) -> float | None:
    model = [match.model.mean / len(match.years) for match in districts]
    reported = [match.reported / len(match.years) for match in districts]
    if len(districts) < FEWEST_DISTRICTS_TO_RANK or min(len(set(model)), len(set(reported))) < 2:
        return None
    return float(stats.spearmanr(model, reported).statistic)
