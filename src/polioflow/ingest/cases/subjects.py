"""What each entry of a case table is about: a place, or a total over places."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from polioflow.ingest.cases.entries import ALL_TIME, Entries
from polioflow.ingest.place import Level, Place
from polioflow.ingest.place_columns import PlaceColumns
from polioflow.ingest.prose import listed, quoted
from polioflow.ingest.spelling import name_key, total_scope
from polioflow.ingest.tables.table import CellError, Table


@dataclass(frozen=True)
class Total:
    """The label of a row or column that sums places: those of one province, or all."""

    province: str | None = None
    national: bool = False
    """Whether the label names the country."""


def with_subjects(
    table: Table, columns: PlaceColumns, entries: Entries
) -> tuple[pd.DataFrame, list[Place | Total]]:
    """The entries with `subject`: an index into the list of places and totals, -1 if refused."""
    frame = entries.frame
    if level_column := table.find("level"):
        national = table.text(level_column).str.lower().isin(["national", "country"])
        frame = frame.assign(name=frame["name"].mask(frame["row"].map(national), "national"))
    groups = frame.groupby(["name", "province"], sort=False).indices
    open_level = columns.mixed or entries.places_across
    level = columns.level_of(name for name, _ in groups) if open_level else "district"
    subjects: dict[Place | Total, int] = {}
    numbers = np.full(len(frame), -1)
    rows, periods = frame["row"].to_numpy(), frame["period"].to_numpy()
    refused: dict[tuple[str | None, str], list[int]] = defaultdict(list)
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
                    refused[columns.district or columns.province, "no place is given"] += unplaced
                    continue
            if entries.is_line_list and columns.district and province and not name:
                refused[columns.district, "no district is given"].extend(rows[positions])
        except CellError as error:
            if entries.places_across:
                table.complain([], name, f"the header {error}")
            else:
                refused[blamed[1], f"{quoted(blamed[0])} {error}"].extend(rows[positions])
            continue
        numbers[positions] = subjects.setdefault(subject, len(subjects))
    for (column, cause), where in refused.items():
        table.complain(where, column, cause)
    return frame.assign(subject=numbers), list(subjects)


def _subject(columns: PlaceColumns, name: str, province: str, level: Level) -> Place | Total:
    places = columns.places
    text = name or province
    if not places.find(text, "district", "province") or (name and name_key(name) == "all"):
        scope = "" if name_key(text) == "all" else total_scope(text)
        if scope is not None:
            if name and not scope and total_scope(province) is None:
                scope = province
            if not scope:
                return Total()
            summed = places.match(scope, "province")
            return Total(summed.province, national=summed.level == "national")
    place = columns.match(text, level if name else "province")
    if place.level == "district" and place.members and not place.is_study_district:
        remedy = "say in the alias table which holds it" if place.part else "give the cases of each"
        raise CellError(
            f"cannot be placed, as the study has {place.name} as {listed(place.members)}; {remedy}"
        )
    if place.level == "province" and place.members:
        filed = {places.province_of[member] for member in place.members}
        theirs = [places.match(other, "province") for other in sorted(filed)]
        if strays := [
            other.name for other in theirs if not places.link.same_province(other, place)
        ]:
            raise CellError(
                f"cannot be compared with the study, which puts its districts in "
                f"{listed(map(quoted, strays))}; give their provinces in the district table"
            )
    return place
