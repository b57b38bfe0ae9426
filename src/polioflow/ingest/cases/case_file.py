"""One case table's counts by place and period, with its totals and repeats checked."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from polioflow.ingest.cases.layouts import ALL_TIME, CASE_ROLES, Entries, read_entries
from polioflow.ingest.journal import Journal, counted, listed, quoted
from polioflow.ingest.names import Level, Place, Places
from polioflow.ingest.place_columns import PlaceColumns
from polioflow.ingest.spelling import name_key, total_scope
from polioflow.ingest.tables.periods import Period
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import CellError, Table
from polioflow.study.sources import TableSource


@dataclass(frozen=True)
class Total:
    """The label of a row or column that sums places: those of one province, or all."""

    province: str | None = None


@dataclass(frozen=True)
class CaseFile:
    source: TableSource
    label: str
    counts: pd.DataFrame
    """place (an index into `places`), period, row, and cases: NaN where not reported."""
    places: list[Place]
    is_line_list: bool


def read_case_file(source: TableSource, places: Places, journal: Journal) -> CaseFile:
    table = read_table(source, CASE_ROLES, journal)
    columns = PlaceColumns(table, places)
    entries = read_entries(table, columns)
    frame, subjects = _with_subjects(table, columns, entries)
    columns.note_matches()
    # Totals and repeats of cells that were refused would only add false alarms.
    table.raise_problems()
    if entries.is_line_list:
        sums = {"cases": "sum", "row": "first", "column": "first"}
        frame = frame.groupby(["subject", "period"], sort=False).agg(sums).reset_index()
    else:
        frame = _without_repeats(table, frame, subjects)
    is_place = np.array([isinstance(subject, Place) for subject in subjects])[frame["subject"]]
    over_time = np.array([period == ALL_TIME for period in frame["period"]], dtype=bool)
    _check_time_totals(table, frame[~over_time], frame[over_time])
    wholes = [_whole(s) if isinstance(s, Place) else places.nation for s in subjects]
    distinct = list(dict.fromkeys(wholes))
    numbers = np.array([distinct.index(whole) for whole in wholes])
    frame = frame.assign(place=numbers[frame["subject"]])
    counts = _add_up_parts(table, frame[is_place & ~over_time], subjects, entries.is_line_list)
    national = _check_place_totals(table, counts, frame[~is_place], subjects, distinct, places)
    counts = pd.concat([counts, national[counts.columns]], ignore_index=True)
    if counts["cases"].isna().all():
        table.complain([], None, "holds no case counts")
    table.raise_problems()
    if checked := frame["cases"][~is_place | over_time].count():
        table.note("read", f"Checked {counted(checked, 'total')} against their parts.")
    if blanks := counts["cases"].isna().sum():
        table.note("read", f"Took {counted(blanks, 'blank cell')} to mean not reported.")
    periods = set(counts["period"])
    table.finish(f"{entries.layout}, from {min(periods)} to {max(periods)}")
    return CaseFile(source, table.label, counts, distinct, entries.is_line_list)


def _whole(place: Place) -> Place:
    return replace(place, part=None, alias=None, divided=False)


def _with_subjects(
    table: Table, columns: PlaceColumns, entries: Entries
) -> tuple[pd.DataFrame, list[Place | Total]]:
    """The entries with `subject`, an index into the list of the places and totals they name."""
    frame = entries.frame
    if level_column := table.find("level"):
        national = table.text(level_column).str.lower().isin(["national", "country"])
        frame = frame.assign(name=frame["name"].mask(frame["row"].map(national), "national"))
    groups = frame.groupby(["name", "province"], sort=False).indices
    open_level = columns.mixed or entries.places_across
    level = columns.level_of(name for name, _ in groups) if open_level else "district"
    subjects: dict[Place | Total, int] = {}
    numbers = np.zeros(len(frame), dtype=np.int64)
    rows, periods = frame["row"].to_numpy(), frame["period"].to_numpy()
    for (name, province), positions in groups.items():
        subject: Place | Total = columns.places.nation
        blamed = (name, columns.district) if name else (province, columns.province)
        try:
            if name or province:
                subject = _subject(columns, name, province, level)
                if name and province and isinstance(subject, Place):
                    blamed = (province, columns.province)
                    columns.check_province(subject, province)
            elif columns.exist:
                subject = Total()
                if unplaced := [rows[i] for i in positions if periods[i] != ALL_TIME]:
                    table.complain(
                        unplaced, columns.district or columns.province, "no place is given"
                    )
            if entries.is_line_list and columns.district and province and not name:
                table.complain(rows[positions], columns.district, "no district is given")
        except CellError as error:
            if entries.places_across:
                table.complain([], name, f"the header {error}")
            else:
                table.complain(rows[positions], blamed[1], f"{quoted(blamed[0])} {error}")
        numbers[positions] = subjects.setdefault(subject, len(subjects))
    return frame.assign(subject=numbers), list(subjects)


def _subject(columns: PlaceColumns, name: str, province: str, level: Level) -> Place | Total:
    places = columns.places
    text = name or province
    if not places.find(text, "district", "province") or (name and name_key(name) == "all"):
        scope = "" if name_key(text) == "all" else total_scope(text)
        if scope is not None:
            if name and not scope and total_scope(province) is None:
                scope = province
            return Total(places.match(scope, "province").province if scope else None)
    place = columns.match(text, level if name else "province")
    if place.level == "district" and place.members not in ((), (place.district,)):
        raise CellError(f"covers {listed(place.members)}; give the cases of each")
    if place.level == "province" and place.members:
        filed = {places.province_of[member] for member in place.members}
        theirs = [places.match(other, "province") for other in sorted(filed)]
        if strays := [other.name for other in theirs if not places.same_province(other, place)]:
            raise CellError(
                f"cannot be compared with the study, which puts its districts in "
                f"{listed(map(quoted, strays))}; give their provinces in the district table"
            )
    return place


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
        if len(figures) > 1 or differing:
            hint = (
                f"; the rows differ in {quoted(differing[0])}: add them up, or use `filter`"
                if differing
                else ""
            )
            table.complain(
                same["row"], None, f"{what} is given more than once ({listed(figures)}){hint}"
            )
        repeats += len(same) - 1
    if repeats:
        table.note(
            "warning", f"Left out {counted(repeats, 'repeated figure')}, so that each counts once."
        )
    # Blanks sort last, so that a figure is kept in preference to one.
    return frame.sort_values("cases").drop_duplicates(key).sort_index()


def _check_total(table: Table, total: pd.Series, parts: pd.Series) -> None:
    """A total equals its parts, or may exceed them where some are not reported."""
    stated, found = total["cases"], parts.sum()
    if stated < found or (stated > found and len(parts) and parts.notna().all()):
        cause = f"the total is {stated:,.0f}, but its parts add up to {found:,.0f}"
        table.complain([total["row"]], total["column"], cause)


def _check_time_totals(table: Table, parts: pd.DataFrame, totals: pd.DataFrame) -> None:
    for _, total in totals.iterrows():
        own = parts[parts["subject"] == total["subject"]]
        yearly = own[[period.is_year for period in own["period"]]] if len(own) else own
        _check_total(table, total, (yearly if len(yearly) else own)["cases"])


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
            _check_total(table, total, same["cases"][~whole])
            cases = total["cases"] if pd.notna(total["cases"]) else same["cases"].sum(min_count=1)
        else:
            cases = same["cases"].sum(min_count=1)
            if same["cases"].isna().any() and pd.notna(cases):
                table.note(
                    "warning", f"Some parts of {named[0].name} are not reported for {period}."
                )
        table.note("matched", f"Combined the figures given for parts of {named[0].name}.")
        merged.append((number, period, same["row"].min(), cases))
    combined = pd.DataFrame(merged, columns=columns).astype(frame[columns].dtypes)
    return pd.concat([frame[~shared][columns], combined], ignore_index=True)


def _check_place_totals(
    table: Table,
    counts: pd.DataFrame,
    totals: pd.DataFrame,
    subjects: list[Place | Total],
    distinct: list[Place],
    places: Places,
) -> pd.DataFrame:
    """Check totals over places, and return those that are figures for the nation."""
    if totals.empty:
        return totals
    counts = counts.assign(
        level=[distinct[number].level for number in counts["place"]],
        province=[distinct[number].province for number in counts["place"]],
    )
    in_period: dict[Period, pd.DataFrame] = dict(iter(counts.groupby("period", sort=False)))
    in_period[ALL_TIME] = counts
    # Only a table of all provinces shows that its total is the nation's.
    provinces = set(counts["province"][counts["level"] == "province"])
    has_nation = (counts["level"] == "national").any()
    nationwide = (
        not has_nation and provinces >= set(places.province_of.values()) and len(provinces) > 1
    )
    kept = []
    for index, total in totals.iterrows():
        parts = in_period.get(total["period"], counts[:0])
        if scope := subjects[total["subject"]].province:
            parts = parts[(parts["province"] == scope) & (parts["level"] == "district")]
        covered = parts[parts["level"] == "province"].set_index(["province", "period"]).index
        inside = parts.set_index(["province", "period"]).index.isin(covered)
        parts = parts[(parts["level"] == "province") | ((parts["level"] == "district") & ~inside)]
        _check_total(table, total, parts["cases"])
        if total["period"] == ALL_TIME or pd.isna(total["cases"]):
            continue
        if nationwide and not scope:
            kept.append(index)
        elif (excess := total["cases"] - parts["cases"].sum()) > 0:
            table.note(
                "warning",
                f"The total in row {total['row']} has {counted(excess, 'case')} that no place "
                "reports, which were not used.",
            )
    return totals.loc[kept]
