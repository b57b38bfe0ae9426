"""A boundary file as valid polygons in degrees, each with its name, code and province."""

import unicodedata
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS
from pyproj.exceptions import CRSError, ProjError

from polioflow.errors import InputError
from polioflow.ingest.boundaries.formats import Layer, read_layer
from polioflow.ingest.boundaries.repair import valid_area, valid_polygon
from polioflow.ingest.journal import Journal
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.tables.grid import cell_text
from polioflow.ingest.tables.roles import headers_for
from polioflow.study.sources import BoundarySource

DEGREES = "EPSG:4326"


def read_polygons(source: BoundarySource, journal: Journal) -> gpd.GeoDataFrame:
    """Columns: name, code, province (blank where the file has none) and geometry."""
    path = source.local_path
    layer = read_layer(source, journal)
    frame = _labels(source, layer.attributes)
    results = [valid_polygon(wkb) for wkb in layer.wkb]
    labels = [name or code or f"feature {i + 1}" for i, name, code, _ in frame.itertuples()]
    shapes = gpd.GeoSeries([shape for shape, _ in results], index=frame.index)
    if shapes.isna().all():
        raise InputError(
            f"{path}: holds no polygons; district boundaries are areas, not points or lines"
        )
    repaired = [label for label, (shape, was) in zip(labels, results, strict=True) if was and shape]
    if repaired:
        journal.note(
            path, "repaired", f"Repaired invalid or degenerate rings of {listed(repaired)}."
        )
    if empty := [label for label, (shape, _) in zip(labels, results, strict=True) if not shape]:
        journal.note(path, "warning", f"Left out shapes that have no area: {listed(empty)}.")
    shapes = _in_degrees(shapes.dropna(), source, layer, journal)
    journal.note(path, "read", f"Read {counted(len(shapes), 'polygon')} from {layer.format}.")
    return gpd.GeoDataFrame(frame.loc[shapes.index], geometry=shapes)


def _labels(source: BoundarySource, attributes: pd.DataFrame) -> pd.DataFrame:
    path, headers = source.local_path, [str(name) for name in attributes.columns]
    choices = f"its attributes are {listed(map(quoted, headers), most=30) or 'none'}"
    columns: dict[str, str] = {}
    for role, wanted in source.columns.items():
        found = [header for header in headers if header.lower() == wanted.lower()]
        if not found:
            raise InputError(f"{path}: has no attribute {quoted(wanted)}; {choices}")
        columns[role] = found[0]
    for guessed, roles in (
        ("district", ("district", "place")),
        ("code", ("code",)),
        ("province", ("province",)),
    ):
        found = next(filter(None, (headers_for(role, headers) for role in roles)), [])
        if guessed == "district" and guessed not in columns and len(found) > 1:
            raise InputError(
                f"{path}: {listed(map(quoted, found))} could each hold the names; choose one "
                f"with `columns: {{district: {found[0]}}}`"
            )
        if found:
            columns.setdefault(guessed, found[0])
    if not columns.keys() & {"district", "code"}:
        raise InputError(
            f"{path}: found no district names; set `columns: {{district: ATTRIBUTE}}`; {choices}"
        )

    def texts(role: str) -> list[str]:
        values = attributes[columns[role]] if role in columns else [""] * len(attributes)
        return [" ".join(unicodedata.normalize("NFC", cell_text(v)).split()) for v in values]

    labels = {"name": texts("district"), "code": texts("code"), "province": texts("province")}
    return pd.DataFrame(labels, dtype="str")


def _in_degrees(
    shapes: gpd.GeoSeries, source: BoundarySource, layer: Layer, journal: Journal
) -> gpd.GeoSeries:
    path, stated = source.local_path, source.crs or layer.crs
    remedy = "set `crs` to the system that the file is in, such as EPSG:32642"
    if not stated:
        lack = "its .prj file is missing" if "shapefile" in layer.format else "it states no CRS"
        if not _fit_on_the_globe(shapes):
            raise InputError(f"{path}: {lack}, and its coordinates are not degrees; {remedy}")
        journal.note(path, "warning", f"As {lack}, its coordinates were taken as WGS 84 degrees.")
    crs = _parse_crs(path, stated or DEGREES)
    try:
        converted = shapes.set_crs(crs).to_crs(DEGREES)
    except ProjError:
        raise InputError(f"{path}: {crs.name} cannot be converted to degrees; {remedy}") from None
    # Degrees taken for metres would shrink a country to a few metres across.
    if not _fit_on_the_globe(converted) or (crs.is_projected and _fit_on_the_globe(shapes)):
        raise InputError(f"{path}: its coordinates cannot be in {crs.name}; {remedy}")
    if crs.is_projected:
        journal.note(path, "read", f"Converted the coordinates from {crs.name} to degrees.")
    return gpd.GeoSeries([valid_area(s) for s in converted], shapes.index, crs=DEGREES).dropna()


def _parse_crs(path: Path, stated: object) -> CRS:
    try:
        return CRS.from_user_input(stated)
    except CRSError:
        raise InputError(
            f"{path}: {quoted(str(stated))} is not a known coordinate system; set `crs` to a code "
            "such as EPSG:32642"
        ) from None


def _fit_on_the_globe(shapes: gpd.GeoSeries) -> bool:
    return bool((np.abs(shapes.total_bounds) <= [180.001, 90.001, 180.001, 90.001]).all())
