"""Reported cases: from any number of users' tables to one yearly table and one series."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from polioflow import storage
from polioflow.errors import InputError
from polioflow.ingest.cases.case_file import CaseFile, read_case_file
from polioflow.ingest.cases.reconcile import reconcile
from polioflow.ingest.districts import OUTSIDE_KEY, read_districts
from polioflow.ingest.journal import Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.prose import counted, listed
from polioflow.study.sources import TableSource


def ingest_surveillance(
    sources: Sequence[TableSource],
    districts: Path,
    aliases: TableSource | None,
    yearly_out: Path,
    series_out: Path,
) -> None:
    """Write one row for each period, level and place that is reported.

    Each level is a view of the same cases. Places outside the study have `modelled` false.
    """
    journal = Journal()
    outside = storage.read_provenance(districts).get(OUTSIDE_KEY)
    study = Places(read_districts(districts), aliases, journal, outside)
    files, errors = [], []
    for source in sources:
        try:
            files.append(read_case_file(source, study, journal))
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))
    for file in files:
        _note_outside(file, journal)
    yearly, series, places = reconcile(files, study, journal)

    years = {"year": pa.array(yearly["year"], pa.int64())}
    periods = {
        "start": pa.array(series["start"], pa.int32()).cast(pa.date32()),
        "days": pa.array(series["days"], pa.int64()),
    }
    provenance = journal.provenance()
    storage.write_table(_as_table(years, yearly, places, study), yearly_out, provenance)
    storage.write_table(_as_table(periods, series, places, study), series_out, provenance)


def _note_outside(file: CaseFile, journal: Journal) -> None:
    sums = file.counts.groupby("place")["cases"].sum()
    for level in ("district", "province"):
        outside = {
            place.name: cases
            for number, cases in sums.items()
            if cases and (place := file.places[number]).level == level and not place.members
        }
        if outside:
            largest_first = sorted(outside.items(), key=lambda item: (-item[1], item[0]))
            journal.note(
                file.source.path,
                "set_aside",
                f"Outside the study: {counted(sum(outside.values()), 'case')} in "
                f"{counted(len(outside), level)}, "
                f"{listed(f'{name} ({cases:,.0f})' for name, cases in largest_first)}.",
            )


def _as_table(
    time: dict[str, pa.Array], figures: pd.DataFrame, places: list[Place], study: Places
) -> pa.Table:
    numbers = pa.array(figures["place"], pa.int64())
    names = {
        field: pa.array([getattr(place, field) for place in places], pa.string()).take(numbers)
        for field in ("level", "province", "district")
    }
    modelled = pa.array(map(study.is_modelled, places), pa.bool_())
    cases = pa.array(figures["cases"].astype("int64"))
    table = pa.table({**time, **names, "cases": cases, "modelled": modelled.take(numbers)})
    return table.sort_by([(column, "ascending") for column in (*time, *names)])
