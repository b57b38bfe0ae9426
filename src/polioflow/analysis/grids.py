"""One scenario's aggregated tables as arrays, and the sums that are taken over them."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from polioflow.analysis.results import ANNUAL, SERIES, TOTALS, Results
from polioflow.scenario.arrays import STATE_NAMES, Floats

Flags = NDArray[np.bool_]


class _Grids:
    """A table's columns, each with an axis for each key."""

    def __init__(self, table: pd.DataFrame, keys: Sequence[str]) -> None:
        self._table = table
        coded = [pd.factorize(table[key], sort=True) for key in keys]
        self._cells = tuple(codes for codes, _ in coded)
        self.axes = [labels for _, labels in coded]
        self._grids: dict[str, Floats] = {}

    def __getitem__(self, column: str) -> Floats:
        if column not in self._grids:
            self._grids[column] = np.zeros([len(axis) for axis in self.axes])
            self._grids[column][self._cells] = self._table[column]
        return self._grids[column]


class Yearly(_Grids):
    """The annual table as [replicate, district, year]."""

    def __init__(self, results: Results, scenario: str) -> None:
        keys = ["replicate", "district", "year"]
        values = ["infections", "imported", "cases", "expected_cases", "population"]
        super().__init__(results.read(ANNUAL, scenario, keys + values), keys)
        _, self.districts, self.years = self.axes

    def total(self, column: str, years: Sequence[int]) -> Floats:
        """[replicate, district]"""
        return np.asarray(self[column][..., self.years.isin(years)].sum(axis=-1))


class Course(_Grids):
    """A table by date. Its rows may be many days long, and need not be equally so."""

    def __init__(self, table: pd.DataFrame, first_axis: str) -> None:
        super().__init__(table, [first_axis, "date"])
        self.dates = self.axes[1].to_numpy().astype("datetime64[D]")
        self.days = self["days"][0]
        self.ends = self.dates + self.days.astype(int)
        self.stop = self.ends[-1]

    @classmethod
    def of_study(cls, results: Results, scenario: str, *columns: str) -> "Course":
        """[replicate, date], summed over districts."""
        keys = ["replicate", "date", "days"]
        return cls(results.read(TOTALS, scenario, [*keys, *columns]), "replicate")

    @classmethod
    def of_districts(cls, results: Results, scenario: str) -> "Course":
        """[district, date], averaged over replicates."""
        return cls(results.table(SERIES, scenario), "district")

    @property
    def population(self) -> Floats:
        return np.asarray(sum(self[state] for state in STATE_NAMES))

    @property
    def susceptible_share(self) -> Floats:
        return self["S"] / np.maximum(self.population, 1e-300)

    def since(self, start: dt.date) -> Flags:
        return np.asarray(self.dates >= np.datetime64(start))

    def mean_over(self, values: Floats, rows: Flags) -> Floats:
        """Of a state or a rate, along the last axis, with each day counted equally."""
        return np.asarray(np.average(values[..., rows], axis=-1, weights=self.days[rows]))

    def between(self, flow: Floats, edges: NDArray[np.datetime64]) -> Floats:
        """A flow summed between any dates. A row that they cut is shared out evenly."""
        known = np.append(self.dates, self.stop).astype(np.int64)
        wanted = edges.astype("datetime64[D]").astype(np.int64)
        cumulative = np.insert(flow.cumsum(axis=-1), 0, 0, axis=-1)
        at_edges = np.apply_along_axis(lambda row: np.interp(wanted, known, row), -1, cumulative)
        return np.asarray(np.diff(at_edges))
