"""One case table's counts by place and period, with its totals and repeats checked."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from polioflow.ingest.cases.entries import ALL_TIME
from polioflow.ingest.cases.layouts import CASE_ROLES, read_entries
from polioflow.ingest.cases.subjects import Total, with_subjects
from polioflow.ingest.cases.totals import check_place_totals, check_time_totals, check_total
from polioflow.ingest.journal import Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.place_columns import PlaceColumns
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import Table
from polioflow.study.sources import TableSource


@dataclass(frozen=True)
class CaseFile:
    source: TableSource
    label: str
    counts: pd.DataFrame
    """place (an index into `places`), period, row, and cases: NaN where not reported."""
    places: list[Place]
    pieces: dict[Place, set[str]]
    """The parts that the file gives for each place."""
    is_line_list: bool


def read_case_file(source: TableSource, places: Places, journal: Journal) -> CaseFile:
    table = read_table(source, CASE_ROLES, journal)
    columns = PlaceColumns(table, places)
    entries = read_entries(table, columns)
    columns.check_country()
    frame, subjects = with_subjects(table, columns, entries)
    columns.note_matches()
    refused = (frame["subject"] < 0) | frame["period"].isna()
    if entries.is_line_list:
        sums = {"cases": "sum", "row": "first", "column": "first"}
        frame = frame[~refused].groupby(["subject", "period"], sort=False).agg(sums).reset_index()
    else:
        frame = _without_repeats(table, frame[~refused], subjects)
    if refused.any():  # Totals cannot be checked without all of their parts.
        table.raise_problems()

    wholes = [places.whole(s) if isinstance(s, Place) else places.nation for s in subjects]
    numbers, distinct = pd.factorize(pd.Series(wholes))
    frame = frame.assign(place=numbers[frame["subject"]])
    labels = {number: s for number, s in enumerate(subjects) if isinstance(s, Total)}
    over_places = frame["subject"].isin(labels)
    over_time = np.array([period == ALL_TIME for period in frame["period"]], dtype=bool)
    check_time_totals(table, frame[~over_time], frame[over_time])
    counts = _add_up_parts(table, frame[~over_places & ~over_time], subjects, entries.is_line_list)
    national = check_place_totals(table, counts, frame[over_places], labels, list(distinct), places)
    counts = pd.concat([counts, national[counts.columns]], ignore_index=True)
    _finish(table, entries.layout, counts, frame["cases"][over_places | over_time].count())

    pieces = defaultdict(set)
    for subject, whole in zip(subjects, wholes, strict=True):
        if isinstance(subject, Place) and (subject.part or not subject.divided):
            pieces[whole].add(subject.part or subject.name)
    return CaseFile(source, table.label, counts, list(distinct), dict(pieces), entries.is_line_list)


def _finish(table: Table, layout: str, counts: pd.DataFrame, totals: int) -> None:
    table.raise_problems()
    if counts["cases"].isna().all():
        table.fail("holds no case counts")
    periods = set(counts["period"])
    table.finish(f"{layout}, from {min(periods)} to {max(periods)}")
    if totals:
        table.note("read", f"Checked {counted(totals, 'total')} against the parts.")
    if blanks := counts["cases"].isna().sum():
        table.note("read", f"Took {counted(blanks, 'blank cell')} to mean not reported.")


def _without_repeats(
    table: Table, frame: pd.DataFrame, subjects: list[Place | Total]
) -> pd.DataFrame:
    key = ["subject", "period"]
    others = [header for header in table.unused() if header != "column 1"]
    repeats = 0
    for (number, period), same in frame[frame.duplicated(key, keep=False)].groupby(key, sort=False):
        what = f"{getattr(subjects[number], 'name', 'the total')} in {period}"
        what = what.removesuffix(f" in {ALL_TIME}")
        figures = [f"{cases:,.0f}" for cases in same["cases"].dropna().unique()]
        # Equal counts for boys and for girls are not one count given twice.
        differing = [h for h in others if table.cells[h][same["row"]].nunique() > 1]
        cause = f"{what} is given more than once ({listed(figures)})"
        if differing:
            remedy = f"the rows differ in {quoted(differing[0])}: add them up, or use `filter`"
            table.complain(same["row"], None, f"{cause}; {remedy}")
        elif len(figures) > 1:
            table.complain(same["row"], None, cause)
        elif period.days == 1 and figures == ["1"]:
            remedy = "if each row is one case, name its date with `columns: {onset: HEADER}`"
            table.complain(same["row"], None, f"{cause}; {remedy}")
        repeats += len(same) - 1
    if repeats:
        table.note(
            "warning", f"Left out {counted(repeats, 'repeated figure')}, so that each counts once."
        )
    # Blanks sort last, so that a figure is kept in preference to one.
    return frame.sort_values("cases").drop_duplicates(key).sort_index()


def _add_up_parts(
    table: Table, frame: pd.DataFrame, subjects: list[Place | Total], is_line_list: bool
) -> pd.DataFrame:
    """One figure for each place and period, out of those for Karachi East, Karachi West, ..."""
    key, columns = ["place", "period"], ["place", "period", "row", "cases"]
    shared = frame.duplicated(key, keep=False)
    merged = []
    for (number, period), same in frame[shared].groupby(key, sort=False):
        named = [s for index in same["subject"] if isinstance(s := subjects[index], Place)]
        whole = np.array([place.divided and not (place.part or place.alias) for place in named])
        if whole.any() and any(place.part for place in named) and not is_line_list:
            total = same[whole].iloc[0]
            check_total(table, total, same["cases"][~whole])
            cases = total["cases"] if pd.notna(total["cases"]) else same["cases"].sum(min_count=1)
        else:
            cases = same["cases"].sum(min_count=1)
            if same["cases"].isna().any() and pd.notna(cases):
                table.note(
                    "warning", f"Some parts of {named[0].name} are not reported for {period}."
                )
        if not is_line_list and any(place.alias and not place.part for place in named):
            table.note(
                "warning", f"Added up figures given for {named[0].name} under several names."
            )
        else:
            table.note("matched", f"Combined the figures given for parts of {named[0].name}.")
        merged.append((number, period, same["row"].min(), cases))
    combined = pd.DataFrame(merged, columns=columns).astype(frame[columns].dtypes)
    return pd.concat([frame[~shared][columns], combined], ignore_index=True)
