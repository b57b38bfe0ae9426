"""Numbers as people write them: `1,100,000`, `0,55`, `55%`, `~31`, a dash for none."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import pandas as pd

from polioflow.ingest.prose import listed, quoted
from polioflow.ingest.spelling import FOOTNOTE_MARK
from polioflow.ingest.tables.table import CellError, Table

NOT_GIVEN = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "nr", "not reported", "no data"}
NOT_GIVEN |= {"unknown", "missing", "?", ".", "..", "...", "…", "\\n", "<na>"}
NONE = {"-", "--", "–", "—", "−", "nil", "none"}
_ROUGHLY = re.compile(r"^(?:[~≈]|c\.|ca\.|approx\.?|about)\s*", re.IGNORECASE)
_NO_PLAIN_COUNT = re.compile(r"\b((thousand|million|lakh|000)s?|per|cumulative)\b", re.IGNORECASE)
# Groups of three, or the South Asian 11,00,000.
_NUMERALS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)\d*(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,3}})?"
        rf"|[-+]?[1-9]\d{{0,2}}([{other} '’])(?:\d{{3}}(?:\1\d{{3}})*|(?:\d\d\1)+\d{{3}})"
        rf"(?:[{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Quantity:
    """What a column may hold."""

    expected: str
    least: float = -math.inf
    most: float = math.inf
    whole: bool = False
    dash: float = math.nan
    percent: bool = False

    def allows(self, value: float) -> bool:
        in_range = math.isfinite(value) and self.least <= value <= self.most
        return in_range and (not self.whole or value.is_integer())


ANY_NUMBER = Quantity("a number", percent=True)
COUNT = Quantity("a whole number, 0 or more", 0, 1e11, whole=True, dash=0)
WEIGHT = Quantity("a number, 0 or more", 0, dash=0, percent=True)
_RATE = Quantity("a rate per 1,000 people a year, from 0 to 200", 0, 200)
_SHARE_OR_PERCENT = Quantity("a share from 0 to 1, or a percentage", 0, 100, percent=True)
# No population has a yearly rate this low, and every daily or per-person rate is lower.
_LEAST_YEARLY_RATE = 0.5


def _readings(text: str) -> dict[str, float]:
    """The cell's value under each decimal mark with which it makes sense."""
    numeral = _ROUGHLY.sub("", FOOTNOTE_MARK.sub("", text[:100])).replace("−", "-")
    numeral = unicodedata.normalize("NFKC", numeral).lstrip("'").removesuffix("%").strip()
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", numeral).replace(mark, "."))
        for mark, pattern in _NUMERALS.items()
        if len(text) < 100 and pattern.fullmatch(numeral)
    }


def _mark_shown_by(texts: Iterable[str]) -> str | None:
    marks = {next(iter(found)) for found in map(_readings, texts) if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def not_given(table: Table, column: str) -> pd.Series:
    return table.text(column).str.lower().isin(NOT_GIVEN)


def says_none(table: Table, column: str) -> pd.Series:
    return table.text(column).str.lower().isin(NONE)


def require_values(table: Table, column: str) -> None:
    table.complain_where(not_given(table, column), column, "no value is given")


def share_of_numbers(cells: pd.Series) -> float:
    """How many of a column's distinct values are numbers, judged from its first rows."""
    texts = [text for text in cells.iloc[:5000].unique() if text.lower() not in NOT_GIVEN]
    figures = [bool(_readings(text)) for text in texts if text.lower() not in NONE]
    return sum(figures) / len(figures) if figures else float(bool(texts))


def read_numbers(table: Table, column: str, quantity: Quantity) -> pd.Series:
    """The column as floats, NaN where nothing is given. Bad cells become the table's problems."""
    cells = table.text(column)
    if quantity.whole and _NO_PLAIN_COUNT.search(column.replace("_", " ")):
        table.complain([], column, "seems to be scaled or cumulative; give plain counts")

    @cache
    def decimal_mark() -> str | None:
        elsewhere = table.cells.iloc[:200, :200].to_numpy().ravel()
        return _mark_shown_by(cells.unique()) or _mark_shown_by(set(elsewhere))

    def parse(text: str) -> float:
        if text.lower() in NOT_GIVEN:
            return math.nan
        if text.lower() in NONE:
            return quantity.dash
        found = _readings(text)
        if len(set(found.values())) > 1:
            value = found[
                table.source.decimal or _settle(text, found, decimal_mark(), quantity, table)
            ]
        else:
            value = next(iter(found.values()), math.nan)
        if "%" in text:
            value = _from_percent(value) if quantity.percent else math.nan
        if not quantity.allows(value):
            raise CellError(f"is not {quantity.expected}")
        if _ROUGHLY.match(text):
            table.note("repaired", f"Took {quoted(text)} in column {quoted(column)} as exact.")
        return value

    values = table.parse(cells, parse).astype("float64")
    if quantity.dash == 0 and says_none(table, column).any():
        table.note("repaired", "Read dashes as 0.")
    return values


def _from_percent(value: float) -> float:
    return float(f"{value / 100:.15g}")  # So that 58.7% equals 0.587 to the last bit.


def _settle(
    text: str, found: dict[str, float], shown: str | None, quantity: Quantity, table: Table
) -> str:
    """The decimal mark for a cell such as `1,234` or `1.234`, which can be read both ways."""
    written, other = (",", ".") if "," in text else (".", ",")
    # Semicolons separate cells where commas are decimal marks, so they leave both open.
    usual = shown or (None if table.separator == ";" else ".")
    if quantity.whole:
        # Three decimals on a count are no likelier than a stray thousands mark.
        if usual == other:
            return other
    elif shown or written == usual or table.separator == ",":
        return usual or "."
    elif len(fitting := [mark for mark in found if quantity.allows(found[mark])]) == 1:
        return fitting[0]
    raise CellError(
        f"could be {found[written]:g} or {found[other]:.0f}, and must be {quantity.expected}; "
        f'if "{written}" marks thousands set `decimal: "{other}"`, or else `decimal: "{written}"`'
    )


def read_rates_per_thousand(table: Table, column: str) -> pd.Series:
    values = read_numbers(table, column, _RATE)
    table.complain_where(
        (values > 0) & (values < _LEAST_YEARLY_RATE),
        column,
        "looks like a rate per day or per person; give it per 1,000 people a year, such as 29",
    )
    return values


def read_shares(table: Table, columns: Sequence[str], dash: float = math.nan) -> pd.DataFrame:
    """Columns on one scale, as shares. That scale is percent only if no value says otherwise."""
    values = pd.DataFrame({name: read_numbers(table, name, _SHARE_OR_PERCENT) for name in columns})
    cells = table.cells[list(columns)]
    marked = cells.apply(lambda column: column.str.contains("%", regex=False))
    bare = values.where(~marked)
    above_one, fractions = bare > 1, (bare > 0) & (bare < 1)
    highest = bare.max().max()
    says_percent = any(re.search(r"%|percent|pct", name, re.IGNORECASE) for name in columns)
    label = listed(map(quoted, columns), most=3)

    def complain(wrong: pd.DataFrame, cause: str) -> None:
        for name in columns:
            for text, rows in cells[name][wrong[name]].groupby(cells[name]).groups.items():
                table.complain(rows, name, f"{quoted(text)} {cause}")

    complain(marked & (values > 1), "is more than 100%")
    # A column that tops out at 1.2 holds shares with a slip, not percentages.
    if highest > 1 and (says_percent or (highest > 2 and not fractions.any().any())):
        table.note("repaired", f"Read the values under {label} as percentages.")
        values = values.where(marked, bare.map(_from_percent))
    elif highest > 2 and above_one.sum().sum() > fractions.sum().sum():
        complain(fractions, "could be a share, among percentages; write it with a % sign")
    elif highest > 1:
        complain(above_one, "is not a share from 0 to 1; write a percentage with a % sign")
    elif says_percent and highest > 0:
        if table.sheet is None:
            complain(
                bare > 0, "could be a share or, as its header says, a percentage; add a % sign"
            )
        else:  # A workbook stores the cell that shows 55% as 0.55.
            table.note("warning", f"No value under {label} is above 1, so all were read as shares.")
    dashes = pd.DataFrame({name: says_none(table, name) for name in columns})
    if dash == 0 and dashes.any().any():
        table.note("repaired", "Read dashes as 0.")
    return values.mask(dashes, dash)
