"""A population's ages."""

import math
import re

import pandas as pd

from polioflow.ingest.journal import Checked, Journal
from polioflow.ingest.prose import counted
from polioflow.ingest.spelling import total_scope
from polioflow.ingest.tables.numbers import WEIGHT, read_numbers, require_values
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import CellError, Table
from polioflow.study.sources import TableSource

_ROLES = ("age_from", "ages", "share", "male", "female")
_BAND = re.compile(
    r"(?P<start>\d{1,3})(?:[.,]0+)?(?: ?(?:-|–|—|to) ?(?P<end>\d{1,3}))?"
    r"(?: ?(?:\+|(?:and|&|or) (?:over|above|older)))?|(?:<|under|below) ?(?P<under>\d{1,2})"
)
_OLDEST = 125
_ROUNDING = 0.01


def read_pyramid(source: TableSource) -> Checked:
    """Columns age_from, in years and rising from 0, and share, which sums to 1."""
    journal = Journal()
    table = read_table(source, _ROLES, journal)
    age_column = table.require("age_from", "ages")
    if re.search(r"month|day", age_column, re.IGNORECASE):
        table.complain([], age_column, "a pyramid's ages must be in years")
    people = _people(table)
    labels = table.text(age_column)
    is_total = labels.map(lambda label: total_scope(label) is not None).astype(bool)
    bands = table.parse(labels[~is_total], _band)
    table.raise_problems()

    frame = pd.DataFrame(list(bands), bands.index, columns=["age_from", "last"])
    frame = frame.assign(share=people).sort_values("age_from")
    everyone = frame["share"].sum()
    if not everyone:
        table.fail("holds no people")
    wrong_total = (people[is_total] - everyone).abs() > _ROUNDING * everyone
    table.complain_where(wrong_total, None, f"the total is not the sum of the ages, {everyone:,g}")
    _check_bands(table, frame, age_column)
    if everyone < 1 - _ROUNDING or (frame["share"].max() < 1 and everyone > 1 + _ROUNDING):
        table.note("warning", f"The shares add up to {everyone:.3f}, and were scaled to 1.")
    table.finish(counted(len(frame), "age band"))
    frame = frame.assign(share=frame["share"] / everyone).reset_index(drop=True)
    return Checked(frame[["age_from", "share"]], journal.provenance())


def _people(table: Table) -> pd.Series:
    if column := table.find("share"):
        columns = [column]
    elif table.find("male") or table.find("female"):
        columns = [table.require("male"), table.require("female")]
    else:
        table.fail_for_lack_of("share")
    for column in columns:
        require_values(table, column)
    return sum(read_numbers(table, column, WEIGHT) for column in columns)


def _band(text: str) -> tuple[int, float]:
    """The band's first age, and its last if it says."""
    if re.fullmatch(r"\d(\.\d+)?[eE]\+\d\d", text):  # As numpy.savetxt writes it.
        text = f"{float(text):g}"
    match = _BAND.fullmatch(re.sub(r" ?(years?|yrs?|y)\b", "", text.lower()).lstrip("'"))
    if not match or int(match["start"] or 0) > _OLDEST:
        raise CellError('is not an age in whole years or a band, such as "5", "5-9" or "80+"')
    return int(match["start"] or 0), float(match["under"] or match["end"] or math.nan)


def _check_bands(table: Table, frame: pd.DataFrame, column: str) -> None:
    if frame["age_from"].iloc[0] != 0:
        table.complain(frame.index[:1], column, "the youngest band must start at 0")
    repeated = frame["age_from"].duplicated(keep=False)
    table.complain_where(repeated, column, "an age is given more than once; choose with `filter`")
    if not repeated.any():
        # Bands may be written 0-4, 5-9 or 0-5, 5-10.
        gap = (frame["age_from"].shift(-1) - frame["last"]).dropna()
        table.complain_where(
            ~gap.isin([0, 1]), column, "the next band does not start where this ends"
        )
