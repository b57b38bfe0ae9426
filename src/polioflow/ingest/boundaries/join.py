"""Give each district its geometry: polygons by code and then by name, or else a point."""

from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from polioflow.errors import InputError
from polioflow.ingest.boundaries.polygons import DEGREES
from polioflow.ingest.journal import Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.place_columns import describe_matches
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.spelling import name_key, suggestion


class Mapped(NamedTuple):
    districts: gpd.GeoDataFrame
    outline: gpd.GeoDataFrame
    outside: dict[str, str | None]
    """The province of each district that the boundaries show to be outside the study."""


def as_points(districts: pd.DataFrame) -> Mapped:
    x, y, crs = ("x_km", "y_km", None) if "x_km" in districts else ("lon", "lat", DEGREES)
    points = gpd.GeoSeries.from_xy(districts[x], districts[y], crs=crs)
    points[districts[x].isna()] = shapely.Point()
    outline = gpd.GeoDataFrame({"name": pd.Series(dtype="str")}, geometry=[], crs=crs)
    return Mapped(gpd.GeoDataFrame(districts, geometry=points), outline, {})


def with_polygons(
    districts: pd.DataFrame,
    polygons: gpd.GeoDataFrame,
    places: Places,
    path: Path,
    journal: Journal,
) -> Mapped:
    owners = _owners(districts, polygons, places, path, journal)
    if owners.isna().all():
        raise InputError(
            f"{path}: none of its polygons ({listed(map(quoted, polygons['name']), most=5)}) is a "
            "district of the study; check `layer` and `columns`, or add aliases"
        )
    dissolved = polygons.assign(owner=owners).dissolve("owner").geometry
    shapes = dissolved.reindex(districts["district"]).reset_index(drop=True)
    if several := [
        f"{name} ({n})" for name, n in owners.value_counts().sort_index().items() if n > 1
    ]:
        journal.note(path, "matched", f"Dissolved several polygons into one for {listed(several)}.")
    spare = polygons[owners.isna()]
    spare = spare.assign(name=spare["name"].where(spare["name"] != "", spare["code"]))
    _report_missing(districts[shapes.isna()], list(spare["name"]), path, journal)
    mapped = as_points(_with_centroids(districts, shapes, path, journal)).districts
    astray = shapes.notna() & districts["lat"].notna() & ~shapes.intersects(mapped.geometry)
    if astray.any():
        names = listed(districts["district"][astray])
        journal.note(
            path, "warning", f"The table's point lies outside the polygon for {names}. It was kept."
        )
    mapped["geometry"] = shapes.where(shapes.notna(), mapped.geometry)

    outline = spare.dissolve(["name", "province"]).reset_index()
    if len(outline):
        names = listed(outline["name"].replace("", "one without a name"))
        journal.note(
            path,
            "set_aside",
            f"Drawn but not modelled: {counted(len(spare), 'polygon')} ({names}).",
        )
    # While a district lacks its polygon, a spare one may be that district under another name.
    known = outline[outline["name"] != ""] if shapes.notna().all() else outline[:0]
    outside = {
        name: province or None
        for name, province in zip(known["name"], known["province"], strict=True)
    }
    return Mapped(mapped, outline[["name", "geometry"]], outside)


def _owners(
    districts: pd.DataFrame,
    polygons: gpd.GeoDataFrame,
    places: Places,
    path: Path,
    journal: Journal,
) -> pd.Series:
    """The study district that each polygon belongs to, if any."""
    codes = districts.get("pcodes", [""] * len(districts))
    district_with = {
        code.upper(): name
        for name, own in zip(districts["district"], codes, strict=True)
        for code in own.split()
    }
    file_codes = polygons["code"].str.upper()
    by_code = file_codes.map(district_with).astype("str")
    if by_code.notna().any() and (absent := sorted(set(district_with) - set(file_codes))):
        journal.note(path, "warning", f"No polygon has the table's codes {listed(absent)}.")
    named = {
        name: place for name in polygons["name"].unique() if (place := _district(places, name))
    }
    by_name = (
        polygons["name"].map({name: place.district for name, place in named.items()}).astype("str")
    )
    disputed = by_code.notna() & by_name.notna() & (by_code != by_name)
    for name, code, owner in zip(
        polygons["name"][disputed], file_codes[disputed], by_code[disputed], strict=True
    ):
        journal.note(
            path, "warning", f"The polygon named {name} went to {owner}, whose code {code} it has."
        )
    by_name = by_name.mask(by_code.notna() | by_name.isin(by_code.dropna()))
    by_name = _without_namesakes(by_name, polygons, places, path)

    journal.note(
        path,
        "matched",
        f"Joined {counted(by_code.nunique(), 'district')} by code "
        f"and {by_name.nunique():,} by name.",
    )
    if text := describe_matches({name: named[name] for name in polygons["name"][by_name.notna()]}):
        journal.note(path, "matched", text)
    return by_code.fillna(by_name)


def _district(places: Places, name: str) -> Place | None:
    place = places.find(name, "district")
    return place if place and place.is_study_district else None


def _without_namesakes(
    owners: pd.Series, polygons: gpd.GeoDataFrame, places: Places, path: Path
) -> pd.Series:
    """Polygons of one name in different provinces are different districts, not parts of one."""
    owners, problems = owners.copy(), []
    for owner, provinces in polygons["province"].groupby(owners):
        if provinces.map(name_key).nunique() == 1:
            continue
        district = places.match(owner)
        found = {name: places.find(name, "province") for name in provinces.unique()}
        right = [name for name, place in found.items() if place and places.agree(district, place)]
        if not right:
            problems.append(
                f"{owner}: polygons of this name lie in {listed(sorted(found))}; give the "
                "district's province or code in the district table"
            )
        owners[provinces.index[~provinces.isin([*right, ""])]] = None
    if problems:
        raise InputError.listing(path, problems)
    return owners


def _report_missing(missing: pd.DataFrame, spare: list[str], path: Path, journal: Journal) -> None:
    problems = [
        f"{name}: has no polygon{suggestion(name, spare)} and no coordinates; add an alias, or "
        "give its lat and lon"
        for name in missing["district"][missing["lat"].isna()]
    ]
    if problems:
        raise InputError.listing(path, problems)
    if len(missing):
        journal.note(
            path,
            "warning",
            f"No polygon was found for {listed(missing['district'], most=200)}. "
            "The table's coordinates were kept.",
        )


def _with_centroids(
    districts: pd.DataFrame, shapes: gpd.GeoSeries, path: Path, journal: Journal
) -> pd.DataFrame:
    lacking = districts["lat"].isna()
    if not lacking.any():
        return districts
    inside = shapes[lacking].representative_point()
    # A mean of directions, which also holds across the 180th meridian.
    lon = np.degrees(np.angle(np.exp(1j * np.radians(inside.x)).mean()))
    equal_area = f"+proj=laea +lat_0={inside.y.mean():.0f} +lon_0={lon:.0f} +datum=WGS84"
    centroids = shapes[lacking].segmentize(0.1).to_crs(equal_area).centroid.to_crs(DEGREES)
    journal.note(
        path, "matched", f"Placed {counted(lacking.sum(), 'district')} at the polygon's centroid."
    )
    return districts.fillna({"lat": centroids.y, "lon": centroids.x})
