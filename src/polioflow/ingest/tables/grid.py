"""A file's cells as text, before anything is known about headers or meaning."""

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from polioflow.ingest.limits import check_shape

# Fewer than the 700 new objects that start Python's garbage collector.
_ROWS_AT_A_TIME = 500
_ROW = pa.large_list(pa.large_string())
_INVISIBLE = "[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\x1a]"


@dataclass(frozen=True)
class Grid:
    cells: pd.DataFrame
    """Trimmed text, blank where empty, indexed by the row number that the user sees."""
    format: str
    sheet: str | None = None
    headers: list[str] | None = None
    """Where the format keeps them apart from the rows."""
    separator: str | None = None
    row_lengths: "pd.Series | None" = None
    """How many cells each row of a text file has, blank ones included."""


def cell_text(value: object) -> str:
    """A typed cell as text that reads back as the same value under any decimal mark."""
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        text = repr(value)
        return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return str(value)


def tidy(column: pa.Array | pa.ChunkedArray) -> pd.Series:
    if not pc.all(pc.ascii_is_printable(column)).as_py():
        column = pc.replace_substring_regex(column, _INVISIBLE, "")
        column = pc.replace_substring_regex(column, r"[\p{Zs}\t]", " ")
        # Arrow's own normalisation leaves accents decomposed.
        return pc.utf8_trim_whitespace(column).to_pandas().astype("str").str.normalize("NFC")
    return pc.utf8_trim_whitespace(column).to_pandas().astype("str")


def cells_from_rows(file: object, rows: Iterable[Sequence[str]]) -> pd.DataFrame:
    """Rows of any length as columns, a block at a time to keep few Python strings alive."""
    blocks: list[pa.Array] = []
    height = width = 0
    remaining = iter(rows)
    while block := list(islice(remaining, _ROWS_AT_A_TIME)):
        height, width = height + len(block), max(width, *map(len, block))
        check_shape(file, height, width)
        blocks.append(pa.array(block, _ROW))
    lists = pa.chunked_array(blocks, _ROW).combine_chunks()
    starts, lengths = lists.offsets.to_numpy()[:-1], lists.value_lengths().to_numpy()
    columns = {}
    for position in range(width):
        places = pa.array(starts + position, mask=lengths <= position)
        columns[position] = tidy(lists.values.take(places).fill_null(""))
    return pd.DataFrame(columns, index=pd.RangeIndex(height))
