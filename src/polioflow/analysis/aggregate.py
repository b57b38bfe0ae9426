"""The aggregation stage: run files into a study's tables, a few replicates in memory at most."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from polioflow.ensemble.run_table import FLOWS, RATES, compact_encoding, run_schema
from polioflow.ingest.districts import read_districts
from polioflow.scenario.arrays import STATE_NAMES
from polioflow.storage import damaged, read_provenance, table_reader, table_writer

_SUMMED = (*FLOWS, "expected_cases")
_AVERAGED = (*STATE_NAMES, "infections", "imported", "expected_cases", *RATES)
_REPLICATES_A_GROUP = 50
_ROWS_A_GROUP = 100_000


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
        daily, annual, totals, series = (_Sink(path, described, stack) for path in out)
        for name, runs in scenarios.items():
            sums: dict[str, Any] = dict.fromkeys(_AVERAGED, 0.0)
            for table in _replicates(runs):
                run = _Run(table.cast(schema), len(districts))
                daily.add(run.daily())
                annual.add(run.annual(name, districts["district"], districts["province"]))
                totals.add(run.totals(name))
                for column in _AVERAGED:
                    sums[column] += run.grid(column).astype(np.float64)
            means = {column: (total / runs.replicates).ravel() for column, total in sums.items()}
            keys = run.daily().select(["scenario", "district", "date", "days"])
            series.add(pa.table({**dict(zip(keys.schema.names, keys, strict=True)), **means}))
            # Readers count on each row group holding one scenario.
            for sink in (daily, annual, totals, series):
                sink.flush()


class _Sink:
    """A table being written. Small replicates share a row group, since the writer keeps some
    30 kB in memory for each group until the file is closed."""

    def __init__(self, path: Path, scenarios: Mapping[str, Any], stack: ExitStack) -> None:
        self._path, self._provenance, self._stack = path, {"scenarios": scenarios}, stack
        self._writer: Any = None
        self._waiting: list[pa.Table] = []

    def add(self, table: pa.Table) -> None:
        self._waiting.append(table)
        count = len(self._waiting)
        if count >= _REPLICATES_A_GROUP or count * len(table) >= _ROWS_A_GROUP:
            self.flush()

    def flush(self) -> None:
        if not self._waiting:
            return
        table, self._waiting = pa.concat_tables(self._waiting), []
        if self._writer is None:
            options = compact_encoding(table.schema)
            opened = table_writer(self._path, table.schema, self._provenance, **options)
            self._writer = self._stack.enter_context(opened)
        self._writer.write_table(table)


def _describe(runs: Runs) -> dict[str, Any]:
    first = read_provenance(runs.files[0])
    return {**first, "replicates": runs.replicates}


def _replicates(runs: Runs) -> Iterator[pa.Table]:
    wanted = iter(range(runs.replicates))
    for path in runs.files:
        for table, replicate in zip(_row_groups(path), wanted, strict=False):
            if (found := table["replicate"][0].as_py()) != replicate:
                raise damaged(path, f"it holds replicate {found} where {replicate} belongs")
            yield table
    if (missing := next(wanted, None)) is not None:
        raise damaged(runs.files[-1], f"replicate {missing} is missing")


def _row_groups(path: Path) -> Iterator[pa.Table]:
    with table_reader(path) as file:
        # Checksums cover the values, but not the file's own account of its columns and rows.
        if not any(file.schema_arrow.equals(run_schema(whole)) for whole in (True, False)):
            raise damaged(path, "its columns are not those of a run")
        for group in range(file.num_row_groups):
            table = file.read_row_group(group)
            if len(table) * file.num_row_groups != file.metadata.num_rows or not len(table):
                raise damaged(path, "its replicates differ in length")
            yield table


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
