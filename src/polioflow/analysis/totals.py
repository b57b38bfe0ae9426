"""The table of totals, read one scenario at a time as grids of [replicate, row]."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polioflow.analysis.grids import Course
from polioflow.analysis.results import Results
from polioflow.scenario.arrays import STATE_NAMES, Floats, Ints
from polioflow.storage import read_provenance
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


def read_totals(path: Path, scenario: str, columns: Sequence[str]) -> Totals:
    results, keys = Results(path.parent, [path]), ["replicate", "date", "days"]
    population = float(results.read(path.name, scenario, list(STATE_NAMES)).iloc[0].sum())
    course = Course(results.read(path.name, scenario, [*keys, *columns]), "replicate")
    return Totals(
        scenario,
        scenarios_in(path)[scenario],
        course.dates,
        course.days.astype(np.int64),
        {column: course[column] for column in columns},
        population,
    )
