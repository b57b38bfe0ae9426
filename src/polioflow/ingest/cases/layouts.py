"""Tell a case table's layout from its headers, and take its entries accordingly."""

import pandas as pd

from polioflow.ingest.cases.entries import ALL_TIME, Entries, column_entries, place_in
from polioflow.ingest.cases.line_list import read_line_list
from polioflow.ingest.cases.timing import TIME_ROLES, regular_periods, row_periods, time_columns
from polioflow.ingest.names import LEVELS
from polioflow.ingest.place_columns import PLACE_ROLES, PlaceColumns
from polioflow.ingest.prose import quoted
from polioflow.ingest.spelling import total_scope
from polioflow.ingest.tables.numbers import COUNT, read_numbers
from polioflow.ingest.tables.periods import MONTHS, Period, period_headers
from polioflow.ingest.tables.roles import is_remark
from polioflow.ingest.tables.table import Table

CASE_ROLES = (*PLACE_ROLES, *TIME_ROLES, "cases", "case_id", "virus", "level")


def read_entries(table: Table, columns: PlaceColumns) -> Entries:
    table.require_one_value(table.find("virus"), "kinds of case")
    time = time_columns(table)
    if not time and "cases" not in table.source.columns and (across := period_headers(table)):
        return _periods_across(table, columns, across)
    months = {h: MONTHS[h.lower()] for h in table.unused() if h.lower() in MONTHS}
    if len(months) > 1 and list(time) == ["year"]:
        return _months_across(table, columns, time["year"], months)
    if not time and table.headers[0] == "column 1" and "column 1" not in table.used:
        time = {"date": "column 1"}
    if not time:
        table.fail_for_lack_of("year")
    if (
        not columns.exist
        and "cases" not in table.source.columns
        and _has_places_across(table, columns)
    ):
        return _places_across(table, row_periods(table, time))
    cases = table.find("cases")
    # Some line lists have a column of ones, for pivot tables to add up.
    if cases is None or ("onset" in time and (table.text(cases) == "1").all()):
        return read_line_list(table, columns, time, cases)
    frame = column_entries(table, columns, cases, row_periods(table, time))
    return Entries(frame, f"cases from column {quoted(cases)}")


def _total_columns(table: Table) -> list[str]:
    return [h for h in table.unused() if total_scope(h) is not None or h.lower() == "all"]


def _periods_across(table: Table, columns: PlaceColumns, across: dict[str, Period]) -> Entries:
    if not columns.exist and len(table.cells) > 1:
        columns.check_country()
        table.fail_for_lack_of("district")
    regular = regular_periods(table, set(across.values()), "")
    periods = {header: regular[period] for header, period in across.items()}
    periods |= dict.fromkeys(_total_columns(table), ALL_TIME)
    frames = [column_entries(table, columns, header, period) for header, period in periods.items()]
    return Entries(pd.concat(frames, ignore_index=True), "cases with periods across")


def _months_across(
    table: Table, columns: PlaceColumns, year_column: str, months: dict[str, int]
) -> Entries:
    years = row_periods(table, {"year": year_column})
    summed = years.map(lambda year: year == ALL_TIME)
    frames = []
    for header, month in months.items():
        periods = years.map(lambda y, m=month: y and Period.month(y.start.year, m))
        frame = column_entries(table, columns, header, periods)
        parts = frame["cases"][~summed].sum()
        if summed.sum() == 1 and (stated := frame["cases"][summed].sum()) != parts:
            cause = f"the total is {stated:,.0f}, but its parts add up to {parts:,.0f}"
            table.complain_where(summed, header, cause)
        frames.append(frame[~summed])
    parts = pd.concat(frames)["cases"].groupby(level=0).sum()
    for header in _total_columns(table):
        stated = read_numbers(table, header, COUNT)[~summed].dropna()
        wrong = stated != parts[stated.index]
        table.complain_where(wrong, header, "the total is not the sum of the months")
    return Entries(pd.concat(frames, ignore_index=True), "cases with months across")


def _has_places_across(table: Table, columns: PlaceColumns) -> bool:
    return any(columns.places.find(place_in(header), *LEVELS) for header in table.unused())


def _places_across(table: Table, periods: pd.Series) -> Entries:
    row_numbers = ("column 1", "Unnamed: 0")  # As pandas and R write them.
    headers = [h for h in table.unused() if not is_remark(h) and h not in row_numbers]
    frames = [column_entries(table, None, header, periods) for header in headers]
    return Entries(
        pd.concat(frames, ignore_index=True), "cases with places across", places_across=True
    )
