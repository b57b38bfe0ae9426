import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from ingest.support import (
    ABROAD,
    DISTRICTS,
    OUTLINE,
    PAKISTAN,
    PAKISTAN13,
    notes,
    refusal,
    shapes,
    study,
)

from polioflow import storage

HEADERS = "district,province,population,lat,lon"


def test_shipped_tables():
    assert study(PAKISTAN13)["population"].sum() == 20_650_000
    districts = study(PAKISTAN).set_index("district")
    assert len(districts) == 130
    assert districts.loc["Kachhi", "pcodes"] == "PK209 PK218"
    assert districts.loc["Quetta", "division"] == "Quetta"
    assert list(districts.index[districts["zero_dose"].isna()]) == ["Islamabad"]


def test_the_result_is_stamped_geoparquet():
    study()
    assert shapes().crs == "EPSG:4326"
    assert shapes()["Quetta"].coords[0] == (66.975, 30.1798)
    assert gpd.read_parquet(OUTLINE).empty
    checksum = storage.sha256_of(Path(PAKISTAN13.path))
    assert [each["sha256"] for each in storage.read_provenance(DISTRICTS)["inputs"]] == [checksum]


def test_row_order_never_matters():
    header, *rows = Path(PAKISTAN13.path).read_text().splitlines()
    pd.testing.assert_frame_equal(study("\n".join([header, *reversed(rows)])), study())


def test_patches_may_be_placed_in_kilometres():
    districts = study(ABROAD)
    assert list(districts["x_km"]) == [0, 1, 2]
    assert districts["lat"].isna().all()
    assert shapes().crs is None


def test_one_district_needs_no_place_or_province():
    assert study("name,population\nTown,100").loc[0, "province"] == "All"


def test_optional_columns_and_covariates():
    districts = study(
        f"{HEADERS},RI Coverage,initial_exposed,CBR,Zero dose,unreachble\n"
        "A,N,10,1,1,55%,,29,12%,0.1\nB,N,20,2,2,-,3,31,,0.2"
    )
    assert list(districts["ri_coverage"]) == [0.55, 0]
    assert list(districts["initial_exposed"]) == [0, 3]
    assert list(districts["birth_rate"]) == [29, 31]
    assert districts["zero_dose"].fillna(-1).tolist() == [0.12, -1]
    assert '"unreachble" was not read as unreachable' in notes(DISTRICTS, "warning")


@pytest.mark.parametrize("word", ["nil", "Nil", "None"])
def test_a_share_of_none_is_0_in_any_case(word):
    assert list(study(f"district,population,unreachable\nA,10,{word}")["unreachable"]) == [0]
    assert "Read dashes as 0" in notes(DISTRICTS, "repaired")


@pytest.mark.parametrize("label", ["Total,", "N total,", "N,N", "Pakistan,"])
def test_totals_are_checked_and_left_out(label):
    text = f"{HEADERS}\nA,N,10,1,1\nB,N,20,2,2\n{label},30,,"
    assert list(study(text)["district"]) == ["A", "B"]


def test_one_province_under_two_spellings_is_one():
    districts = study(f"{HEADERS}\nBannu,KPK,1,1,1\nTank,NWFP,1,2,2\nSwat,KPK,1,3,3")
    assert set(districts["province"]) == {"KPK"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            f"{HEADERS}\nA,N,10,1,1\nB,N,20,2,2\nTotal,,31,,",
            'row 4, column "population": the total is 31',
        ),
        (f"{HEADERS}\nAb,N,10,1,1\nAB,N,20,2,2", 'rows 2 and 3: "Ab" is listed more than once'),
        (f"{HEADERS}\nD.I. Khan,KP,1,1,1\nDera Ismail Khan,KP,1,2,2", "are the same district"),
        (f"{HEADERS}\nA,N,10,1,1\nB,N,20,1,1", "lie at one point"),
        ("district,population\nA,1\nB,2", "need lat and lon"),
        ("district,population_2017,population_2023\nA,1,2", "choose one with `columns"),
        ("district,population,birth_rate\nA,10,0.08", "looks like a rate per day"),
        ("district,population,birth_rate\nA,10,None", "no value is given"),
        (f"{HEADERS}\nA,N,10,1,1\nB,N,20,None,None", "row 3: needs both lat and lon"),
        ("district,population,initial_infections\nA,10,11", "more are infected than live there"),
    ],
)
def test_a_doubtful_table_is_refused(text, cause):
    assert cause in refusal(study, text)


def test_all_problems_come_at_once():
    message = refusal(study, f"{HEADERS},unreachable\nA,N,0,95,1,0.1\n,N,5,1,,\nC,N,,2,2,1.5")
    assert message.startswith("districts.csv: 7 problems")
    assert 'row 2, column "lat": "95" is not a latitude' in message


def test_jobs_that_read_results_load_no_geometry_library():
    study()
    script = (
        "import sys, pathlib, polioflow.ingest.case_totals, polioflow.ingest.model_tables\n"
        "from polioflow.ingest import districts, names\n"
        f"names.Places(districts.read_districts(pathlib.Path('{DISTRICTS}'))).districts_in('KPK')\n"
        "print({'geopandas', 'shapely', 'rapidfuzz'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
