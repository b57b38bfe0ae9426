"""Find the table in a file: below its titles, above its footnotes, and through its filter."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.journal import Journal
from polioflow.ingest.limits import first_bytes
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.spelling import header_key, name_key, suggestion
from polioflow.ingest.tables.grid import Grid
from polioflow.ingest.tables.roles import headers_for
from polioflow.ingest.tables.table import Table, rows_named
from polioflow.ingest.tables.text_files import read_text_grid
from polioflow.ingest.tables.typed_files import read_parquet_grid, read_workbook_grid
from polioflow.study.sources import TableSource

_ROWS_SEARCHED_FOR_HEADERS = 40
_FIGURE = re.compile(r"(?!(19|20)\d\d(-\d\d)?$)\d[\d.,/-]*")
_NOTE = re.compile(
    r"[*†‡#¹²³©]|//|\[\w\]|\(\w+ rows?\)|(data )?(sources?|notes?|footnotes?|as of|n\.b)\b"
    r"|(last )?(updated|generated|exported|printed)\b|end of |page \d",
    re.IGNORECASE,
)


def read_table(source: TableSource, roles: Sequence[str], journal: Journal) -> Table:
    """Read any supported file. `roles` are the kinds of column that the caller understands."""
    if unknown := sorted(set(source.columns) - set(roles)):
        raise InputError(
            f"{source.path}: `columns` has no role {listed(map(quoted, unknown))} for this kind "
            f"of table; the roles are {listed(roles, most=40)}"
        )
    grid = _read_grid(source, journal)
    filled = (grid.cells != "").sum(axis=1)
    if not filled.any():
        raise InputError(f"{source.path}: the file holds no table")
    header_row, headers = 0, grid.headers
    if headers is None:
        top = grid.cells.loc[filled.index[filled > 0][:_ROWS_SEARCHED_FOR_HEADERS]]
        header_row, headers = _find_headers(top, roles, source)
    body = grid.cells[(filled.index > header_row) & (filled > 0)]
    table = Table(source, grid, body, roles, journal)
    if titles := list(filled.index[(filled.index < header_row) & (filled > 0)]):
        table.note("set_aside", f"Skipped {rows_named(titles)}, above the headers.")
    _drop_remarks(table, filled, headers)
    _name_columns(table, grid, headers)
    _apply_filter(table)
    if table.cells.empty:
        table.fail(f"has no rows below its headers; {table.describe_headers()}")
    return table


def _read_grid(source: TableSource, journal: Journal) -> Grid:
    path = Path(source.path)
    start = first_bytes(path)
    journal.add_input(path)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook_grid(path, source.sheet)
    if source.sheet is not None:
        raise InputError(f"{path}: `sheet` is set, but the file is not a workbook")
    if start.startswith(b"PAR1"):
        return read_parquet_grid(path)
    return read_text_grid(path, source.encoding, journal)


def _find_headers(
    top: pd.DataFrame, roles: Sequence[str], source: TableSource
) -> tuple[int, list[str]]:
    """The row with the most known headers; failing that, the first as wide as the table."""
    rows = dict(zip(top.index, top.to_numpy().tolist(), strict=True))
    named = {header_key(name) for name in (*source.columns.values(), *source.filter)}
    width = {number: sum(map(bool, row)) for number, row in rows.items()}

    def known_headers(row: list[str]) -> int:
        words = [cell for cell in row[:100] if cell and not cell.endswith(":")]
        known = {header for role in roles for header in headers_for(role, words)}
        known |= {word for word in words if header_key(word) in named}
        years = [int(word) for word in words if re.fullmatch(r"(19|20)\d\d", word)]
        in_a_run = len(years) > 1 and max(years) - min(years) == len(years) - 1
        # Years across outweigh an upper row such as `District, Cases`.
        years_across = in_a_run and not row[0].isdigit() and not any(map(_FIGURE.fullmatch, row))
        return len(known) + years_across * (2 if row[0] else 3)

    widest = max(width.values())
    scores = {number: known_headers(row) for number, row in rows.items()}
    best = max(rows, key=lambda number: (scores[number], width[number]))
    first_wide = next(number for number in rows if width[number] >= max(widest * 0.6, widest - 3))
    if not scores[best] or width[best] == 1 < widest - 1:
        best = first_wide
    elif scores[first_wide] and first_wide < best and any(map(_FIGURE.fullmatch, rows[best])):
        best = first_wide  # A row of data, with cells such as "WPV1" that pass for headers.
    headers = rows[best]
    if width.get(best - 1, 0) > 1:  # Headers on two rows: the upper fills gaps in the lower.
        headers = [lower or upper for lower, upper in zip(headers, rows[best - 1], strict=True)]
    return best, headers


def _drop_remarks(table: Table, filled: pd.Series, headers: list[str]) -> None:
    """Drop comments, footnotes, repeated headers and HXL tags; keep whatever may be data."""
    cells = table.cells
    if cells.empty:
        return
    filled = filled.loc[cells.index]
    lead = next((position for position, header in enumerate(headers) if header), 0)
    repeated = cells[cells[lead] == headers[lead]]
    unwanted = list(repeated.index[(repeated == headers).all(axis=1)])
    if all(re.match(r"#[a-z]|$", cell) for cell in cells.iloc[0]):
        unwanted.append(cells.index[0])

    def words(number: int) -> list[str]:
        return [cell for cell in cells.loc[number] if cell]

    unwanted += list(cells.index[cells[0].str.startswith("# ") & (filled == 1)])
    for number in cells.index[:-50:-1]:
        if not _is_footnote(words(number), columns=sum(map(bool, headers))):
            break
        unwanted.append(number)
    for number in sorted(set(unwanted))[:10]:
        text = quoted(" ".join(words(number)))
        table.note("set_aside", f"Skipped row {number}, which holds no data: {text}.")
    table.cells = cells.drop(index=unwanted)


def _is_footnote(cells: list[str], columns: int) -> bool:
    first, *rest = cells
    marked = bool(_NOTE.match(first))
    if marked and ":" in first:  # "Source: WHO, 2024" may have been split at its comma.
        return True
    if len(cells) >= max(columns, 2) or any(re.search(r"\d", cell) for cell in rest):
        return False
    return marked or ": " in first or (columns > 1 and len(first.split()) >= 5)


def _name_columns(table: Table, grid: Grid, headers: list[str]) -> None:
    last_named = max((position for position, header in enumerate(headers) if header), default=0)
    names: dict[int, str] = {}
    for position, header in enumerate(headers):
        if header:
            names[position] = " ".join(header.split())
        elif (filled := table.cells[position] != "").any():
            if position > last_named and grid.separator:
                cause = f'more cells than headers; quote any cell that holds "{grid.separator}"'
                table.complain_where(filled, None, cause)
            else:
                names[position] = f"column {position + 1}"
    if twice := [name for name, count in Counter(names.values()).items() if count > 1]:
        table.fail(f"more than one column is headed {listed(map(quoted, twice))}")
    table.cells = table.cells[list(names)].set_axis(list(names.values()), axis=1)
    if grid.row_lengths is not None:
        short = grid.row_lengths.loc[table.cells.index] <= last_named
        if short.any():
            table.note(
                "warning",
                f"There are fewer cells than headers in {rows_named(short.index[short])}. "
                "The last ones were taken as blank.",
            )


def _apply_filter(table: Table) -> None:
    before = len(table.cells)
    conditions = []
    for name, wanted in table.source.filter.items():
        column = table.header(name, "filter")
        cells = table.text(column)
        present = {text: name_key(text) for text in cells.unique()}
        values = [wanted] if isinstance(wanted, str) else wanted
        keys = set(map(name_key, values))
        for value in values:
            if name_key(value) not in present.values():
                table.fail(
                    f"`filter` asks for {quoted(value)} in column {quoted(column)}, which no row "
                    f"has{suggestion(value, present)}"
                )
        table.drop(~cells.isin([text for text, key in present.items() if key in keys]))
        conditions.append(f"{column} is {' or '.join(values)}")
    if conditions:
        kept = f"{len(table.cells):,} of {counted(before, 'row')}"
        table.note("set_aside", f"Kept {kept}, where {listed(conditions)}.")
