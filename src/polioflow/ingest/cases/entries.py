"""A case table's entries: one for each figure, or for each case of a line list."""

import re
from dataclasses import dataclass
from datetime import date

import pandas as pd

from polioflow.ingest.place_columns import PlaceColumns
from polioflow.ingest.tables.numbers import COUNT, read_numbers
from polioflow.ingest.tables.periods import Period
from polioflow.ingest.tables.table import Table

ALL_TIME = Period(date.min, 0)
"""The period of a total over time."""


@dataclass(frozen=True)
class Entries:
    frame: pd.DataFrame
    """row, column, name, province (both as written), period (None if refused) and cases."""
    layout: str
    is_line_list: bool = False
    places_across: bool = False


def place_in(header: str) -> str:
    return re.sub(r"[ _]\(?cases\)?$", "", header, flags=re.IGNORECASE)


def column_entries(
    table: Table, columns: PlaceColumns | None, column: str | None, periods: pd.Series | Period
) -> pd.DataFrame:
    """Without place columns, the header names the place. Without a column, a row is one case."""
    index = table.cells.index
    if isinstance(periods, Period):
        periods = pd.Series([periods] * len(index), index, dtype=object)
    frame = {
        "row": index,
        "column": column or "",
        "name": table.text(columns.district) if columns else place_in(column or ""),
        "province": table.text(columns.province if columns else None),
        "period": periods,
        "cases": read_numbers(table, column, COUNT) if column else 1.0,
    }
    return pd.DataFrame(frame, index)
