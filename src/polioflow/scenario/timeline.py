"""The calendar of a run: its steps, and the periods in which rates hold still."""

import datetime as dt
from functools import lru_cache

import numpy as np

from polioflow.scenario.arrays import ANY_AGE, Floats
from polioflow.study.model import DAYS_PER_YEAR, Time
from polioflow.study.places import Spell

OLDEST_YEARS = 125


class Timeline:
    """Periods begin on each 1 January, and on each date in `breaks`."""

    def __init__(self, time: Time, step_days: int, breaks: tuple[dt.date, ...]) -> None:
        self.start = time.start
        self.step_days = step_days
        self.days = self.day_of(time.stop)
        self.steps = -(-self.days // step_days)
        self.years = np.array(time.calendar_years)

        starts = {time.start, *breaks, *(dt.date(year, 1, 1) for year in time.calendar_years)}
        self.period_dates = sorted(date for date in starts if time.start <= date < time.stop)
        self.period_year = np.array([date.year - time.start.year for date in self.period_dates])
        self._period_days = np.array([self.day_of(date) for date in self.period_dates])

        middles = np.arange(self.steps) * step_days + step_days // 2
        self.period_of_step = np.searchsorted(self._period_days, middles, side="right") - 1
        self.year_of_step = self.period_year[self.period_of_step]
        dates = np.datetime64(time.start) + middles
        self.day_of_year = (dates - dates.astype("datetime64[Y]")).astype(np.int64) + 1

    def day_of(self, date: dt.date) -> int:
        return (date - self.start).days

    def year_of(self, days: np.ndarray) -> np.ndarray:
        """For days of the run, their rows in `years`."""
        return self.period_year[np.searchsorted(self._period_days, days, side="right") - 1]

    def days_of(self, spell: Spell) -> tuple[int, int]:
        """A spell's first day, and the day after its last."""
        first = self.day_of(spell.start) if spell.start else 0
        return first, self.day_of(spell.end) + 1 if spell.end else self.days

    def share_of_steps(self, first_day: int, stop_day: int) -> Floats:
        """How much of each step lies in a range of days."""
        edges = np.arange(self.steps + 1) * self.step_days
        days = np.diff(np.clip(edges, first_day, max(first_day, stop_day)))
        return np.asarray(days / self.step_days, dtype=np.float64)

    def age_in_steps(self, days: float) -> int:
        if days >= OLDEST_YEARS * DAYS_PER_YEAR:
            return ANY_AGE
        return round(days / self.step_days)


timeline_of = lru_cache(maxsize=16)(Timeline)
