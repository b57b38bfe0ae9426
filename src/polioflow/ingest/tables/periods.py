"""Dates, weeks, months and years as people write them."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

import pandas as pd

from polioflow.ingest.prose import quoted
from polioflow.ingest.spelling import FOOTNOTE_MARK
from polioflow.ingest.tables.table import CellError, Table

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_CLOCK = re.compile(
    r"[t ]\s*\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|[-+]\d\d:?\d{0,2})?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_YEAR, _NAME = r"(?P<year>\d{4})", r"(?P<month>[a-z]{3,9})"
_SHORT_YEAR, _DAY = r"(?P<year>\d{4}|\d\d)", r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(form.replace("_", "[-/., ]{1,3}"))
    for form in (
        rf"{_YEAR}(?:[.,]0+)?",
        rf"{_YEAR}_(?P<month>\d{{1,2}}|[a-z]{{3,9}})_{_DAY}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}(?:_)?{_NAME}(?:_)?{_SHORT_YEAR}",
        rf"{_NAME}_{_DAY}_{_YEAR}",
        rf"{_YEAR}[-/m ](?P<month>\d{{1,2}}|[a-z]{{3,9}})",
        rf"(?P<month>\d{{1,2}})[-/.]{_YEAR}",
        rf"{_NAME}_{_SHORT_YEAR}",
        rf"{_YEAR}[- ]?w(?P<week>\d{{1,2}})",
    )
]
_AROUND_A_PERIOD = re.compile(
    r"^(?:(?:wpv1?[ _]?)?cases?|wpv1?|year|yr|[xy])[ _]?(?=\d)|[ _]\(?cases\)?$|\s*\[YR\d+\]",
    re.IGNORECASE,
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


class Period(NamedTuple):
    start: date
    days: int

    @classmethod
    def year(cls, year: int) -> "Period":
        return cls(date(year, 1, 1), 365 + calendar.isleap(year))

    @classmethod
    def month(cls, year: int, month: int) -> "Period":
        return cls(date(year, month, 1), calendar.monthrange(year, month)[1])

    @property
    def is_year(self) -> bool:
        return self.days >= 365

    def __str__(self) -> str:
        if self.days == 7:
            return f"the week from {self.start}"
        return f"{self.start:{'%Y' if self.is_year else '%Y-%m' if self.days > 7 else '%Y-%m-%d'}}"


def _plain(text: str) -> str:
    text = FOOTNOTE_MARK.sub("", text[:100]).lower().lstrip("'")
    return _CLOCK.sub("", _WEEKDAY.sub("", text)).strip(" ,")


def parse_period(text: str, day_first: bool = True) -> Period:
    plain = _plain(text)
    if numeric := _DAY_AND_MONTH.fullmatch(plain):
        first, _, second, year = numeric.groups()
        day, month = (first, second) if day_first else (second, first)
        return _period({"year": year, "month": month, "day": day})
    for form in _FORMS:
        if match := form.fullmatch(plain):
            return _period(match.groupdict())
    raise CellError("is not a year, month or date, such as 2024, 2024-03 or 2024-03-15")


def _period(parts: dict[str, str]) -> Period:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900  # As POSIX does.
    if not 1900 <= year <= 2200:
        raise CellError("is not in the years 1900 to 2200")
    try:
        if "week" in parts:
            return Period(date.fromisocalendar(year, int(parts["week"]), 1), 7)
        if "month" not in parts:
            return Period.year(year)
        month = MONTHS.get(parts["month"]) or int(parts["month"])
        if "day" not in parts:
            return Period.month(year, month)
        return Period(date(year, month, int(parts["day"])), 1)
    except ValueError:
        raise CellError("is not in the calendar") from None


def _day_first(table: Table, texts: Iterable[str], column: str | None, rows: pd.Series) -> bool:
    """The order of day and month, as the settings or the column as a whole show it."""
    if table.source.date_order:
        return table.source.date_order == "day_first"
    examples: dict[str, str] = {}
    for text in texts:
        if match := _DAY_AND_MONTH.fullmatch(_plain(text)):
            first, second = int(match[1]), int(match[3])
            if len(match[4]) == 2:
                examples.setdefault("short year" if match[2] == "/" else "any order", text)
            if first != second and min(first, second) <= 12:
                order = "day" if first > 12 else "month" if second > 12 else "either"
                examples.setdefault(order, text)

    def complain(texts: list[str], cause: str) -> None:
        found = [rows.index[rows == text][0] for text in texts if (rows == text).any()]
        table.complain(found, column, cause)

    remedy = "set `date_order` to day_first or month_first, or write dates as 2024-03-15"
    if "day" in examples and "month" in examples:
        day, month = examples["day"], examples["month"]
        complain([day, month], f"{quoted(day)} has the day first, but {quoted(month)} the month")
    elif unclear := examples.get("any order"):
        complain([unclear], f"{quoted(unclear)} does not show which part is the year; {remedy}")
    elif "either" in examples and not examples.keys() & {"day", "month"}:
        text = examples["either"]
        complain(
            [text], f"no date shows whether {quoted(text)} has the day or the month first; {remedy}"
        )
    elif "short year" in examples:
        table.note(
            "warning", f"Took the last part of {quoted(examples['short year'])} as the year."
        )
    return "month" not in examples


def read_periods(table: Table, cells: pd.Series) -> pd.Series:
    """A Period for each cell, or None where it was refused."""
    # Times of day would make every cell of a long line list a distinct text to parse.
    cells = cells.str.replace(r"[T ]\d\d:\d\d:\d\d[-+.:\dZ]*$", "", regex=True)
    day_first = _day_first(table, cells.unique(), cells.name, cells)

    def parse(text: str) -> Period:
        if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
            table.note("warning", f"Read numbers in column {quoted(cells.name)} as Excel dates.")
            return Period(_SPREADSHEET_EPOCH + timedelta(int(text[:5])), 1)
        try:
            return parse_period(text, day_first)
        except CellError:
            if table.source.date_order or not _DAY_AND_MONTH.fullmatch(_plain(text)):
                raise
            # Valid the other way round: the mix of orders is already reported.
            return parse_period(text, not day_first)

    return table.parse(cells, parse)


def period_headers(table: Table) -> dict[str, Period]:
    """The unused columns that are headed by a period: `2024`, `cases_2024`, `Mar 2024`."""
    texts = {header: _AROUND_A_PERIOD.sub("", header) for header in table.unused()}
    day_first = _day_first(table, texts.values(), None, pd.Series([], dtype="str"))
    periods = {}
    for header, text in texts.items():
        try:
            periods[header] = parse_period(text, day_first)
        except CellError:
            if text[:1].isdigit() and "total" not in text.lower():
                table.complain([], header, "is headed by a number that is no year or date")
    return periods
