"""Boundary files of synthetic squares, under the names of real districts."""

import json
import zipfile
from pathlib import Path

import geopandas as gpd
import pytest
from ingest.support import DISTRICTS, OUTLINE, cases, notes, refusal, shapes, study
from shapely import Point, box

from polioflow import storage
from polioflow.study.sources import BoundarySource

TABLE = "district,population\nDera Ismail Khan,10\nKarachi,20"
SQUARES = {
    "D. I. Khan": box(70, 31, 71, 32),
    "East Karachi": box(67, 24, 68, 25),
    "Malir": box(67, 25, 68, 26),
    "Tānk": box(70, 32, 71, 33),
}
RING = [[70, 31], [71, 31], [71, 32], [70, 32], [70, 31]]
ONE = "district,population\nAsh,10"


def squares(column="ADM2_EN", **others):
    return gpd.GeoDataFrame(
        {column: list(SQUARES), **others}, geometry=[*SQUARES.values()], crs=4326
    )


def geojson(*features, **members):
    collection = [
        {"type": "Feature", "properties": properties, "geometry": geometry}
        for properties, geometry in features
    ]
    text = json.dumps({"type": "FeatureCollection", "features": collection, **members})
    Path("map.geojson").write_text(text)
    return "map.geojson"


def polygon(*rings):
    return {"type": "Polygon", "coordinates": rings}


def zipped(*stems, folder=""):
    with zipfile.ZipFile("map.zip", "w") as archive:
        for file in (file for stem in stems for file in Path().glob(f"{stem}.*")):
            archive.writestr(folder + file.name, file.read_bytes())
            archive.writestr(f"__MACOSX/._{file.name}", "")
    return "map.zip"


def assert_squares_are_read(boundaries):
    districts = study(TABLE, boundaries)
    assert list(districts["lon"]) == pytest.approx([70.5, 67.5], abs=0.01)
    assert list(districts["lat"]) == pytest.approx([31.5, 25], abs=0.01)
    assert shapes()["Karachi"].area == pytest.approx(2, abs=1e-4)
    assert list(gpd.read_parquet(OUTLINE)["name"]) == ["Tānk"]


@pytest.mark.parametrize("crs", [4326, 32642])
@pytest.mark.parametrize(
    ("name", "column"), [("a.shp", "ADM2_EN"), ("a.geojson", "shapeName"), ("a.gpkg", "NAME_2")]
)
def test_formats_and_coordinate_systems(name, column, crs):
    squares(column).to_crs(crs).to_file(name)
    assert_squares_are_read(name)


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_geoparquet(encoding):
    squares("adm2_name").to_crs(3857).to_parquet("a.parquet", geometry_encoding=encoding)
    assert_squares_are_read("a.parquet")


def test_topojson():
    geometries = [
        {"type": "Polygon", "arcs": [[arc]], "properties": {"shapeName": name}}
        for arc, name in enumerate(SQUARES)
    ]
    topology = {
        "type": "Topology",
        "objects": {"areas": {"type": "GeometryCollection", "geometries": geometries}},
        "arcs": [list(square.exterior.coords) for square in SQUARES.values()],
    }
    Path("a.topojson").write_text(json.dumps(topology), encoding="utf-16")
    assert_squares_are_read("a.topojson")


def test_the_district_layer_is_found_by_name_or_by_setting():
    squares().to_file("pak_adm2.shp")
    squares("ADM1_EN")[:1].to_file("pak_adm1.shp")
    assert_squares_are_read(zipped("pak_adm1", "pak_adm2", folder="maps/"))
    squares()[:1].to_file("a.gpkg", layer="old")
    squares("ZILA").to_file("a.gpkg", layer="new")
    assert 'set `layer` to one of "old" and "new"' in refusal(study, TABLE, "a.gpkg")
    assert '"ZILA"' in refusal(study, TABLE, {"path": "a.gpkg", "layer": "new"})
    assert_squares_are_read({"path": "a.gpkg", "layer": "new", "columns": {"district": "zila"}})


@pytest.mark.parametrize("escape", ["../", "../../", "..\\", "{folder}/"])
def test_no_archive_member_is_written_outside_its_folder(tmp_path, monkeypatch, escape):
    scratch = tmp_path / "scratch" / "inner"
    scratch.mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    squares().to_file("a.shp")
    archive = zipped("a", folder=escape.format(folder=scratch))
    assert_squares_are_read(archive)
    assert list(scratch.parent.rglob("*")) == [scratch]


@pytest.mark.parametrize(
    ("suffix", "kind"), [(".cpg", "repaired"), (".shx", "repaired"), (".prj", "warning")]
)
def test_a_missing_sidecar_is_made_up_for_and_reported(suffix, kind):
    squares().to_file("a.shp")
    Path("a").with_suffix(suffix).unlink()
    assert_squares_are_read("a.shp")
    assert suffix in notes(DISTRICTS, kind)
    assert not Path("a").with_suffix(suffix).exists()


def test_projected_coordinates_without_a_prj_need_a_crs():
    squares().to_crs(32642).to_file("a.shp")
    Path("a.prj").unlink()
    assert ".prj file is missing, and its coordinates are not degrees; set `crs`" in refusal(
        study, TABLE, "a.shp"
    )
    assert_squares_are_read({"path": "a.shp", "crs": "EPSG:32642"})


def test_a_broken_shapefile_is_refused():
    squares().to_file("a.shp")
    assert "cannot be in" in refusal(study, TABLE, {"path": "a.shp", "crs": "EPSG:32642"})
    assert "not a known coordinate system" in refusal(study, TABLE, {"path": "a.shp", "crs": "x"})
    Path("a.dbf").write_bytes(Path("a.dbf").read_bytes()[:-100])
    assert "a.shp: the file is damaged" in refusal(study, TABLE, "a.shp")
    Path("a.dbf").unlink()
    assert ".dbf file, which holds the names, is missing" in refusal(study, TABLE, "a.shp")
    Path("a.shp").write_bytes(Path("a.shp").read_bytes()[:-100])
    assert "cut short" in refusal(study, TABLE, "a.shp")


def test_every_sidecar_is_an_input():
    squares().to_file("a.shp")
    Path("a.prj").rename("a.PRJ")
    expected = {"a.shp", "a.shx", "a.dbf", "a.PRJ", "a.cpg"}
    assert {file.name for file in BoundarySource(path="a.shp").files()} == expected
    study(TABLE, "a.shp")
    assert {each["path"] for each in storage.read_provenance(DISTRICTS)["inputs"]} > expected


@pytest.mark.parametrize(
    ("geometry", "area"),
    [
        (polygon([[70, 31], [71, 32], [71, 31], [70, 32], [70, 31]]), 0.5),
        (polygon(RING[:-1]), 1),
        (polygon(RING, [[70.5, 31.5], [70.5, 31.5]]), 1),
        ({"type": "MultiPolygon", "coordinates": [[RING], [[[60, 20]]]]}, 1),
        ({"type": "MultiPolygon", "coordinates": [[RING], [RING]]}, 1),
    ],
)
def test_faulty_rings_are_repaired_and_reported(geometry, area):
    study(ONE, geojson(({"name": "Ash"}, geometry)))
    assert shapes()["Ash"].is_valid
    assert shapes()["Ash"].area == pytest.approx(area)
    assert "rings of Ash" in notes(DISTRICTS, "repaired")


def test_shapes_without_area_are_left_out():
    unusable = (None, polygon([[float("nan"), 31], *RING[1:]]), Point(1, 1).__geo_interface__)
    features = [({"name": "Birch"}, geometry) for geometry in unusable]
    study(ONE, geojson(({"name": "Ash"}, polygon(RING)), *features))
    assert "no area: Birch, Birch and Birch" in notes(DISTRICTS, "warning")


def test_centroids_weigh_equal_areas_equally():
    tall = polygon([[0, 40], [2, 40], [2, 80], [0, 80], [0, 40]])
    # The mean latitude, weighted by its cosine, is 55.9.
    assert study(ONE, geojson(({"name": "Ash"}, tall)))["lat"][0] == pytest.approx(55.9, abs=0.1)


def test_codes_come_before_names():
    squares(ADM2_PCODE=["X1", "X2", "X3", "X4"]).to_file("a.gpkg")
    study("district,population,pcode\nDera Ismail Khan,10,x4\nKarachi,20,X1 X2", "a.gpkg")
    assert shapes()["Dera Ismail Khan"].equals(SQUARES["Tānk"])
    assert list(gpd.read_parquet(OUTLINE)["name"]) == ["Malir"]
    assert "named D. I. Khan went to Karachi" in notes(DISTRICTS, "warning")


def test_a_district_without_a_polygon_needs_a_point():
    path = geojson(({"name": "Ash"}, polygon(RING)), ({"name": "Birchh"}, polygon(RING)))
    text = "district,population,lat,lon\nAsh,1,,\nBirch,1,"
    assert 'Birch: has no polygon (did you mean "Birchh"?)' in refusal(study, text + ",", path)
    study(text + "5,6", path)
    assert shapes()["Birch"] == Point(6, 5)
    assert "No polygon was found for Birch" in notes(DISTRICTS, "warning")
    study(text + ",", path, aliases="alias,name\nBirchh,Birch")
    assert shapes()["Birch"].area == 1


def test_namesakes_in_other_provinces_are_not_dissolved():
    far = polygon([[x + 5, y] for x, y in RING])
    path = geojson(
        ({"NAME_2": "Ash", "NAME_1": "North"}, polygon(RING)),
        ({"NAME_2": "Ash", "NAME_1": "South"}, far),
    )
    assert "lie in North and South" in refusal(study, ONE, path)
    study("district,province,population\nAsh,South,10", path)
    assert shapes()["Ash"].bounds[0] == 75


def test_polygons_that_are_only_drawn_are_known_places_outside_the_study():
    features = [({"NAME_2": name, "NAME_1": "North"}, polygon(RING)) for name in ("Ash", "Elm")]
    study("district,province,population\nAsh,North,10", geojson(*features))
    yearly = cases("year,place,cases\n2020,Elm,3\n2020,North,3").yearly
    assert list(yearly["modelled"]) == [True, False, False]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<OGRVRTDataSource/>", "is not a shapefile"),
        ('{"type": "FeatureCollection",\n', "line 2: invalid JSON"),
        ('{"type": "gdal_streamed_alg"}', "neither GeoJSON"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("PK\x03\x04", "cannot be unpacked"),
    ],
    ids=lambda text: text[:20],
)
def test_other_files_are_refused(content, cause):
    Path("map.geojson").write_text(content)
    assert cause in refusal(study, ONE, "map.geojson")
