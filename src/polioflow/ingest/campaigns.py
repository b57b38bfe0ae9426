"""A calendar of vaccination rounds."""

import math
import re

import pandas as pd

from polioflow.ingest.journal import Checked, Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place_columns import PLACE_ROLES, PlaceColumns, narrowest
from polioflow.ingest.prose import counted, quoted
from polioflow.ingest.tables.numbers import NONE, NOT_GIVEN, Quantity, read_numbers, read_shares
from polioflow.ingest.tables.periods import read_periods
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import CellError, Table
from polioflow.study.sources import TableSource

_ROLES = (*PLACE_ROLES, "date", "ages", "age_from", "age_to", "coverage", "vaccine")
_KEY = ["date", "district", "age_from_days", "age_to_days", "vaccine"]
_DAYS_IN = {"y": 365.0, "m": 365 / 12, "w": 7.0, "d": 1.0}
_AGE = r"(\d{1,5}(?:[.,]\d+)?) ?(years?|yrs?|y|months?|mos?|m|weeks?|w|days?|d)?"
_RANGE = re.compile(rf"(?:{_AGE} ?(?:-|–|—|to) ?)?(<|under |below |u)? ?{_AGE}")
_OLDEST_WITHOUT_UNIT = 20


def read_campaigns(
    source: TableSource, districts: pd.DataFrame, aliases: TableSource | None
) -> Checked:
    """One row for each round and district. Ages and coverage are NaN where not given.

    Columns: date, district, age_from_days, age_to_days (exclusive), coverage, vaccine.
    """
    journal = Journal()
    places = Places(districts, aliases, journal)
    table = read_table(source, _ROLES, journal)
    rounds = pd.DataFrame({"date": _dates(table), **_ages(table), "coverage": math.nan})
    if column := table.find("coverage"):
        rounds["coverage"] = read_shares(table, [column])[column]
    rounds["vaccine"] = table.parse(table.text(table.find("vaccine")), _vaccines)
    reached = PlaceColumns(table, places).districts_by_row(several=True)
    table.raise_problems()

    doses = reached.join(rounds.explode("vaccine"), on="row").reset_index(drop=True)
    frame, clashing = narrowest(doses, _KEY, "coverage")
    for rows in {tuple(rows) for _, rows in clashing.groupby(_KEY, dropna=False)["row"]}:
        table.complain(rows, column, "one round has different coverages in the same place")
    if len(frame) < len(doses):
        table.note("matched", "Where rows give one round for the same district, it counts once.")
    table.finish(f"campaigns on {counted(frame['date'].nunique(), 'date')}")
    frame = frame.astype({"vaccine": "str"}).sort_values(_KEY, ignore_index=True)
    return Checked(frame[[*_KEY[:-1], "coverage", "vaccine"]], journal.provenance())


def _dates(table: Table) -> pd.Series:
    column = table.require("date")
    periods = read_periods(table, table.text(column)).dropna()
    vague = periods.map(lambda period: period.days > 1).astype(bool)
    table.complain_where(vague, column, "a round needs its day, such as 2024-03-15")
    starts = periods.map(lambda period: period.start).reindex(table.cells.index)
    return pd.to_datetime(starts).astype("datetime64[ns]")


def _vaccines(text: str) -> list[str]:
    found = set()
    for word in re.split(r"\s*(?:[+/,;&]|\band\b)\s*", text.lower()):
        if re.fullmatch(r"|[bt]?-?opv|[mn]?opv ?1|(bivalent|trivalent) opv", word):
            found.add("opv")
        elif re.fullmatch(r"f?-?ipv", word):
            found.add("ipv")
        elif re.fullmatch(r"[mn]?opv ?[23]", word):
            raise CellError("does not protect against type 1; leave it out with `filter`")
        else:
            raise CellError("is not a known vaccine: OPV, bOPV, tOPV, mOPV1 or IPV")
    return sorted(found)


def _unit_of(header: str) -> str | None:
    unit = re.search(r"year|yr|month|week|day", header.lower())
    return unit[0][0] if unit else None


def _ages(table: Table) -> dict[str, pd.Series]:
    lower, upper = table.find("age_from"), table.find("age_to")
    if lower is None and upper is None and (column := table.find("ages")):
        cells = table.text(column)
        ranges = table.parse(cells, lambda text: _age_range(table, text, _unit_of(column)))
        start, end = (ranges.str[side].astype("float64") for side in (0, 1))
    else:
        start, end = _age_column(table, lower, False), _age_column(table, upper, True)
    table.complain_where(end <= start.fillna(0), None, "the ages end before they begin")
    return {"age_from_days": start.round(), "age_to_days": end.round()}


def _age_column(table: Table, column: str | None, is_upper: bool) -> pd.Series:
    if column is None:
        return pd.Series(math.nan, table.cells.index)
    unit = _unit_of(column)
    ages = read_numbers(table, column, Quantity("an age", 0, 120 * 365 / _DAYS_IN[unit or "y"]))
    if unit is None:
        cause = "the unit is unclear; end the header in _years, _months or _days"
        table.complain_where(ages > _OLDEST_WITHOUT_UNIT, column, cause)
        table.note("read", f"Took the ages in column {quoted(column)} as years.")
    if is_upper and unit == "m" and (completed := ages % 12 == 11).any():
        table.note("repaired", "Took an upper age such as 59 months to include that month.")
        ages += completed
    return ages * _DAYS_IN[unit or "y"]


def _age_range(table: Table, text: str, header_unit: str | None) -> tuple[float, float]:
    plain = " ".join(text.lower().split())
    if plain in NOT_GIVEN | NONE:
        return math.nan, math.nan
    if plain in ("all", "all ages"):
        return 0, 120 * _DAYS_IN["y"]
    match = _RANGE.fullmatch(plain)
    if not match or not (match[1] or match[3]):
        raise CellError('is not a range of ages, such as "0-59 months" or "<5 years"')
    low, low_unit, under, high, high_unit = match.groups()
    unit = (high_unit or header_unit or ("y" if under == "u" else ""))[:1]
    if not unit:
        raise CellError('needs a unit, as in "0-59 months"')
    start, end = float((low or "0").replace(",", ".")), float(high.replace(",", "."))
    # Ages are counted in completed units, except that "0-5 years" is how under-fives are written.
    round_age = end % {"y": 5, "m": 12}.get(unit, math.inf) == 0
    if not under and round_age:
        table.note("warning", f"Took {quoted(text)} to stop short of the upper age.")
    elif not under and end.is_integer():
        end += 1
    return start * _DAYS_IN[(low_unit or unit)[0]], end * _DAYS_IN[unit]
