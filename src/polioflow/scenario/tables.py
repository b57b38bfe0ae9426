"""A study's checked tables, as the values by district and year that scenarios are built from."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from polioflow.scenario.arrays import Floats
from polioflow.study.model import Effect, PlaceEffect
from polioflow.study.places import PlaceChoice
from polioflow.study.problems import choices
from polioflow.study.sources import TableSource

T = TypeVar("T")
_MOST_REMEMBERED = 512


class SettingError(ValueError):
    """A setting that does not fit the study's tables, as `key: cause`."""


def table_key(*sources: TableSource) -> str:
    return " ".join(source.model_dump_json(exclude_defaults=True) for source in sources)


@dataclass
class Tables:
    districts: pd.DataFrame
    """Sorted by name."""
    others: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Calendars, rates, pyramids and matrices, by the `table_key` of their sources."""
    places: dict[str, list[str]] = field(default_factory=dict)
    """The districts meant by each place name in the settings that is not spelt as in the table."""
    ranking: list[str] = field(default_factory=list)
    """Districts from the highest risk to the lowest."""
    _remembered: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.districts["district"])

    @cached_property
    def columns(self) -> dict[str, Floats]:
        numeric = self.districts.select_dtypes("number")
        return {name: numeric[name].to_numpy(np.float64, na_value=np.nan) for name in numeric}

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A fit builds its scenario many thousand times, mostly from the same parts."""
        if key not in self._remembered:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = compute()
        result: T = self._remembered[key]
        return result

    def column_or(self, setting: float | None, column: str, default: float = 0.0) -> Floats:
        """[district]: the setting if there is one, else the district table's column."""
        if setting is None and column in self.columns:
            values = self.columns[column]
            return np.where(np.isnan(values), default, values)
        return np.full(len(self.names), default if setting is None else float(setting))

    def by_year(
        self, setting: float | None, column: str, rates: Sequence[TableSource], years: np.ndarray
    ) -> Floats:
        """[year, district]: the setting, else the rates tables, else the district table, else NaN.

        A year that the rates tables leave out takes the last value before it, else their first.
        """

        def compute() -> Floats:
            values = np.tile(self.column_or(setting, column, np.nan), (len(years), 1))
            if setting is not None or not rates:
                return values
            rows = self.others[key].loc[lambda table: table["quantity"] == column]
            grid = rows.pivot(index="year", columns="district", values="value")
            filled = grid.reindex(index=grid.index.union(years), columns=self.names).ffill().bfill()
            given = filled.loc[years].to_numpy(np.float64)
            return np.where(np.isnan(given), values, given)

        key = table_key(*rates)
        return self.remember((setting, column, key, years[0], len(years)), compute)

    def chosen(self, choice: PlaceChoice | None) -> NDArray[np.bool_]:
        """[district]: whether each is among the chosen. No choice means all."""
        if choice is None:
            return np.ones(len(self.names), dtype=np.bool_)
        if choice.highest_risk:
            return np.isin(self.names, self.ranking[: choice.highest_risk])
        return np.asarray(np.any([self._named(name) for name in choice.names or []], axis=0))

    def place_factors(self, effect: PlaceEffect) -> Floats:
        """[district]"""
        factors = np.ones(len(self.names))
        for level, named in (("province", effect.province), ("district", effect.district)):
            for name, factor in named.items():
                factors[self._named(name, level)] *= factor
        for column, slope in effect.covariate.items():
            factors *= np.exp(slope * self._standardised(column))
        return factors

    def factors(self, effect: Effect, years: np.ndarray) -> Floats:
        """[year, district]"""
        by_year = np.array([effect.year.get(year, 1.0) for year in years.tolist()])
        return np.outer(by_year, self.place_factors(effect))

    def _named(self, name: str, *level: str) -> NDArray[np.bool_]:
        def compute() -> NDArray[np.bool_]:
            for column in level or ("district", "province"):
                if (found := (self.districts[column] == name).to_numpy(np.bool_)).any():
                    return np.asarray(found)
            if name not in self.places:
                raise SettingError(f"{name!r} is no district or province of this study")
            return np.isin(self.names, self.places[name])

        return self.remember(("place", name, level), compute)

    def _standardised(self, column: str) -> Floats:
        def compute() -> Floats:
            if column not in self.columns:
                hint = choices(column, self.columns)
                raise SettingError(f"covariate: the district table has no column {column}; {hint}")
            known = pd.Series(self.columns[column])
            spread = known.std(ddof=0)
            if not spread > 0:
                raise SettingError(f"covariate: {column} is the same in every district")
            return np.asarray(((known - known.mean()) / spread).fillna(0.0))

        return self.remember(("covariate", column), compute)


def with_odds(chance: Floats, factor: Floats) -> Floats:
    """A chance whose odds are multiplied. A factor of 0 gives 0, even from certainty."""
    return chance * factor / np.maximum(1 + chance * (factor - 1), np.finfo(np.float64).tiny)
