"""Settings for routine doses, campaigns and what a dose does."""

import datetime as dt
from typing import Annotated, Self

from pydantic import Field, model_validator

from polioflow.study.base import Count, Positive, PositiveCount, Section, Share
from polioflow.study.places import PlaceChoice, Spell
from polioflow.study.sources import TableSource

AgeDays = Annotated[int, Field(ge=0, le=36_500)]
AgeYears = Annotated[float, Field(ge=0, le=125)]


class Routine(Section):
    """Oral vaccine, offered to each reachable child at fixed ages."""

    ages_days: list[AgeDays] = []
    """The ages at which a dose is offered."""
    coverage: Share | None = None
    """The chance that a reachable child gets each dose. Default: `ri_coverage` in the tables."""


class Ipv(Section):
    """Inactivated vaccine, which prevents paralysis but not infection."""

    ages_days: list[AgeDays] = []
    """The ages at which a dose is offered."""
    coverage: Share | None = None
    """The chance that a reachable child gets each dose. Default: `ipv_coverage` in the tables."""
    take: Share = 1.0
    """The chance that a dose protects from paralysis for life."""


class ExtraRounds(Spell):
    """Rounds added to the programme, evenly spaced."""

    per_year: Annotated[float, Field(gt=0, le=52)]
    """Rounds a year."""
    concentrate: bool = False
    """Give `places` the doses that these rounds would use everywhere, as more rounds."""


class Campaigns(Section):
    """Rounds of vaccination for an age range, at an interval, from a calendar, or both."""

    every_days: PositiveCount | None = None
    """Days between rounds."""
    first_day: Count | None = None
    """The day of the first round at an interval, counted from 0. Default: `every_days`."""
    calendar: TableSource | None = None
    """A table of rounds: date, places, and optionally ages, coverage and vaccine."""
    age_from_years: AgeYears = 0
    """The youngest age dosed."""
    age_to_years: AgeYears = 5
    """The age from which no one is dosed."""
    coverage: Share | None = None
    """The chance that a round doses a reachable child. Default: `sia_coverage` in the tables."""
    extra: list[ExtraRounds] = []
    """More rounds, with the same ages and coverage."""
    pauses: list[Spell] = []
    """Spells in which every round is cancelled."""

    @model_validator(mode="after")
    def _has_rounds_and_ages(self) -> Self:
        if not (self.every_days or self.calendar or self.extra):
            raise ValueError("campaigns need every_days, a calendar or extra rounds")
        if self.first_day is not None and not self.every_days:
            raise ValueError("first_day needs every_days")
        if self.age_to_years <= self.age_from_years:
            raise ValueError("age_to_years must be above age_from_years")
        return self


class Outreach(Section):
    """Access to people whom vaccinators could not reach before."""

    date: dt.date
    """The day from which they are reachable."""
    share: Share
    """The share of the unreachable, living and yet to be born, who become reachable."""
    places: PlaceChoice | None = None
    """Where. Default: everywhere."""


class Vaccination(Section):
    """Who is offered vaccine, and what it does."""

    unreachable: Share | None = None
    """The share of births that no dose reaches. Default: the district column, else 0."""
    take: Share = 1.0
    """The chance that an oral dose immunises a susceptible person."""
    effectiveness: Share | None = None
    """Keeps the vaccinated apart as V, infected at 1 − effectiveness of the force.
    Default: they become R."""
    waning_years: Positive | None = None
    """The mean stay in V before a return to S. Default: for life."""
    routine: Routine = Routine()
    ipv: Ipv = Ipv()
    campaigns: Campaigns | None = None
    outreach: list[Outreach] = []

    @model_validator(mode="after")
    def _only_v_wanes(self) -> Self:
        if self.waning_years and self.effectiveness is None:
            raise ValueError("waning_years needs effectiveness, since only V wanes")
        return self
