"""Turn a case table of any layout into entries: one for each figure, or each case of a line list."""

import calendar
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

import pandas as pd

from polioflow.ingest.journal import counted, listed, quoted
from polioflow.ingest.place_columns import PLACE_ROLES, PlaceColumns
from polioflow.ingest.spelling import total_scope
from polioflow.ingest.tables.numbers import COUNT, read_numbers, share_of_numbers
from polioflow.ingest.tables.periods import MONTHS, Period, period_headers, read_periods
from polioflow.ingest.tables.table import CellError, Table

_TIME_ROLES = ("onset", "date", "year", "month", "week", "day")
CASE_ROLES = (*PLACE_ROLES, *_TIME_ROLES, "cases", "case_id", "virus", "level")
ALL_TIME = Period(pd.Timestamp("1800-01-01").date(), 0)
"""The period of a total over time."""


@dataclass(frozen=True)
class Entries:
    frame: pd.DataFrame
    """row, column, name, province (both as written), period (None if refused) and cases."""
    layout: str
    is_line_list: bool = False
    places_across: bool = False


def read_entries(table: Table, columns: PlaceColumns) -> Entries:
    table.require_one_value(table.find("virus"), "kinds of case")
    time = {role: column for role in _TIME_ROLES if (column := table.find(role))}
    across = period_headers(table)
    if across and not time and "cases" not in table.source.columns:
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
        return _places_across(table, _row_periods(table, time))
    if cases := table.find("cases"):
        if not table.find("case_id") or "onset" not in time:
            frame = _entries(table, columns, cases, _row_periods(table, time))
            return Entries(frame, f"cases from column {quoted(cases)}")
    return _line_list(table, columns, time, cases)


def _entries(
    table: Table, columns: PlaceColumns | None, column: str | None, periods: pd.Series | Period
) -> pd.DataFrame:
    index = table.cells.index
    if isinstance(periods, Period):
        periods = pd.Series([periods] * len(index), index, dtype=object)
    frame = {
        "row": index,
        "column": column or "",
        "name": table.text(columns.district) if columns else column,
        "province": table.text(columns.province if columns else None),
        "period": periods,
        "cases": read_numbers(table, column, COUNT) if column else 1.0,
    }
    return pd.DataFrame(frame, index)


def _total_columns(table: Table) -> list[str]:
    return [h for h in table.unused() if total_scope(h) is not None or h.lower() == "all"]


def _periods_across(table: Table, columns: PlaceColumns, across: dict[str, Period]) -> Entries:
    if not columns.exist and table.headers[0] in table.unused() and table.headers[0] not in across:
        if len(table.cells) > 1:
            table.fail_for_lack_of("district")
    regular = _regular_periods(table, set(across.values()), "")
    periods = {header: regular[period] for header, period in across.items()}
    periods |= dict.fromkeys(_total_columns(table), ALL_TIME)
    frames = [_entries(table, columns, header, period) for header, period in periods.items()]
    return Entries(pd.concat(frames, ignore_index=True), "cases with periods across")


def _months_across(
    table: Table, columns: PlaceColumns, year_column: str, months: dict[str, int]
) -> Entries:
    years = _row_periods(table, {"year": year_column})
    summed = years.map(lambda year: year == ALL_TIME)
    frames = []
    for header, month in months.items():
        periods = years.map(lambda y, m=month: y and Period.month(y.start.year, m))
        frame = _entries(table, columns, header, periods)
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
    try:
        return any(
            columns.places.find(h, "district", "province", "national") for h in table.unused()
        )
    except CellError:
        return True


def _places_across(table: Table, periods: pd.Series) -> Entries:
    def is_remark(header: str) -> bool:
        cells = table.cells[header]
        numbered = header in ("column 1", "Unnamed: 0")
        return (
            numbered
            or header.lower().rstrip("s") in ("note", "remark", "comment", "source")
            or ((cells == "").all() and header.startswith("column "))
        )

    headers = [header for header in table.unused() if not is_remark(header)]
    frames = [_entries(table, None, header, periods) for header in headers]
    return Entries(
        pd.concat(frames, ignore_index=True), "cases with places across", places_across=True
    )


def _line_list(
    table: Table, columns: PlaceColumns, time: dict[str, str], cases: str | None
) -> Entries:
    case_id = table.find("case_id")
    figures = [
        h for h in table.unused() if share_of_numbers(table.cells[h]) > 0.5 and h != "column 1"
    ]
    says_so = "onset" in time or "case_id" in table.source.columns
    numbered = case_id is not None and case_id.lower() != "id"
    if not (says_so or numbered) and (figures or not time.keys() & {"date", "day"}):
        table.fail(
            "found no column for the cases; name it with `columns: {cases: HEADER}`, or, if each "
            f"row is one case, its date with `columns: {{onset: HEADER}}`; {table.describe_headers()}"
        )
    if cases is None and (
        counts := [h for h in figures if "cases" in h.lower() or "count" in h.lower().split("_")]
    ):
        table.fail(
            f"{listed(map(quoted, counts))} may hold counts; choose with `columns: {{cases: HEADER}}`"
        )
    _drop_case_total(table)
    dated = time.get("onset") or time.get("date")
    periods = read_periods(table, table.text(dated)) if dated else _row_periods(table, time)
    frame = _entries(table, columns, cases, periods)
    if case_id:
        frame = _without_repeated_cases(table, frame, case_id)
    return Entries(frame, "a line list, with one row for each case", is_line_list=True)


def _drop_case_total(table: Table) -> None:
    *_, (row, *cells) = table.cells.tail(1).itertuples()
    label, *rest = [cell for cell in cells if cell]
    if total_scope(label) == "":
        table.cells = table.cells.iloc[:-1]
        if rest and rest[0].replace(",", "") != str(len(table.cells)):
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


def _row_periods(table: Table, time: dict[str, str]) -> pd.Series:
    """Each row's period, from one column or from a year with a month, week or day."""
    role = next(role for role in ("onset", "date", "week", "month", "year", "day") if role in time)
    cells = table.text(time[role])
    totals = cells.isin([text for text in cells.unique() if total_scope(text) is not None])
    if "year" in time and role in ("week", "month"):
        years = table.text(time["year"]).str.replace(r"\.0+$", "", regex=True)
        # A year's subtotal stands in the month column, and is a figure for that year.
        bare = cells.str.fullmatch(r"(?i)w?\d{1,2}(\.0+)?|[a-z]{3,9}") & ~totals
        parts = cells.str.replace(r"(?i)^w(?=\d)|\.0+$", "", regex=True)
        joined = years + ("-W" if role == "week" else "-") + parts
        if role == "month" and "day" in time:
            joined += "-" + table.text(time["day"])
        cells = cells.mask(bare, joined).mask(totals | (cells == ""), years).rename(time[role])
        totals = cells.isin([text for text in cells.unique() if total_scope(text) is not None])
    # A grand total carries its label in some other column, and no date.
    for row in cells.index[cells == ""][:1000]:
        totals[row] = any(total_scope(cell) is not None for cell in table.cells.loc[row])
    periods = read_periods(table, cells[~totals])
    regular = _regular_periods(table, set(periods.dropna()), time[role], role)
    summed = pd.Series([ALL_TIME] * totals.sum(), cells.index[totals], dtype=object)
    return pd.concat([periods.map(regular.get), summed]).reindex(cells.index)


def _regular_periods(
    table: Table, periods: set[Period], header: str, role: str = "date"
) -> dict[Period, Period]:
    """Counts dated at even steps are for years, months or weeks, and not for single days."""
    dates = sorted(period.start for period in periods if period.days == 1)
    several = len(dates) > 1
    steps = {(later - earlier).days for earlier, later in pairwise(dates)}
    month_ends = all(d.day == calendar.monthrange(d.year, d.month)[1] for d in dates)
    new_years = {(d.month, d.day) for d in dates} in ({(1, 1)}, {(12, 31)})
    if role == "year" or (several and new_years and role == "date"):
        unit, widened = "year", [Period.year(d.year) for d in dates]
    elif (
        role == "month"
        and len({(d.year, d.month) for d in dates}) == len(dates)
        or (several and (month_ends or all(d.day == 1 for d in dates)))
    ):
        unit, widened = "month", [Period.month(d.year, d.month) for d in dates]
    elif role == "week" or (len(dates) > 2 and 7 in steps and all(s % 7 == 0 for s in steps)):
        back = timedelta(6 if "end" in header.lower() else 0)
        unit, widened = "week", [Period(d - back, 7) for d in dates]
    else:
        unit, widened = "day", [Period(d, 1) for d in dates]
    if dates and unit != "day":
        table.note("matched", f"Took each date to stand for a {unit}: {dates[0]} for {widened[0]}.")
    return {p: p for p in periods} | {Period(d, 1): w for d, w in zip(dates, widened, strict=True)}
