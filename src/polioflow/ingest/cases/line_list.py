"""Case tables with one row for each case."""

import re
from operator import attrgetter

import pandas as pd

from polioflow.ingest.cases.entries import Entries, column_entries
from polioflow.ingest.cases.timing import row_periods
from polioflow.ingest.place_columns import PlaceColumns
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.spelling import total_scope
from polioflow.ingest.tables.numbers import share_of_numbers
from polioflow.ingest.tables.periods import read_periods
from polioflow.ingest.tables.table import Table

_ABOUT_A_PERSON = re.compile(r"(?<![a-z])(age|lat|lon|dose)", re.IGNORECASE)
_ABOUT_A_COUNT = re.compile(r"(?<![a-z])(cases|count)(?![a-z])", re.IGNORECASE)


def read_line_list(
    table: Table, columns: PlaceColumns, time: dict[str, str], cases: str | None
) -> Entries:
    case_id = table.find("case_id")
    _check_rows_are_cases(table, time, case_id)
    _drop_case_total(table)
    dated = time.get("onset") or time.get("date")
    periods = read_periods(table, table.text(dated)) if dated else row_periods(table, time)
    # A case dated only by its year would pass for that year's total.
    days = periods.dropna().map(attrgetter("days")).astype("int64")
    table.complain_where(days > 2 * days.min(), dated, "is less exact than the other dates")
    frame = column_entries(table, columns, cases, periods)
    if case_id:
        frame = _without_repeated_cases(table, frame, case_id)
    return Entries(frame, "a line list, with one row for each case", is_line_list=True)


def _check_rows_are_cases(table: Table, time: dict[str, str], case_id: str | None) -> None:
    """A table of counts under an unknown header must not pass for a list of single cases."""
    figures = [
        header
        for header in table.unused()
        if header != "column 1"
        and not _ABOUT_A_PERSON.search(header)
        and share_of_numbers(table.cells[header]) > 0.5
    ]
    numbered = "case_id" in table.source.columns or (case_id or "id").lower() != "id"
    if "onset" not in time and not numbered and (figures or not time.keys() & {"date", "day"}):
        table.fail(
            "found no column for the cases; name it with `columns: {cases: HEADER}`, or, if each "
            "row is one case, its date with `columns: {onset: HEADER}`; "
            f"{table.describe_headers()}"
        )
    if counts := list(filter(_ABOUT_A_COUNT.search, figures)):
        table.fail(
            f"{listed(map(quoted, counts))} may hold counts; "
            "choose with `columns: {cases: HEADER}`"
        )


def _drop_case_total(table: Table) -> None:
    *_, (row, *cells) = table.cells.tail(1).itertuples()
    label, *rest = [cell for cell in cells if cell]
    if total_scope(label) == "":
        table.cells = table.cells.iloc[:-1]
        if rest and str(len(table.cells)) not in (cell.replace(",", "") for cell in rest):
            table.complain(
                [row], None, f"the total is {rest[0]}, but {len(table.cells):,} cases are listed"
            )


def _without_repeated_cases(table: Table, frame: pd.DataFrame, column: str) -> pd.DataFrame:
    ids = table.text(column)
    shared = frame.assign(id=ids)[ids.duplicated(keep=False) & (ids != "")]
    repeats = shared.duplicated(["id", "name", "province", "period"])
    distinct = shared[~repeats]
    for case, rows in distinct[distinct.duplicated("id", keep=False)].groupby("id")["row"]:
        table.complain(rows, column, f"case {quoted(case)} has different places or dates")
    if repeats.any():
        table.note(
            "warning", f"Left out {counted(repeats.sum(), 'row')} that repeat a case's {column}."
        )
    return frame.drop(index=shared.index[repeats])
