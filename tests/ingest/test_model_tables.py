import json

import pandas as pd
import pytest
from ingest.support import RESOURCES, notes, refusal, table

from polioflow.ingest.model_tables import read_campaigns, read_matrix, read_pyramid, read_rates
from polioflow.study.sources import TableSource

DISTRICTS = pd.DataFrame(
    {"district": ["Quetta", "Bannu", "Dera Ismail Khan"], "province": ["Balochistan", "KP", "KP"]}
)


def campaigns(text):
    return read_campaigns(table(text), DISTRICTS, None)


def rates(*texts, **settings):
    sources = [table(text, f"rates{number}.csv", **settings) for number, text in enumerate(texts)]
    frame = read_rates(sources, DISTRICTS, None).frame
    return frame.set_index(["year", "district", "quantity"])["value"].to_dict()


def pyramid(text):
    return read_pyramid(table(text)).frame.to_dict("list")


def matrix(text):
    return read_matrix(table(text), DISTRICTS, None).frame


def test_rounds_are_expanded_to_districts():
    checked = campaigns(
        "Start date,Districts,Coverage,Vaccine\n2020-01-20,KPK,80%,bOPV\n2020-01-20,Bannu,50%,\n"
        '2020-02-20,"Quetta; D.I. Khan, Tank",,IPV\n2020-03-20,all,,tOPV\n2020-04-20,,,mOPV1+IPV'
    )
    frame = checked.frame
    assert list(frame.groupby("date").size()) == [2, 2, 3, 6]
    assert list(frame["coverage"][:2]) == [0.5, 0.8]
    assert list(frame["vaccine"][1:5]) == ["opv", "ipv", "ipv", "opv"]
    assert frame["age_to_days"].isna().all()
    assert "Tank" in notes(checked, "set_aside")
    assert json.loads(json.dumps(checked.provenance)) == checked.provenance


@pytest.mark.parametrize(
    ("headers", "cells", "days"),
    [
        ("ages", "0-59 months", (0, 1825)),
        ("ages", "<5 years", (0, 1825)),
        ("ages", "0-4 years", (0, 1825)),
        ("ages", "0-5 years", (0, 1825)),
        ("ages", "6 months to 2 years", (182, 1095)),
        ("Age group (months)", "12-23", (365, 730)),
        ("age_from_years,age_to_years", "1,5", (365, 1825)),
        ("age_from_months,age_to_months", "0,59", (0, 1825)),
        ("age_from_days,age_to_days", "42,100", (42, 100)),
    ],
)
def test_campaign_ages(headers, cells, days):
    frame = campaigns(f"date,{headers}\n2020-01-20,{cells}").frame
    assert (frame["age_from_days"][0], frame["age_to_days"][0]) == days


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,ages\n2020-01-20,0-59", "needs a unit"),
        ("date,age_to\n2020-01-20,59", "the unit is unclear"),
        ("date,age_from,age_to\n2020-01-20,5,1", "end before they begin"),
        ("date,vaccine\n2020-01-20,nOPV2", "does not protect against type 1"),
        ("date,district\nMarch 2020,Bannu", "needs its day"),
        ("date,district\n2020-01-20,Quetta; Banu", '"Banu", which is not a known place'),
        ("date,coverage\n2020-01-20,0.5\n2020-01-20,0.6", "rows 2 and 3"),
    ],
)
def test_doubtful_campaigns_are_refused(text, cause):
    assert cause in refusal(campaigns, text)


def test_a_misspelt_header_is_pointed_out():
    assert "not read as coverage" in notes(campaigns("date,coverge\n2020-01-20,0.5"), "warning")


def test_shipped_rates_and_ages():
    found = rates((RESOURCES / "pakistan/years.csv").read_text())
    assert found[2000, "Bannu", "birth_rate"] == 36.54
    assert found[2024, "Quetta", "ipv_coverage"] == 0.87
    assert (2000, "Bannu", "ipv_coverage") not in found
    ages = read_pyramid(TableSource(path=str(RESOURCES / "pakistan/ages_2020.csv"))).frame
    assert list(ages["age_from"]) == list(range(0, 101, 5))
    assert ages["share"].sum() == pytest.approx(1)


def test_the_finer_level_wins():
    found = rates(
        "year,province,district,cbr\n2020,KP,Bannu,40\n2020,KP,,35\n2020,KP,DIKHAN,",
        "year,cbr\n2020,30",
    )
    assert list(found.values()) == [40, 35, 30]


@pytest.mark.parametrize(
    "text",
    [
        "indicator,2020,2021\nPOL3,84,1\nCrude birth rate,29.5,",
        ",2020,2021\npol3,0.84,0.01\ncbr,29.5,",
        "year,indicator,value\n2020,pol3,84\n2021,pol3,1\n2020,cbr,29.5",
    ],
)
def test_rates_named_by_their_rows(text):
    found = {(year, quantity): value for (year, _, quantity), value in rates(text).items()}
    assert found == {
        (2020, "ri_coverage"): 0.84,
        (2021, "ri_coverage"): 0.01,
        (2020, "birth_rate"): 29.5,
    }


def test_unnamed_rates_need_their_quantity():
    text = "district,2020,2021\nBannu,7,8"
    assert "set `quantity`" in refusal(rates, text)
    assert rates(text, quantity="death_rate")[2021, "Bannu", "death_rate"] == 8


def test_doubtful_rates_are_refused():
    assert "looks like a rate per day" in refusal(rates, "year,cbr\n2020,0.0795")
    message = refusal(rates, "year,cbr\n2020,29", "year,cbr\n2020,30")
    assert "29 (rates0.csv, row 2) and 30 (rates1.csv, row 2) disagree" in message
    assert rates() == {}


@pytest.mark.parametrize(
    "text",
    [
        "age_from,share\n5,0.75\n0,0.25",
        "age,share\n0.0e+00,2.5e-01\n5.0e+00,7.5e-01",
        'Age group,Population\n0-4,"1,000"\n5+,"3,000"\nTotal,"4,000"',
        "Age,Male,Female\nunder 5,1,1\n5 and over,2,4",
    ],
)
def test_pyramids(text):
    assert pyramid(text) == {"age_from": [0, 5], "share": [0.25, 0.75]}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("5,1", "must start at 0"),
        ("0,1\n0,2", "more than once"),
        ("0-4,1\n10-14,1", "the next band does not start"),
        ("0-4,1\n05-Sep,1", '"05-Sep" is not an age'),
        ("0,1\n5,1\nTotal,3", "the total is not the sum"),
        ("0,0", "holds no people"),
    ],
)
def test_doubtful_pyramids_are_refused(rows, cause):
    assert cause in refusal(pyramid, f"age,share\n{rows}")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight\nBannu,DIKHAN,0.1\nQuetta,Bannu,2%\nTank,Bannu,0.9",
        "Synthetic\n,Bannu,D.I. Khan,Quetta\nDIKHAN,0,-,0\nQuetta,0.02,0,\nBannu,,0.1,0",
    ],
)
def test_a_matrix_comes_in_the_order_of_the_districts(text):
    found = matrix(text)
    assert list(found.index) == list(found.columns) == list(DISTRICTS["district"])
    assert found.to_numpy().tolist() == [[0, 0.02, 0], [0, 0, 0.1], [0, 0, 0]]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Bannu,Bannu,0.1", "to itself must be 0"),
        ("Bannu,Quetta,-0.1", "is not a share"),
        ("Bannu,Quetta,n/a", "no value is given"),
        ("Bannu,Quetta,0.6\nBannu,DIKHAN,0.6", "add up to 1.2"),
        ("Bannu,Quetta,0.1\nBannu,Quetta,0.2", "different weights"),
        ("KP,Quetta,0.1", "is not a single district"),
    ],
)
def test_doubtful_matrices_are_refused(rows, cause):
    assert cause in refusal(matrix, f"from,to,weight\n{rows}")


def test_a_square_matrix_needs_every_district():
    assert "no row for Dera Ismail Khan" in refusal(matrix, ",Bannu,Quetta\nBannu,0,0\nQuetta,0,0")
