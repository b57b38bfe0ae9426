"""Figures and pages together, as files."""

import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib import colormaps
from report.synthetic import steady, summarised, write_districts, write_runs, write_surveillance

from polioflow.analysis.results import Results
from polioflow.report.build import draw_figures, write_report
from polioflow.report.figures import maps
from polioflow.report.figures.district_map import draw_district_map
from polioflow.report.figures.style import HEAT, house_style, new_figure, save_figure
from polioflow.report.markdown_page import escape

HOSTILE = {
    "<script>x</script>": "<b>N</b>",
    "=1+1": "<b>N</b>",
    "a|b": "=2+2",
    "$x$": "=2+2",
    "_u": "=2+2",
}
TITLE = "<script>title</script> {{ 7 * 7 }}"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def texts_in(svg):
    return {text.text for text in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")}


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    write_districts(folder, HOSTILE)
    write_runs(folder, {"one": steady, "two": steady}, replicates=3, every_days=28)
    write_surveillance(folder, [(2021, where, name, 3, True) for name, where in HOSTILE.items()])
    context = summarised(folder, {"one": r"_$\bad$", "two": "@two"})
    draw_figures(context)
    write_report(context, TITLE, "<img src=x>")
    return context


def test_names_stay_text_in_html(hostile):
    page = Page(hostile.results.folder / "report.html")
    assert not page.tags & {"script", "b", "link"}
    assert {*HOSTILE, *HOSTILE.values(), TITLE, "<img src=x>"} <= set(page.texts)


def test_the_page_needs_no_other_file(hostile):
    addresses = Page(hostile.results.folder / "report.html").addresses
    assert all(address.startswith(("data:", "#")) for address in addresses)
    assert sum(address.startswith("data:image/png") for address in addresses) == 5


def test_names_stay_text_in_markdown(hostile):
    text = (hostile.results.folder / "report.md").read_text(encoding="utf-8")
    assert "<" not in text
    assert not re.search(r"(?<!\\)\$", text)
    assert all(f"| {escape(name)} |" in text for name in HOSTILE)
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        assert len({len(re.findall(r"(?<!\\)\|", row)) for row in table.splitlines()}) == 1
    assert all((hostile.results.folder / to).is_file() for to in re.findall(r"\]\((.*?)\)", text))


@pytest.mark.parametrize(
    ("figure", "names"),
    [
        ("map", HOSTILE),
        ("dynamics", HOSTILE),
        ("comparison", HOSTILE.values()),
        ("scenarios", [r"_$\bad$", "@two"]),
    ],
)
def test_names_stay_text_in_figures(hostile, figure, names):
    assert set(names) <= texts_in(hostile.results.folder / "figures" / f"{figure}.svg")


def test_names_stay_text_in_csv(hostile):
    cells = set()
    for path in (hostile.results.folder / "tables").iterdir():
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells.update(cell for row in csv.reader(file) for cell in row)
    assert {"'=1+1", "'=2+2", "'@two", "a|b", "$x$"} <= cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_the_same_tables_give_the_same_bytes(hostile):
    folder = hostile.results.folder
    files = [folder / name for name in ("report.html", "report.md", "figures/map.svg")]
    before = [file.read_bytes() for file in files]
    with house_style():
        for name, figure in maps.figures(hostile):
            save_figure(figure, folder / "figures" / name)
    write_report(hostile, TITLE, "<img src=x>")
    assert [file.read_bytes() for file in files] == before


def test_one_district_with_no_infections_for_a_few_days_has_a_report(tmp_path):
    write_districts(tmp_path, {"Town": "All"}, coordinates=None)
    nothing = {"only": lambda dates, _: np.zeros(len(dates))}
    write_runs(tmp_path, nothing, time={"start": "2020-12-25", "days": 10})
    context = summarised(tmp_path)
    draw_figures(context)
    write_report(context, "Synthetic")
    assert {file.stem for file in (tmp_path / "figures").iterdir()} == {"diagnostics", "dynamics"}
    assert not re.search(
        r"\b(nan|inf|None)\b", (tmp_path / "report.md").read_text(encoding="utf-8")
    )


def test_logarithmic_axes_have_plain_labels(tmp_path):
    with house_style():
        figure, (panel,) = new_figure()
        panel.semilogy([1, 1000])
        save_figure(figure, tmp_path / "log")
    assert "1,000" in texts_in(tmp_path / "log.svg")


def mapped(folder):
    _, (panel,) = new_figure()
    draw_district_map(panel, Results(folder), pd.Series({"Ash": 1, "Birch": 9}), "Cases")
    return panel


def test_polygons_make_a_choropleth_with_the_rest_in_outline(tmp_path):
    squares = [shapely.box(x, 20, x + 1, 21) for x in range(4)]
    names = {"district": ["Ash", "Birch", "Cedar", "Elm"]}
    gpd.GeoDataFrame(names, geometry=squares, crs=4326).to_file(tmp_path / "synthetic.geojson")
    write_districts(tmp_path, coordinates=None, boundaries=tmp_path / "synthetic.geojson")
    outline, filled, points = mapped(tmp_path).collections
    assert (len(outline.get_paths()), len(filled.get_paths()), len(points.get_offsets())) == (
        1,
        3,
        0,
    )
    ash, birch, without_value = filled.get_facecolors()
    np.testing.assert_allclose([ash, birch], colormaps[HEAT]([1 / 3, 1.0]))
    assert np.ptp(without_value[:3]) < 0.05


@pytest.mark.parametrize(
    ("coordinates", "unit"), [(("lon", "lat"), "Longitude"), (("x_km", "y_km"), "km")]
)
def test_without_polygons_points_are_sized(tmp_path, coordinates, unit):
    write_districts(tmp_path, coordinates=coordinates)
    panel = mapped(tmp_path)
    points = panel.collections[-1]
    size_at = dict(zip(points.get_offsets()[:, 0], points.get_sizes(), strict=True))
    assert size_at[11] > size_at[10] > size_at[12]
    assert panel.get_xlabel() == unit
    assert (panel.get_aspect() == 1) == (unit == "km")
