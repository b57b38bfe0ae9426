"""A synthetic table, written in any of the forms that people use, reads back equal."""

import csv
import io
from collections import Counter
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from ingest.support import cases, study

from polioflow.study.sources import TableSource

ODD_NAMES = ["<script>alert(1)</script>", "=1+1", "a|b", "$x$", 'Say "no"', "A; B, C", "Dír", "NA"]
SPELLINGS = {
    "Bannu": ["Bannu", "BANNU", "Bannu District"],
    "Dera Ismail Khan": ["Dera Ismail Khan", "D.I. Khan", "DIKHAN"],
    "North Waziristan": ["North Waziristan", "N. Waziristan Agency"],
    "Killa Abdullah": ["Killa Abdullah", "Qilla Abdullah"],
}
examples = settings(
    max_examples=25, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


@dataclass
class Form:
    format: str
    encoding: str
    separator: str
    line_end: str
    decimal: str
    grouped: bool
    percent: bool
    dashes: bool
    decorated: bool
    header_case: str

    def number(self, value, is_share=False):
        if self.format in ("xlsx", "xls", "parquet") and not self.percent:
            return value
        if value is None or (value == 0 and self.dashes):
            return "" if value is None else "–"
        text = f"{value * 100:.1f}%" if is_share and self.percent else f"{value:,}"
        group = {".": ",", ",": "."}[self.decimal] if self.grouped else ""
        return text.translate({ord(","): group, ord("."): self.decimal})

    def write(self, headers, rows):
        headers = [getattr(str(header), self.header_case)() for header in headers]
        grid = [headers, *rows]
        if self.decorated:
            grid = [
                ["Synthetic figures"],
                [],
                headers,
                rows[0],
                [],
                *rows[1:],
                [],
                ["Source: none"],
            ]
        path = Path(f"table.{self.format}")
        if self.format == "parquet":
            frame = pd.DataFrame(rows, columns=headers)
            mixed = [name for name in frame if frame[name].dtype == object]
            frame.astype(dict.fromkeys(mixed, "str")).to_parquet(path)
        elif self.format == "csv":
            text = io.StringIO()
            csv.writer(text, delimiter=self.separator, lineterminator=self.line_end).writerows(grid)
            path.write_bytes(text.getvalue().encode(self.encoding))
        else:
            write_workbook(path, grid)
        # A lone 1.234 cannot be told from 1,234, so its writer has to say.
        return TableSource(path=str(path), decimal=self.decimal if self.grouped else None)


def write_workbook(path, grid):
    book = xlwt.Workbook() if path.suffix == ".xls" else openpyxl.Workbook()
    sheet = book.add_sheet("Data") if path.suffix == ".xls" else book.active
    for row, values in enumerate(grid):
        for column, value in enumerate(values):
            if path.suffix == ".xls":
                sheet.write(row, column, value)
            elif (cell := sheet.cell(row + 1, column + 1, value)).data_type == "f":
                cell.data_type = "s"
    book.save(path)


forms = st.builds(
    Form,
    format=st.sampled_from(["csv", "csv", "csv", "xlsx", "xls", "parquet"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    decimal=st.sampled_from(".,"),
    header_case=st.sampled_from(["lower", "upper", "title"]),
)


@examples
@given(
    form=forms, names=st.lists(st.sampled_from(ODD_NAMES), min_size=1, unique=True), data=st.data()
)
def test_district_table_reads_back_equal(form, names, data):
    rows = [
        (
            name,
            data.draw(st.integers(1, 30_000_000)),
            30.25 + number,
            data.draw(st.integers(-17999, 17999)) / 100,
            data.draw(st.integers(0, 1000)) / 1000,
        )
        for number, name in enumerate(names)
    ]
    headers = ["district", "population", "lat", "lon", "ri_coverage"]
    written = [
        [
            name,
            *map(form.number, (people, lat)),
            form.number(lon) if lon else 0,
            form.number(share, True),
        ]
        for name, people, lat, lon, share in rows
    ]
    found = study(form.write(headers, written))
    assert list(found[headers].itertuples(index=False, name=None)) == sorted(rows)


@examples
@given(
    form=forms,
    layout=st.sampled_from(["long", "years across", "places across"]),
    with_totals=st.booleans(),
    data=st.data(),
)
def test_case_table_reads_back_equal(form, layout, with_totals, data):
    years = [2019, 2020, 2021]
    counts = st.none() | st.integers(0, 3) | st.integers(0, 2_000_000)
    truth = {(name, year): data.draw(counts) for name in SPELLINGS for year in years}
    truth["Bannu", 2019] = 7
    spelt = {name: data.draw(st.sampled_from(options)) for name, options in SPELLINGS.items()}
    spelt |= {"Total": "Total"} if with_totals else {}
    columns = years + ["Total"] * with_totals

    def cell(name, year):
        parts = [n for (d, y), n in truth.items() if name in (d, "Total") and year in (y, "Total")]
        return form.number(sum(filter(None, parts)) if "Total" in (name, year) else parts[0])

    if layout == "long":
        headers = ["year", "district", "cases"]
        rows = [[year, spelt[name], cell(name, year)] for year in years for name in spelt]
    elif layout == "years across":
        headers = ["district", *columns]
        rows = [[spelt[name], *(cell(name, year) for year in columns)] for name in spelt]
    else:
        headers = ["year", *spelt.values()]
        rows = [[year, *(cell(name, year) for name in spelt)] for year in columns]
    found = cases(form.write(headers, rows)).at("district", zeros=True)
    assert {key: found.get(key) for key in truth} == truth


@examples
@given(
    form=forms,
    pattern=st.sampled_from(
        ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y"]
    ),
    onsets=st.lists(
        st.tuples(st.sampled_from(list(SPELLINGS)), st.dates(date(2023, 11, 1), date(2024, 3, 1)))
    ),
)
def test_line_list_reads_back_equal(form, pattern, onsets):
    onsets = [*onsets, ("Bannu", date(2024, 1, 25))]  # One date that shows the order.
    rows = [[name, day.strftime(pattern)] for name, day in onsets]
    series = cases(form.write(["district", "date of onset"], rows)).series.query("cases > 0")
    found = {(row.district, row.start.date()): row.cases for row in series.itertuples()}
    assert found == Counter(onsets)
