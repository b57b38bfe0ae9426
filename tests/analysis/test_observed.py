import pytest
from report.synthetic import PROVINCES, write_districts, write_runs, write_surveillance

from polioflow.analysis.findings import Interval
from polioflow.analysis.observed import judge
from polioflow.analysis.results import Results
from polioflow.analysis.summary import summarise

A_YEAR = 3.65  # The model's cases in each district.


@pytest.fixture
def compared(tmp_path):
    write_runs(tmp_path, time={"start": "2020-01-01", "years": 4, "burn_in_years": 1})

    def compare(rows, years=None):
        write_surveillance(tmp_path, rows)
        summary = summarise(Results(tmp_path), years)
        return summary.scenarios["baseline"].comparison, summary.reported

    return compare


def districts(year, **cases):
    return [(year, PROVINCES.get(n, "North"), n, c, n in PROVINCES) for n, c in cases.items()]


def test_cases_outside_the_study_are_counted_apart(compared):
    comparison, (year,) = compared(
        [
            *districts(2021, Ash=4, Birch=0, Cedar=6, Elm=30),
            (2021, "North", None, 34, False),
            (2021, "West", None, 5, False),
            (2021, None, None, 47, False),
        ]
    )
    assert (year.cases, year.inside, year.outside) == (47, 10, 35)
    assert (comparison.total.reported, comparison.total.verdict) == (10, "close")
    assert comparison.total.model.mean == pytest.approx(3 * A_YEAR)
    assert comparison.total.person_years == 3_000_000
    assert (comparison.whole_total.reported, comparison.whole_total.verdict) == (47, "too low")
    assert [(m.place, m.reported) for m in comparison.by_province] == [("North", 4), ("South", 6)]
    assert [m.reported for m in comparison.whole_provinces] == [34, 6]


def test_a_district_that_did_not_report_is_left_out_of_both_sides(compared):
    comparison, _ = compared(
        districts(2021, Ash=1, Birch=1, Cedar=1) + districts(2022, Ash=1, Birch=0)
    )
    assert comparison.total.model.mean == pytest.approx(5 * A_YEAR)
    assert [m.years for m in comparison.by_district] == [[2021, 2022], [2021, 2022], [2021]]


def test_a_year_reported_for_few_of_the_people_is_not_like_for_like(compared):
    coarse = [(2022, "North", None, 50, False), (2022, "South", None, 2, True)]
    comparison, reported = compared(districts(2021, Ash=1, Birch=1, Cedar=1) + coarse)
    assert comparison.total.years == [2021]
    assert comparison.whole_total.years == [2021, 2022]
    assert reported[1].inside is None


def test_a_modelled_province_stands_for_its_districts_and_is_not_added(compared):
    provinces = [
        (year, name, None, 9, True) for year in (2021, 2022) for name in ("North", "South")
    ]
    comparison, _ = compared(districts(2021, Ash=4, Birch=4, Cedar=9) + provinces)
    assert comparison.total.reported == 36
    assert comparison.total.model.mean == pytest.approx(6 * A_YEAR)


@pytest.mark.parametrize("modelled", [True, False])
def test_national_figures_are_like_for_like_only_if_the_nation_is_modelled(compared, modelled):
    comparison, _ = compared([(2021, None, None, 11, modelled)])
    assert (comparison.total is not None) == modelled
    assert comparison.whole_total.reported == 11
    assert comparison.by_district == comparison.by_province == []


def test_only_the_chosen_years_after_burn_in_are_compared(compared):
    rows = [(year, None, None, 11, True) for year in range(2018, 2026)]
    assert compared(rows)[0].total.years == [2021, 2022, 2023]
    assert compared(rows, (2022, 2030))[0].total.years == [2022, 2023]
    assert compared(rows, (2018, 2020))[0] is None


def test_a_mean_field_count_has_the_interval_of_a_poisson_one(compared):
    model = compared([(2021, None, None, 11, True)])[0].total.model
    assert (model.low, model.high) == (6, 17)


@pytest.mark.parametrize(("reported", "correlation"), [(range(5), 1), (range(5, 0, -1), -1)])
def test_districts_are_ranked(tmp_path, reported, correlation):
    names = ["Ash", "Birch", "Cedar", "Elm", "Fir"]
    write_districts(tmp_path, dict.fromkeys(names, "North"))
    write_runs(tmp_path, {"only": lambda dates, name: [1.0 + names.index(name)] * len(dates)})
    write_surveillance(
        tmp_path, [(2021, "North", *row, True) for row in zip(names, reported, strict=True)]
    )
    comparison = summarise(Results(tmp_path)).scenarios["only"].comparison
    assert comparison.rank_correlation == pytest.approx(correlation)


@pytest.mark.parametrize(
    ("mean", "low", "high", "reported", "verdict"),
    [
        (140, 130, 150, 100, "close"),
        (0.1, 0, 1, 0, "close"),
        (2, 0, 5, 5, "within chance"),
        (2, 0, 5, 6, "too low"),
        (160, 140, 180, 100, "too high"),
    ],
)
def test_verdicts(mean, low, high, reported, verdict):
    assert judge(Interval(mean=mean, low=low, high=high), reported) == verdict
