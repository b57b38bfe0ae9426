"""Settings, tables and calendar together: what each part of a scenario is built from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from polioflow.scenario.arrays import RECOVERED, VACCINATED, Floats
from polioflow.scenario.tables import SettingError, Tables, with_odds
from polioflow.scenario.timeline import Timeline
from polioflow.study.model import DAYS_PER_YEAR, ModelSettings


@dataclass(frozen=True)
class Context:
    settings: ModelSettings
    tables: Tables
    timeline: Timeline

    @cached_property
    def population(self) -> Floats:
        """[district]: whole numbers, at the start."""
        listed, total = self.tables.columns["population"], self.settings.demography.population
        if total is None:
            return listed
        scaled: Floats = np.diff(np.round(np.cumsum(listed) * total / listed.sum()), prepend=0.0)
        if not scaled.all():
            empty = self.tables.names[int(scaled.argmin())]
            raise SettingError(f"demography.population: {total} leaves no one in {empty}")
        return scaled

    @cached_property
    def unreachable(self) -> Floats:
        """[district]: the share before any outreach."""
        share = self.tables.column_or(self.settings.vaccination.unreachable, "unreachable")
        return with_odds(share, self.tables.place_factors(self.settings.effects.unreachable))

    @property
    def immunised_state(self) -> int:
        return RECOVERED if self.settings.vaccination.effectiveness is None else VACCINATED

    @property
    def breakthrough(self) -> float:
        effectiveness = self.settings.vaccination.effectiveness
        return 0.0 if effectiveness is None else 1.0 - effectiveness

    @property
    def waning(self) -> float:
        years = self.settings.vaccination.waning_years
        return min(self.timeline.step_days / (years * DAYS_PER_YEAR), 1.0) if years else 0.0

    def by_year(self, setting: float | None, column: str) -> Floats:
        """[year, district], NaN where neither the setting nor any table gives a value."""
        return self.tables.by_year(setting, column, self.settings.rates, self.timeline.years)

    def rate(self, key: str, setting: float | None, column: str) -> Floats:
        """[year, district]: a rate that is 0 unless it is given for all districts."""
        values = self.by_year(setting, column)
        return np.zeros_like(values) if np.isnan(values).all() else self.whole(key, values, column)

    def whole(self, key: str, values: Floats, column: str) -> Floats:
        """`values[..., district]`, if every district has one."""
        if (blank := np.isnan(values)).any():
            district = self.tables.names[np.argwhere(blank)[0, -1]]
            raise SettingError(
                f"{key}: no value for {district}; set it, or give {column} in the district table "
                "or a rates table"
            )
        return values
