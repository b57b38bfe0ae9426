"""What summary.json holds: the numbers and verdicts that the report puts into words."""

import calendar
import datetime as dt
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from polioflow.errors import InputError
from polioflow.study.model import Time

CLOSE_FACTOR = 1.5
"""A model within this factor of the reported cases is close to them."""

Verdict = Literal["close", "within chance", "too low", "too high"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Interval(Record):
    """The mean over replicates, and the range that holds 90% of them."""

    mean: float
    low: float
    high: float

    def over(self, divisor: float) -> "Interval":
        return Interval(mean=self.mean / divisor, low=self.low / divisor, high=self.high / divisor)


class Window(Record):
    """The days that are analysed: those after burn-in."""

    start: dt.date
    stop: dt.date
    """The first day that is not simulated."""

    @classmethod
    def of(cls, time: Time) -> Self:
        start = time.anniversary(time.burn_in_years)
        # The annual table cannot split a year, so one that burn-in ends in goes to one side.
        if time.burn_in_years and (start.month, start.day) != (1, 1):
            following = dt.date(start.year + 1, 1, 1)
            start = following if following < time.stop else dt.date(start.year, 1, 1)
        return cls(start=start, stop=time.stop)

    @property
    def last_day(self) -> dt.date:
        return self.stop - dt.timedelta(1)

    @property
    def years(self) -> range:
        return range(self.start.year, self.last_day.year + 1)

    @property
    def whole_years(self) -> list[int]:
        return [year for year in self.years if self.share_of(year) == 1]

    @property
    def length(self) -> float:
        """In years."""
        return sum(map(self.share_of, self.years))

    def share_of(self, year: int) -> float:
        inside = min(self.stop, dt.date(year + 1, 1, 1)) - max(self.start, dt.date(year, 1, 1))
        return inside.days / (365 + calendar.isleap(year))


class Trend(Record):
    """One quantity over the window's whole years."""

    first: float
    last: float
    factor: float
    """The change from the first year to the last along a fitted exponential."""
    drifts: bool


class Drift(Record):
    infections: Trend
    susceptible_share: Trend

    @property
    def found(self) -> bool:
        return self.infections.drifts or self.susceptible_share.drifts


class StartUp(Record):
    """An epidemic in the run's first years that dwarfs all later ones."""

    year: int
    infections: float
    typical_infections: float
    """The median of the later years."""


class Months(Record):
    """Consecutive months, numbered from 1, and the share of infections in them."""

    months: list[int]
    share: float


class Season(Record):
    marked: bool
    """Whether infections are far enough from even to speak of a season."""
    peak_day: int
    """The day of the year with most infections."""
    busiest: Months
    forcing_peak_day: int | None
    forced: Months | None
    """The months of highest transmission, if it has a season."""

    @property
    def lag_days(self) -> int | None:
        """From the peak of transmission to that of infections, the short way round the year."""
        if self.forcing_peak_day is None:
            return None
        return (self.peak_day - self.forcing_peak_day + 182) % 365 - 182


class Match(Record):
    """The model's cases beside those reported, summed over the same years."""

    place: str | None = None
    years: list[int]
    reported: int
    model: Interval
    person_years: float
    verdict: Verdict

    @property
    def ratio(self) -> float | None:
        return self.model.mean / self.reported if self.reported else None

    @property
    def in_interval(self) -> bool:
        return self.model.low <= self.reported <= self.model.high

    @property
    def agrees(self) -> bool:
        return self.verdict in ("close", "within chance")


class Comparison(Record):
    """All but the `whole_` fields are like for like: the same districts in the same years."""

    total: Match | None
    by_year: list[Match]
    by_province: list[Match]
    by_district: list[Match]
    rank_correlation: float | None
    """Between the districts' modelled and reported cases."""
    whole_total: Match
    """The modelled districts against all that was reported, wherever it was."""
    whole_by_year: list[Match]
    whole_provinces: list[Match]
    whole_provinces_by_year: list[Match]


class ReportedYear(Record):
    year: int
    cases: int
    inside: int | None
    """Cases in the modelled districts, if the tables are fine enough to tell."""
    outside: int | None
    """Cases known to be elsewhere. Any others were reported without a district."""


class ScenarioFindings(Record):
    window: Window
    infections: Interval
    """Local infections in the whole window. So with `imported` and `cases`."""
    imported: Interval
    cases: Interval
    first_population: float
    last_population: float
    peak_infectious: Interval
    peak_date: dt.date
    """The median replicate's."""
    one_epidemic: bool
    """Whether nearly all the window's infections fall within twelve months."""
    susceptible_share: float
    r_eff: float
    """Averaged over people and the window's days."""
    first_r_eff: float
    """On the window's first day."""
    drift: Drift | None
    """None if the window is too short to tell."""
    start_up: StartUp | None
    season: Season | None
    comparison: Comparison | None
    """None without reported cases in the window."""


class Summary(Record):
    scenarios: dict[str, ScenarioFindings]
    reported: list[ReportedYear]

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            return cls.model_validate_json(path.read_bytes())
        except (FileNotFoundError, ValidationError):
            raise InputError(f"{path}: missing or damaged; summarise the study again") from None
