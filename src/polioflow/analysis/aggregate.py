"""The aggregation stage: run files into a study's tables, one replicate in memory at a time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from polioflow.ensemble.run_table import FLOWS, RATES, compact_encoding, run_schema
from polioflow.errors import InputError
from polioflow.ingest.districts import read_districts
from polioflow.scenario.arrays import STATE_NAMES
from polioflow.storage import read_provenance, table_reader, table_writer

_SUMMED = (*FLOWS, "expected_cases")
_AVERAGED = (*STATE_NAMES, "infections", "imported", "expected_cases", *RATES)


class Runs(NamedTuple):
    """One scenario's run files, in order, and how many of their replicates are wanted."""

    files: Sequence[Path]
    replicates: int


class Tables(NamedTuple):
    """Where the tables go."""

    daily: Path
    """Every row of every run."""
    annual: Path
    """By scenario, replicate, district and year."""
    totals: Path
    """By scenario, replicate and date, summed over the districts."""
    series: Path
    """By scenario, district and date, averaged over the replicates."""


def aggregate(scenarios: Mapping[str, Runs], districts_file: Path, out: Tables) -> None:
    districts = read_districts(districts_file)
    described = {name: _describe(runs) for name, runs in scenarios.items()}
    schema = run_schema(all(entry["engine"] != "mean_field" for entry in described.values()))
    with ExitStack() as stack:
        writers: dict[Path, Any] = {}

        def write(path: Path, table: pa.Table) -> None:
            if path not in writers:
                options = compact_encoding(table.schema)
                opened = table_writer(path, table.schema, {"scenarios": described}, **options)
                writers[path] = stack.enter_context(opened)
            writers[path].write_table(table)

        for name, runs in scenarios.items():
            sums: dict[str, Any] = dict.fromkeys(_AVERAGED, 0.0)
            for table in _replicates(runs):
                run = _Run(table.cast(schema), len(districts))
                write(out.daily, run.daily())
                write(out.annual, run.annual(name, districts["district"], districts["province"]))
                write(out.totals, run.totals(name))
                for column in _AVERAGED:
                    sums[column] += run.grid(column).astype(np.float64)
            means = {column: (total / runs.replicates).ravel() for column, total in sums.items()}
            keys = run.daily().select(["scenario", "district", "date", "days"])
            write(
                out.series, pa.table({**dict(zip(keys.schema.names, keys, strict=True)), **means})
            )


def _describe(runs: Runs) -> dict[str, Any]:
    first = read_provenance(runs.files[0])
    return {**first, "replicates": runs.replicates}


def _replicates(runs: Runs) -> Iterator[pa.Table]:
    wanted = iter(range(runs.replicates))
    for path in runs.files:
        stored = read_provenance(path)["replicates"]
        for group, (found, replicate) in enumerate(zip(stored, wanted, strict=False)):
            if found != replicate:
                raise InputError(
                    f"{path}: holds replicate {found} where {replicate} belongs; "
                    "delete it and run again"
                )
            with table_reader(path) as file:
                table = file.read_row_group(group)
            yield table
    if (missing := next(wanted, None)) is not None:
        raise InputError(
            f"{runs.files[-1]}: replicate {missing} is missing; delete it and run again"
        )


class _Run:
    """One replicate's table, seen as grids of [district, date]."""

    def __init__(self, table: pa.Table, districts: int) -> None:
        self._table, self._districts = table, districts
        self._replicate = table["replicate"][0].as_py()

    def grid(self, column: str) -> np.ndarray:
        return np.asarray(self._table[column].to_numpy()).reshape(self._districts, -1)

    def daily(self) -> pa.Table:
        # Plain text, since pandas would make categories of names that are stored as codes.
        fields = [
            field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field
            for field in self._table.schema
        ]
        return self._table.cast(pa.schema(fields))

    def annual(self, scenario: str, names: Sequence[str], provinces: Sequence[str]) -> pa.Table:
        year_of_row = self.grid("date")[0].astype("datetime64[Y]").astype(np.int32) + 1970
        years, first_rows = np.unique(year_of_row, return_index=True)
        last_rows = np.append(first_rows[1:], len(year_of_row)) - 1
        at_end = sum(self.grid(column)[:, last_rows] for column in (*STATE_NAMES, "births"))
        sums = {
            column: np.add.reduceat(self.grid(column), first_rows, axis=1).ravel()
            for column in ("days", *_SUMMED)
        }
        return pa.table(
            {
                **self._labels(scenario, self._districts * len(years)),
                "district": pa.array(np.repeat(np.asarray(names), len(years)), pa.string()),
                "province": pa.array(np.repeat(np.asarray(provinces), len(years)), pa.string()),
                "year": np.tile(years, self._districts),
                **sums,
                "population": (at_end - self.grid("deaths")[:, last_rows]).ravel(),
            }
        )

    def totals(self, scenario: str) -> pa.Table:
        alive = sum(self.grid(state) for state in STATE_NAMES)
        everyone = np.maximum(np.sum(alive, axis=0), 1e-300)
        dates = self.grid("date")[0]
        return pa.table(
            {
                **self._labels(scenario, len(dates)),
                "date": dates,
                "days": self.grid("days")[0],
                **{column: self.grid(column).sum(axis=0) for column in (*STATE_NAMES, *_SUMMED)},
                **{rate: (self.grid(rate) * alive).sum(axis=0) / everyone for rate in RATES},
            }
        )

    def _labels(self, scenario: str, rows: int) -> dict[str, Any]:
        replicate = np.full(rows, self._replicate, dtype=np.int32)
        return {"scenario": pa.repeat(scenario, rows), "replicate": replicate}
