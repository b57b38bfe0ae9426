"""Any value by district on a map: a choropleth where there are polygons, else sized points."""

from itertools import product

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.path import Path
from matplotlib.ticker import Formatter, MaxNLocator
from shapely.plotting import patch_from_polygon

from polioflow.analysis.results import Results
from polioflow.report.figures.style import HEAT, OBSERVED, QUIET, WASH, plain_numbers, shortened

# Outlines are simplified to this share of the map's width, which is finer than a pixel.
_DETAIL = 1 / 1500
_SMALLEST_POINT, _LARGEST_POINT = 18.0, 300.0
# The room that a name takes, in points.
_LETTER_WIDTH, _LINE_HEIGHT = 4.9, 10.0
# Where a name may go, by preference: above its place, below, beside, and at the corners.
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (-1, 1), (1, 1), (-1, -1), (1, -1))
_LEADER_LENGTHS = (13.0, 26.0)
_BACKING = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.7, "linewidth": 0}
# What is left of a panel for the map, once it has its title, axes and colour bar.
_MAP_SHARE_OF_WIDTH, _POINTS_ABOUT_MAP = 0.85, 115


def can_be_mapped(results: Results) -> bool:
    return int((~results.shapes.is_empty).sum()) > 1


def draw_district_map(
    panel: Axes,
    results: Results,
    values: pd.Series,
    label: str,
    norm: Normalize | None = None,
    most_names: int = 13,
    formatter: Formatter | None = None,
) -> None:
    """`values` are indexed by district; any without one is grey. The highest are named.

    By default colours follow the square root, since a few districts have most of the cases.
    """
    shapes = results.shapes[~results.shapes.is_empty]
    values = values.reindex(shapes.index).astype(float)
    highest = values.max() if values.max() > 0 else 1.0
    colours = ScalarMappable(norm or PowerNorm(0.5, 0, highest), HEAT)
    fills = colours.to_rgba(values.fillna(0).to_numpy())
    fills[values.isna()] = (0.8, 0.82, 0.84, 1.0)

    everything = np.concatenate([shapes.to_numpy(), results.outline.to_numpy()])
    west, south, east, north = shapely.total_bounds(everything)
    span = max(east - west, north - south) or 1.0
    is_point = (shapes.geom_type == "Point").to_numpy()
    _fill(panel, results.outline.to_numpy(), WASH, span)
    _fill(panel, shapes.to_numpy()[~is_point], fills[~is_point], span)
    centres = shapely.get_coordinates(shapely.point_on_surface(shapes.to_numpy()))
    share = np.clip(np.nan_to_num(np.asarray(colours.norm(values.to_numpy()))), 0, 1)
    # Among polygons a point only stands in for a missing one, and must not hide its neighbours.
    largest = _LARGEST_POINT / max(1, len(shapes) / 30) if is_point.all() else _SMALLEST_POINT
    sizes = _SMALLEST_POINT + share**2 * max(largest - _SMALLEST_POINT, 0)
    on_top = [i for i in np.argsort(-sizes, kind="stable") if is_point[i]]
    x, y = centres[on_top].T
    panel.scatter(x, y, sizes[on_top], fills[on_top], edgecolors=OBSERVED, linewidths=0.5)

    margin = span * (0.12 if is_point.all() else 0.02)
    panel.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin))
    in_degrees = shapes.crs is not None
    panel.set_aspect(1 / np.cos(np.radians((south + north) / 2)) if in_degrees else 1)
    panel.grid(False)
    if is_point.all():
        panel.set_xlabel("Longitude" if in_degrees else "km")
        panel.set_ylabel("Latitude" if in_degrees else "km")
    else:
        panel.set_axis_off()
    ranked = np.argsort(-values.fillna(-np.inf).to_numpy(), kind="stable")[:most_names]
    if len(shapes) > most_names:
        ranked = ranked[values.to_numpy()[ranked] > 0]
    radii = np.where(is_point, np.sqrt(sizes) / 2 + 1, 0)
    places = [(shapes.index[i], centres[i], radii[i]) for i in ranked]
    _name(panel, places)

    bar = panel.figure.colorbar(
        colours, ax=panel, label=label, location="bottom", shrink=0.75, aspect=32, pad=0.03
    )
    # Few ticks, since a square-root scale crowds the high ones.
    bar.set_ticks(MaxNLocator(5, steps=[1, 2, 5, 10]))
    plain_numbers(bar.ax.xaxis)
    if formatter:
        bar.ax.xaxis.set_major_formatter(formatter)


def _fill(panel: Axes, polygons: np.ndarray, fills: str | np.ndarray, span: float) -> None:
    simple = shapely.orient_polygons(shapely.simplify(polygons, span * _DETAIL))
    paths: list[Path] = [patch_from_polygon(polygon).get_path() for polygon in simple]
    panel.add_collection(PathCollection(paths, facecolors=fills, edgecolors=QUIET, linewidths=0.3))


def _name(panel: Axes, places: list[tuple[str, np.ndarray, float]]) -> None:
    """Put each name near its place, where it hides no other name or place, or leave it out.

    A place is its name, its centre, and the radius of its point: 0 for a polygon.
    """
    scale = _points_per_unit(panel)
    taken = [shapely.Point(centre * scale).buffer(radius or 6) for _, centre, radius in places]
    for name, centre, radius in places:
        text = shortened(name, 20)
        half = np.array([len(text) * _LETTER_WIDTH, _LINE_HEIGHT]) / 2
        gaps = [radius + 0.5, *_LEADER_LENGTHS] if radius else _LEADER_LENGTHS
        for gap, side in product(gaps, _SIDES):
            offset = (half + gap) * side
            middle = centre * scale + offset
            room = shapely.box(*(middle - half), *(middle + half))
            if not shapely.intersects(room, taken).any():
                taken += [room, shapely.LineString([centre * scale, middle])]
                leader = {"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": radius}
                panel.annotate(
                    text,
                    tuple(centre),
                    tuple(offset),
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    fontsize=8,
                    bbox=_BACKING,
                    arrowprops=leader if gap in _LEADER_LENGTHS else None,
                    in_layout=False,
                )
                break


def _points_per_unit(panel: Axes) -> np.ndarray:
    """Along x and y. An estimate, since the figure has not been laid out yet."""
    slot, aspect = panel.get_subplotspec(), float(panel.get_aspect())
    rows, columns = slot.get_gridspec().get_geometry() if slot else (1, 1)
    page, points_per_dot = panel.figure.bbox, 72 / panel.figure.dpi
    width, height = page.width * points_per_dot / columns, page.height * points_per_dot / rows
    across = min(
        width * _MAP_SHARE_OF_WIDTH / panel.viewLim.width,
        max(height - _POINTS_ABOUT_MAP, height / 3) / (panel.viewLim.height * aspect),
    )
    return np.array([across, across * aspect])
