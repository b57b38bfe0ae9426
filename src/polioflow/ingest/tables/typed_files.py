"""Workbooks and Parquet files, whose cells come with types."""

import re
import zipfile
import zlib
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from polioflow.errors import InputError
from polioflow.ingest import limits
from polioflow.ingest.prose import listed, quoted
from polioflow.ingest.spelling import name_key
from polioflow.ingest.tables.grid import Grid, cell_text, cells_from_rows, tidy

# The last two are what zipfile raises for an encrypted member and an unknown compression.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError)
_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Z]+)(\d{1,12})["'][^<>]*(?<!/)>""")


def read_workbook_grid(path: Path, sheet_name: str | None) -> Grid:
    try:
        if zipfile.is_zipfile(path) and limits.first_bytes(path).startswith(b"PK"):
            _check_xlsx(path)
        # Given a file object, calamine goes by the content and not by the suffix.
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
            sheet = _choose_sheet(path, workbook, sheet_name)
            rows = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or []
    except (CalamineError, *ZIP_ERRORS) as error:
        raise InputError(
            f"{path}: the workbook is damaged or protected by a password ({error})"
        ) from None
    for (top, left), (bottom, _) in merged:
        # A label merged over several rows holds for each. A count would be multiplied.
        if top < len(rows) and left < len(rows[top]) and _is_label(rows[top][left]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    cells = cells_from_rows(path, ([cell_text(value) for value in row] for row in rows))
    return Grid(cells.set_axis(cells.index + 1), "a workbook", sheet=sheet.name)


def _is_label(value: object) -> bool:
    return bool(re.search(r"[^\d\s.,~%]|^(19|20)\d\d$", cell_text(value)))


def _check_xlsx(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        limits.check_archive(path, archive)
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{path}: is an archive but no xlsx workbook; save it as xlsx or CSV")
        for name in archive.namelist():
            if name.startswith("xl/") and name.endswith(".xml"):
                limits.check_shape(path, *_extent(archive, name))


def _extent(archive: zipfile.ZipFile, member: str) -> tuple[int, int]:
    """Rows and columns up to the farthest cell, all of which calamine would allocate."""
    rows, letters, tail = 0, {b""}, b""
    with archive.open(member) as xml:
        while block := xml.read(1 << 22):
            if references := _FILLED_CELL.findall(tail + block):
                columns, numbers = zip(*references, strict=True)
                letters.update(columns)
                rows = max(rows, *map(int, set(numbers)))
            tail = block[-200:]
    last = max(letters, key=lambda each: (len(each), each))[:8]
    return rows, sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))


def _choose_sheet(path: Path, workbook: CalamineWorkbook, wanted: str | None) -> CalamineSheet:
    names = workbook.sheet_names
    choices = listed(map(quoted, names), most=40)
    if wanted is not None:
        found = (
            [wanted] if wanted in names else [n for n in names if name_key(n) == name_key(wanted)]
        )
        if len(found) != 1:
            raise InputError(f"{path}: has no sheet {quoted(wanted)}; its sheets are {choices}")
        return workbook.get_sheet_by_name(found[0])
    visible = [s.name for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    filled = [sheet for sheet in map(workbook.get_sheet_by_name, visible) if sheet.height]
    tables = [sheet for sheet in filled if sheet.height > 1 and sheet.width > 1] or filled
    if not tables:
        raise InputError(f"{path}: the workbook is empty")
    if len(tables) > 1:
        raise InputError(f"{path}: has the sheets {choices}; choose one with `sheet`")
    return tables[0]


def open_parquet(path: Path, label: Path) -> pq.ParquetFile:
    file = pq.ParquetFile(path)
    meta = file.metadata
    limits.check_shape(label, meta.num_rows, meta.num_columns)
    unpacked = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
    limits.check_limit(label, unpacked, limits.MOST_UNPACKED_BYTES, "bytes when unpacked")
    return file


def read_parquet_grid(path: Path) -> Grid:
    try:
        with open_parquet(path, label=path) as file:
            table = file.read()
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path}: the Parquet file is damaged ({error})") from None
    kept = [
        (name, column)
        for name, column in zip(table.column_names, table.columns, strict=True)
        if name != "geometry"
        and not name.startswith("__index_level_")
        and not pa.types.is_nested(column.type)
    ]
    cells = pd.DataFrame({position: _as_text(column) for position, (_, column) in enumerate(kept)})
    return Grid(cells.set_axis(cells.index + 1), "Parquet", headers=[name for name, _ in kept])


def _as_text(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return tidy(column.fill_null(""))
    if pa.types.is_decimal(column.type) or pa.types.is_float32(column.type):
        column = column.cast(pa.string()).cast(pa.float64())  # Keeps 0.55 from gaining digits.
    encoded = column.combine_chunks().dictionary_encode(null_encoding="encode")
    texts = pa.array(map(cell_text, encoded.dictionary.to_pylist()), pa.string())
    return tidy(texts.take(encoded.indices))
