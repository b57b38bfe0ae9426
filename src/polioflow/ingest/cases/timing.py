"""The period that each row of a case table is for."""

import calendar
from datetime import timedelta
from itertools import pairwise

import pandas as pd

from polioflow.ingest.cases.entries import ALL_TIME
from polioflow.ingest.spelling import total_scope
from polioflow.ingest.tables.periods import Period, read_periods
from polioflow.ingest.tables.table import Table

TIME_ROLES = ("onset", "date", "year", "month", "week", "day")


def time_columns(table: Table) -> dict[str, str]:
    """The columns that date the rows. An onset date, or a choice in the settings, stands alone."""
    chosen = [role for role in TIME_ROLES if role in table.source.columns]
    if "date" in chosen and "onset" not in chosen:
        return {"date": table.require("date")}
    if ("onset" in chosen or not chosen) and (onset := table.find("onset")):
        return {"onset": onset}
    roles = TIME_ROLES[2:] if chosen else TIME_ROLES[1:]
    return {role: column for role in roles if (column := table.find(role))}


def row_periods(table: Table, time: dict[str, str]) -> pd.Series:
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
    if role == "date" and "year" in time:
        _check_years(table, periods.dropna(), time["year"])
    regular = regular_periods(table, set(periods.dropna()), time[role], role)
    summed = pd.Series([ALL_TIME] * totals.sum(), cells.index[totals], dtype=object)
    return pd.concat([periods.map(regular.get), summed]).reindex(cells.index)


def _check_years(table: Table, periods: pd.Series, column: str) -> None:
    """A date beside a year may be that of the report. The week around New Year may differ."""
    stated = table.text(column)[periods.index].str[:4]
    slack = timedelta(6)
    early, late = (periods.map(lambda p, s=s: str((p.start + s).year)) for s in (-slack, slack))
    table.complain_where(
        (stated != "") & (stated != early) & (stated != late),
        column,
        "the date is in another year; say which to go by, with `columns`",
    )


def regular_periods(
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
    elif (role == "month" and len({(d.year, d.month) for d in dates}) == len(dates)) or (
        several and (month_ends or all(d.day == 1 for d in dates))
    ):
        unit, widened = "month", [Period.month(d.year, d.month) for d in dates]
    elif role == "week" or (len(dates) > 2 and 7 in steps and all(s % 7 == 0 for s in steps)):
        back = timedelta(6 if "end" in header.lower().replace("calendar", "") else 0)
        unit, widened = "week", [Period(d - back, 7) for d in dates]
    else:
        unit, widened = "day", [Period(d, 1) for d in dates]
    if dates and unit != "day":
        table.note("matched", f"Took each date to stand for a {unit}: {dates[0]} for {widened[0]}.")
    return {p: p for p in periods} | {Period(d, 1): w for d, w in zip(dates, widened, strict=True)}
