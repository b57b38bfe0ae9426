"""The table of totals, read one scenario at a time as grids of [replicate, row]."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from polioflow.scenario.arrays import STATE_NAMES, Floats, Ints
from polioflow.storage import read_provenance, table_reader
from polioflow.study.model import Time

Dates = NDArray[np.datetime64]


@dataclass(frozen=True)
class Totals:
    """One scenario. A row begins on its date, and lasts for its days."""

    scenario: str
    provenance: Mapping[str, Any]
    dates: Dates
    days: Ints
    grids: Mapping[str, Floats]
    population: float
    """On the first day of the run."""

    def __getitem__(self, column: str) -> Floats:
        return self.grids[column]

    @property
    def time(self) -> Time:
        return Time.model_validate(self.provenance["settings"]["time"])

    @property
    def after_burn_in(self) -> dt.date:
        return self.time.anniversary(self.time.burn_in_years)

    @property
    def drawn(self) -> bool:
        """Whether counts are whole people, who can number exactly none."""
        return bool(self.provenance["engine"] != "mean_field")

    def since(self, date: dt.date) -> "Totals":
        """The rows from the one that holds `date`."""
        first = max(0, int(np.searchsorted(self.dates, np.datetime64(date), side="right")) - 1)
        grids = {column: grid[:, first:] for column, grid in self.grids.items()}
        return replace(self, dates=self.dates[first:], days=self.days[first:], grids=grids)


def scenarios_in(totals: Path) -> dict[str, dict[str, Any]]:
    """The provenance of each scenario's runs."""
    return dict(read_provenance(totals)["scenarios"])


def read_totals(path: Path, columns: Sequence[str]) -> Iterator[Totals]:
    described = scenarios_in(path)
    wanted = list(dict.fromkeys(["scenario", "date", "days", *STATE_NAMES, *columns]))
    with table_reader(path) as file:
        # Aggregation writes one row group for each replicate, scenario after scenario.
        groups = (file.read_row_group(number, wanted) for number in range(file.num_row_groups))
        for name, runs in groupby(groups, key=lambda run: run["scenario"][0].as_py()):
            yield _gathered(name, described[name], runs, columns)


def _gathered(
    name: str, provenance: Mapping[str, Any], runs: Iterator[pa.Table], columns: Sequence[str]
) -> Totals:
    first = next(runs)
    kept = [first.select(columns), *(run.select(columns) for run in runs)]
    return Totals(
        name,
        provenance,
        first["date"].to_numpy(),
        first["days"].to_numpy().astype(np.int64),
        {column: np.array([run[column].to_numpy() for run in kept], float) for column in columns},
        float(sum(first[state][0].as_py() for state in STATE_NAMES)),
    )
