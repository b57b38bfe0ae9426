"""Single case tables."""

import pytest
from ingest.support import ABROAD, PAKISTAN, RESOURCES, cases, notes, refusal, study, table

from polioflow.ingest.case_totals import province_totals, yearly_totals
from polioflow.study.sources import TableSource

LONG = "year,district,cases\n"
SHIPPED = [
    TableSource(path=str(RESOURCES / f"pakistan/wpv1_cases_{level}.csv"))
    for level in ("district", "province")
]


def test_no_sources_give_empty_tables_of_the_same_schema():
    empty, full = cases(), cases("onset,district\n2020-01-01,Bannu")
    for nothing, something in zip(empty, full, strict=True):
        assert nothing.empty
        assert nothing.dtypes.equals(something.dtypes)
    assert yearly_totals(empty.yearly).empty
    assert province_totals(empty.yearly).empty


def test_shipped_cases_for_the_13_districts():
    yearly = cases(*SHIPPED).yearly
    assert list(yearly_totals(yearly)) == [12, 147, 84, 1, 20, 6, 74, 31]
    inside = yearly.query("level == 'district' and modelled and year >= 2020")
    assert inside["cases"].sum() == 58
    assert len(inside) == 13 * 5
    assert set(yearly.query("level != 'district' and modelled")["province"]) == {"ICT"}
    assert "1 case in 1 province, Gilgit-Baltistan" in notes("yearly.parquet", "set_aside")


def test_the_130_districts_hold_five_provinces_but_not_the_nation():
    study(PAKISTAN)
    outside = cases(*SHIPPED).yearly.query("not modelled")
    assert set(outside["province"].fillna("nation")) == {"Gilgit-Baltistan", "nation"}
    assert notes("yearly.parquet", "warning") == ""


def test_no_cases_and_not_reported_stay_distinct():
    text = LONG + "2019,Bannu,2\n2019,Quetta,\n2019,Lahore,-\n2021,Bannu,1"
    found = cases(text).at("district", zeros=True)
    assert (found["Lahore", 2019], found["Multan", 2019]) == (0, 0)
    assert ("Quetta", 2019) not in found
    assert ("Bannu", 2020) not in found
    covered = cases(table(text, years=(2019, 2022))).at("district", zeros=True)
    assert (covered["Bannu", 2020], covered["Bannu", 2022]) == (0, 0)
    assert len(cases(table(text, unlisted="not_reported")).yearly) == 3


def test_one_province_alone_says_nothing_of_the_others():
    assert cases("year,KPK\n2020,5").at("province", zeros=True) == {("KP", 2020): 5}


def test_parts_add_up_to_their_district_or_province():
    found = cases("place,2020\nKHI East,1\nGadap Town,2\nKarachi Malir,4\nNWFP,5\nFATA,6")
    assert found.at("district") == {("Karachi", 2020): 7}
    assert found.at("province") == {("KP", 2020): 11}


def test_a_district_beside_its_parts_is_their_total():
    parts = LONG + "2020,KHI East,1\n2020,KHI West,2\n2020,Karachi,"
    assert cases(parts + "3").at("district") == {("Karachi", 2020): 3}
    assert "the total is 4, but its parts add up to 3" in refusal(cases, parts + "4")


def test_parts_in_different_files_are_not_taken_for_one_figure():
    east, west, whole = (LONG + f"2020,{name},1" for name in ("KHI East", "KHI West", "Karachi"))
    assert "put the parts of one place in one file" in refusal(cases, east, west)
    assert cases(east, whole).at("district") == {("Karachi", 2020): 1}


def test_headers_on_two_rows_or_with_words_around_them():
    expected = {("KP", 2019): 1, ("KP", 2020): 2}
    assert cases("Province,Cases,\n,2019,2020\nKP,1,2").at("province") == expected
    assert cases("Province,WPV 2019,WPV 2020\nKP,1,2").at("province") == expected
    found = cases("Year,KP cases,Pakistan total\n2019,1,1\n2020,2,2")
    assert found.at("province") == expected
    assert found.at("national") == {("nation", 2019): 1, ("nation", 2020): 2}


def test_cases_cannot_be_split_among_districts():
    study(PAKISTAN)
    assert "Lower Chitral and Upper Chitral" in refusal(cases, LONG + "2020,Chitral,1")


def test_subtotals_are_checked_and_never_added():
    text = (
        "Province,District,Cases 2019,Cases 2020,Total\n"
        "KP,Bannu,1,2,3\nKP,Tank,4,-,4\nKP,Total,5,2,7\n"
        "Sindh,Karachi,1,1,2\nSindh total,,1,1,2\nGrand total,,6,3,9"
    )
    assert yearly_totals(cases(text).yearly).to_dict() == {2019: 6, 2020: 3}
    message = refusal(cases, text.replace("KP,Total,5,2,7", "KP,Total,6,2,8"))
    assert 'row 4, column "Cases 2019": the total is 6, but its parts add up to 5' in message


def test_a_total_keeps_the_cases_of_a_province_that_did_not_report():
    yearly = cases("year,KP,Sindh,Punjab,Balochistan,ICT,Total\n2020,,2,0,0,0,9").yearly
    assert list(yearly_totals(yearly)) == [9]
    assert "KP" not in set(province_totals(yearly)["province"])


def test_a_repeated_row_counts_once():
    assert cases(LONG + "2020,DIKHAN,3\n2020,D.I. Khan,3").at("district") == {
        ("Dera Ismail Khan", 2020): 3
    }
    assert "1 repeated figure" in notes("yearly.parquet", "warning")


def test_all_problems_come_at_once():
    rows = (
        "2020,FR Bannu,1\n2020,Quetta,-2\n2020,Lahore,1.5\n20x0,Multan,1\n2021,Tank,1\n2021,Tank,2"
    )
    assert refusal(cases, LONG + rows).splitlines() == [
        "cases1.csv: 5 problems",
        '  - row 2, column "district": "FR Bannu" is not a known place (did you mean "Bannu"?); '
        "correct it, or add it to the alias table",
        '  - row 3, column "cases": "-2" is not a whole number, 0 or more',
        '  - row 4, column "cases": "1.5" is not a whole number, 0 or more',
        '  - row 5, column "year": "20x0" is not a year, month or date, such as 2024, 2024-03 or '
        "2024-03-15",
        "  - rows 6 and 7: Tank in 2021 is given more than once (1 and 2)",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,district,sex,cases\n2020,Bannu,F,1\n2020,Bannu,M,1", 'the rows differ in "sex"'),
        ("year,province,district,cases\n2020,Punjab,Hyderabad,1", "not the province of Hyderabad"),
        ("year,province,zila,cases\n2020,KP,Bannu,1", '"zila" names places too'),
        ("year,country,cases\n2020,Pakistan,1\n2021,India,2", "holds several countries"),
        ("year,country,cases\n2020,India,1", "the study's districts are in Pakistan"),
        ("year,KP,Sindhh\n2020,1,2", 'column "Sindhh": the header is not a known place'),
        ("date,district,paralysed\n2020-01-01,Bannu,4", "found no column for the cases"),
        ("onset,district,virus\n2020-01-01,Bannu,WPV1\n2020-01-02,Bannu,cVDPV2", "kinds of case"),
        ("epid,onset,district\nA,2020-01-01,Bannu\nA,2020-01-02,Bannu", 'case "A" has different'),
        ("year,date,district,cases\n2020,2021-06-30,Bannu,1", "the date is in another year"),
        ("Bannu,2020,1\nTank,2020,3", "is headed by a number that is no year"),
        ("district,2019,2O20\nBannu,1,2", 'column "2O20"'),
        ("onset,district\n2020-01-05,Bannu\n2020,Bannu", "is less exact than the other dates"),
        ("date,district,cases" + "\n2020-01-05,Bannu,1" * 2, "if each row is one case"),
        (LONG + "2020,,3", "no place is given"),
        (LONG + "2020,Bannu,", "holds no case counts"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, cause):
    assert cause in refusal(cases, text)


def test_a_misspelt_study_district_does_not_lose_its_cases():
    study("district,population,x_km,y_km\nPeshawer,1,0,0\nBannu,1,1,0\nTank,1,2,0")
    assert 'which has "Peshawer"' in refusal(cases, LONG + "2020,Peshawar,3")
    found = cases(LONG + "2020,Peshawar,3", aliases="alias,name\nPeshawar,Peshawer")
    assert found.at("district") == {("Peshawer", 2020): 3}
    assert "give their provinces in the district table" in refusal(cases, "year,KP\n2020,3")


def test_places_under_an_unknown_header_are_not_taken_for_the_nation():
    assert cases("year,zila,cases\n2020,Bannu,3").at("district") == {("Bannu", 2020): 3}


def test_a_study_abroad_declares_what_lies_outside():
    study(ABROAD)
    text = "place,2020\nAsh,1\nElm,2\nNorth,1\nSouth,2\nNational,3"
    assert '"Elm" is not a known place' in refusal(cases, text)
    yearly = cases(text, aliases="alias,name,province\nElm,outside,South").yearly
    outside = yearly.query("not modelled")
    assert list(outside["district"].fillna(outside["province"]).fillna("")) == ["Elm", "", "South"]


@pytest.mark.parametrize(
    "text",
    [
        "month,district,cases\n2024-01,Bannu,1\n2024-02,Bannu,2",
        "year,month,district,cases\n2024,1,Bannu,1\n2024,February,Bannu,2\n2024,Total,Bannu,3",
        "date,district,cases\n2024-01-31,Bannu,1\n2024-02-29,Bannu,2",
        "district,Jan 2024,Feb 2024\nBannu,1,2",
        "district,year,Jan,Feb,Total\nBannu,2024,1,2,3",
    ],
)
def test_months_in_any_layout(text):
    found = cases(text)
    assert found.periods() == [("2024-01-01", 31, 1), ("2024-02-01", 29, 2)]
    assert found.at("district") == {("Bannu", 2024): 3}


@pytest.mark.parametrize(
    "text",
    ["year,week,cases\n2025,1,4\n2025,2,5", "week ending,cases\n2025-01-05,4\n2025-01-12,5"],
)
def test_weeks_belong_to_their_iso_year(text):
    found = cases(text)
    assert found.periods() == [("2024-12-30", 7, 4), ("2025-01-06", 7, 5)]
    assert found.at("national") == {("nation", 2025): 9}


def test_a_calendar_week_is_not_a_week_ending():
    text = "calendar week,cases\n2025-01-06,4\n2025-01-13,5"
    found = cases(table(text, columns={"week": "calendar week"}))
    assert found.periods() == [("2025-01-06", 7, 4), ("2025-01-13", 7, 5)]


def test_a_line_list_has_zeros_between_its_first_and_last_case():
    found = cases(
        "EPID,District,Date of onset,Age\nA,Bannu,30/12/2022,2\nB,Bannu,30/12/2022,1\n"
        "B,Bannu,30/12/2022,1\nC,Tank,02/01/2024,4\nTotal,4,,"
    )
    assert found.periods() == [("2022-12-30", 1, 2), ("2024-01-02", 1, 1)]
    assert len(found.series.query("district == 'Quetta'")) == 2 + 365 + 2
    assert found.at("district", zeros=True)["Bannu", 2023] == 0
    assert "only part of 2022 and 2024" in notes("yearly.parquet", "warning")


def test_the_result_can_be_read_as_a_source():
    first = cases(*SHIPPED).yearly
    first.to_parquet("again.parquet")
    assert cases(TableSource(path="again.parquet")).yearly.equals(first)
