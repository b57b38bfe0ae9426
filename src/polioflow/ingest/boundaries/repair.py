"""Make valid polygons out of what boundary files hold."""

import struct
from contextlib import suppress

import numpy as np
import shapely
from shapely.errors import GEOSException

_WKB_POLYGON, _WKB_MULTIPOLYGON = 3, 6


def valid_polygon(wkb: bytes | None) -> tuple[shapely.Geometry | None, bool]:
    """The shape's area, or None if it has none, and whether that took a repair."""
    if wkb is None:
        return None, False
    try:
        with np.errstate(invalid="ignore"):
            shape, repaired = shapely.from_wkb(wkb), False
    except (GEOSException, NotImplementedError):
        shape, repaired = shapely.MultiPolygon(), True
        with suppress(struct.error, ValueError, GEOSException):
            shape = shapely.MultiPolygon(_salvage(wkb, 0)[0])
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return None, False
    return valid_area(shapely.force_2d(shape)), repaired or not shape.is_valid


def valid_area(shape: shapely.Geometry) -> shapely.Geometry | None:
    if not shape.is_valid:
        # Unlike the default method, this one keeps the area where two parts overlap.
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    if shape.geom_type == "GeometryCollection":
        shape = shapely.union_all([part for part in shape.geoms if part.area > 0])
    return shape if shape.area > 0 else None


def _salvage(wkb: bytes, offset: int) -> tuple[list[shapely.Polygon], int]:
    """Close open rings and drop those of under three points, for which GEOS refuses the whole."""
    order = "<" if wkb[offset] else ">"
    kind, count = struct.unpack_from(f"{order}II", wkb, offset + 1)
    offset += 9
    if kind == _WKB_MULTIPOLYGON:
        polygons = []
        for _ in range(count):
            part, offset = _salvage(wkb, offset)
            polygons += part
        return polygons, offset
    if kind != _WKB_POLYGON:
        raise ValueError("not a plain polygon")
    rings = []
    for _ in range(count):
        (points,) = struct.unpack_from(f"{order}I", wkb, offset)
        rings.append(np.frombuffer(wkb, f"{order}f8", 2 * points, offset + 4).reshape(-1, 2))
        offset += 4 + 16 * points
    sound = [np.isfinite(ring).all() and len(np.unique(ring, axis=0)) >= 3 for ring in rings]
    if not sound or not sound[0]:
        return [], offset
    holes = [ring for ring, keep in zip(rings[1:], sound[1:], strict=True) if keep]
    return [shapely.Polygon(rings[0], holes)], offset
