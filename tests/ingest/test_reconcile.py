"""Case tables that overlap."""

from itertools import permutations

import pytest
from ingest.support import ABROAD, cases, notes, refusal, study, table

from polioflow.ingest.case_totals import province_totals, yearly_totals

LONG = "year,place,cases\n"


@pytest.fixture(autouse=True)
def three_districts(project_folder):
    study(ABROAD)


def test_figures_that_agree_count_once_in_any_order():
    files = [
        "onset,district\n2020-01-01,Ash\n2020-02-10,Ash\n2020-03-20,Ash",
        "month,district,cases\n2020-02,Ash,1\n2020-03,Ash,2",
        LONG + "2020,Ash,5\n2021,Ash,1",
    ]
    for order in permutations(files):
        found = cases(*order)
        assert found.at("district") == {("Ash", 2020): 5, ("Ash", 2021): 1}
        assert found.periods() == [
            ("2020-01-01", 1, 1),
            ("2020-02-10", 1, 1),
            ("2020-03-01", 31, 2),
        ]


def test_files_for_different_months_add_up():
    found = cases("place,2020-01,2020-02\nAsh,1,2", "place,2020-02,2020-03\nAsh,2,4")
    assert found.at("district") == {("Ash", 2020): 7}
    assert "Counted once: 1 figure" in notes("yearly.parquet", "matched")


def test_files_for_different_places_fill_each_others_gaps():
    found = cases(LONG + "2020,Ash,1\n2020,Birch,", LONG + "2020,Birch,2\n2020,Cedar,3")
    assert found.at("district") == {("Ash", 2020): 1, ("Birch", 2020): 2, ("Cedar", 2020): 3}


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (LONG + "2020,Ash,3", "Ash, 2020: the files disagree: 2 (cases1.csv, row 2) and 3 (cases2"),
        ("place,2020-01\nAsh,3", "its shorter periods add up to 3 (cases2.csv)"),
        (LONG + "2020,North,1", "North, 2020: 1 (cases2.csv, row 2) is given, but the places in"),
        ("year,cases\n2020,1", "the nation, 2020: 1 (cases2.csv, row 2) is given"),
    ],
)
def test_figures_that_disagree_are_refused(other, cause):
    assert cause in refusal(cases, LONG + "2020,Ash,2", other)


def test_a_line_list_of_whole_years_must_match_their_counts():
    line_list = table("onset,district\n2020-05-05,Ash", years=(2020, 2020))
    assert "add up to 1" in refusal(cases, LONG + "2020,Ash,2", line_list)


def test_weeks_that_straddle_are_refused():
    mondays, sundays = "week,cases\n2024-01-01,1", "week,cases\n2024-01-07,1"
    assert "overlaps" in refusal(cases, mondays, sundays)


def test_levels_are_never_added():
    yearly = cases(
        LONG + "2019,Ash,1\n2019,Cedar,2\n2020,Ash,3",
        "year,North,South\n2020,4,0\n2021,5,1",
        "year,cases\n2021,7",
    ).yearly
    assert yearly_totals(yearly).to_dict() == {2019: 3, 2020: 4, 2021: 7}
    north = province_totals(yearly).query("province == 'North'")
    assert list(north["cases"]) == [1, 4, 5]
    assert "North has 4 cases, but the places in it have 3" in notes("yearly.parquet", "warning")


def test_implied_zeros_give_way_to_a_province_with_cases():
    found = cases(LONG + "2020,Cedar,2", "year,North,South\n2020,4,2")
    assert found.at("district", zeros=True) == {("Cedar", 2020): 2}


def test_the_problems_of_all_files_come_at_once():
    message = refusal(cases, LONG + "2020,Oak,1", LONG + "2020,Ash,-1")
    assert [line.partition(":")[0] for line in message.splitlines()] == ["cases1.csv", "cases2.csv"]
