"""Public files as their publishers issue them, from the folder that POLIOFLOW_SAMPLES names."""

import os
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from ingest.support import (
    DISTRICTS,
    OUTLINE,
    PAKISTAN,
    PAKISTAN13,
    RESOURCES,
    cases,
    notes,
    refusal,
    shapes,
    study,
)

from polioflow.ingest.case_totals import yearly_totals
from polioflow.ingest.model_tables import read_rates
from polioflow.study.sources import TableSource

SAMPLES = Path(os.environ.get("POLIOFLOW_SAMPLES", "")).resolve()
COD_AB = str(SAMPLES / "boundaries/pak_admbnda_adm2_wfp_20220909.shp")
GEOBOUNDARIES = str(SAMPLES / "boundaries/geoboundaries_pak_adm2.geojson")

pytestmark = pytest.mark.skipif(
    not os.environ.get("POLIOFLOW_SAMPLES"), reason="POLIOFLOW_SAMPLES is not set"
)


def sample(name, **settings):
    return TableSource(path=str(SAMPLES / "tables" / name), **settings)


def test_cod_ab_polygons_make_the_130_districts_by_code():
    study(PAKISTAN, COD_AB)
    assert (shapes().geom_type != "Point").sum() == 130
    assert len(gpd.read_parquet(OUTLINE)) == 24
    assert "Read 160 polygons" in notes(DISTRICTS, "read")
    assert "130 districts by code" in notes(DISTRICTS, "matched")
    assert "Kachhi (2) and Karachi (6)" in notes(DISTRICTS, "matched")


def test_cod_ab_names_alone_give_the_published_centroids():
    published = pd.read_csv(PAKISTAN.path).sort_values("district", ignore_index=True)
    found = study(published[["district", "population_2017"]].to_csv(index=False), COD_AB)
    assert (found[["lat", "lon"]] - published[["lat", "lon"]]).abs().max().max() < 0.005


def test_geoboundaries_has_all_13_districts():
    study(PAKISTAN13, GEOBOUNDARIES)
    assert (shapes().geom_type != "Point").sum() == 13


def test_districts_newer_than_geoboundaries_keep_their_points():
    districts = study(PAKISTAN, GEOBOUNDARIES).set_index("district")
    for name in ("Chaman", "Chiniot", "Larkana"):
        assert name in notes(DISTRICTS, "warning")
        assert shapes()[name].coords[0] == tuple(districts.loc[name, ["lon", "lat"]])


def test_programme_spellings_equal_the_shipped_cases():
    study(PAKISTAN)
    found = cases(sample("emro_names_district_year_long.csv"))
    shipped = cases(TableSource(path=str(RESOURCES / "pakistan/wpv1_cases_district.csv"))).yearly
    expected = shipped[shipped["year"] >= 2021].reset_index(drop=True)
    pd.testing.assert_frame_equal(found.yearly, expected)
    assert list(yearly_totals(found.yearly)) == [1, 20, 6, 74]


def test_world_table_needs_its_country_and_count_chosen():
    name = "gpei_wild_cvdpv_2019_2021_bom.csv"
    country = {"Country / Territory / Region": "Pakistan"}
    found = cases(sample(name, filter=country, columns={"cases": "Wild poliovirus Cases"}))
    assert yearly_totals(found.yearly).to_dict() == {2019: 147, 2020: 84, 2021: 1}
    for unchosen in (sample(name, filter=country), sample(name)):
        assert '"Wild poliovirus Cases" and "cVDPV Cases"' in refusal(cases, unchosen)


def test_wuenic_sheet_gives_routine_coverage():
    source = sample("wuenic_2024rev_wide.xlsx", sheet="POL3", filter={"country": "Pakistan"})
    rates = read_rates([source], study(), None).frame.query("district == 'Bannu' and year >= 2019")
    assert set(rates["quantity"]) == {"ri_coverage"}
    assert list(rates["value"]) == [0.84, 0.83, 0.83, 0.85, 0.86, 0.87]
