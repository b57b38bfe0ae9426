"""The settings that define the model. A scenario is an overlay on these."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from polioflow.study.base import Count, NonNegative, Positive, PositiveCount, Section, Share
from polioflow.study.mixing import Coupling, Mixing
from polioflow.study.places import PlaceChoice, Spell
from polioflow.study.sources import TableSource
from polioflow.study.vaccination import Vaccination

DAYS_PER_YEAR = 365
Rate = Annotated[float, Field(ge=0, lt=1000)]


class Time(Section):
    """The span of a run, on the real calendar."""

    start: Annotated[dt.date, Field(ge=dt.date(1800, 1, 1), le=dt.date(2200, 1, 1))]
    """The date of day 0."""
    years: Annotated[int, Field(ge=0, le=200)] = 0
    """Whole years to run."""
    days: Annotated[int, Field(ge=0, le=73_000)] = 0
    """Days to run after those."""
    burn_in_years: Annotated[int, Field(ge=0, le=200)] = 0
    """Years at the start that the report's averages leave out."""

    def anniversary(self, years: int) -> dt.date:
        # Counted from the first of the month, so that 29 February has an anniversary too.
        first = self.start.replace(year=self.start.year + years, day=1)
        return first + dt.timedelta(self.start.day - 1)

    @property
    def stop(self) -> dt.date:
        """The first day that is not simulated."""
        return self.anniversary(self.years) + dt.timedelta(self.days)

    @property
    def calendar_years(self) -> range:
        return range(self.start.year, (self.stop - dt.timedelta(1)).year + 1)

    @model_validator(mode="after")
    def _leaves_days_to_analyse(self) -> Self:
        if not (self.years or self.days):
            raise ValueError("expected years or days above 0")
        if self.anniversary(self.burn_in_years) >= self.stop:
            raise ValueError(f"burn_in_years ({self.burn_in_years}) must be shorter than the run")
        return self


class Duration(Section):
    """The length of a stage. Draws are rounded to whole days, at least 1."""

    distribution: Literal["fixed", "exponential", "gamma", "normal"]
    """`exponential` is a geometric stay with the given mean."""
    mean: Annotated[float, Field(ge=1, le=1000)]
    """The mean, in days."""
    sd: Annotated[float, Field(gt=0, le=1000)] | None = None
    """For `normal`: the standard deviation, in days."""
    shape: Annotated[float, Field(ge=0.1)] | None = None
    """For `gamma`: the shape. The scale is mean / shape."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needed = {"normal": ["sd"], "gamma": ["shape"]}.get(self.distribution, [])
        self.require_exactly(f"the {self.distribution} distribution", needed, ["sd", "shape"])
        return self


class Disease(Section):
    """The natural history of an infection."""

    r0: Annotated[float, Field(ge=0, le=1000)]
    """The basic reproduction number: the dominant eigenvalue of the next-generation matrix."""
    latent: Duration = Duration(distribution="gamma", mean=3, shape=3)
    infectious: Duration = Duration(distribution="normal", mean=28, sd=3)


class Seasonality(Section):
    """Multiplies transmission by 1 + amplitude × cos(2π (day of year − peak_day) / 365)."""

    amplitude: Share = 0.0
    """The swing about the yearly mean."""
    peak_day: Annotated[float, Field(ge=0, le=366)] = 245
    """The day of the year on which transmission is highest; 1 January is 1."""


class Ages(Section):
    """The ages of the starting population."""

    distribution: Literal["stable", "exponential", "table"] = "stable"
    """`stable` is the distribution that the starting birth rate keeps steady."""
    scale_years: Positive | None = None
    """For `exponential`: each year of age from 0 to 99 has weight exp(−age / scale_years)."""
    table: TableSource | None = None
    """For `table`: an age pyramid, with `age_from` and `share`."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needed = {"exponential": ["scale_years"], "table": ["table"]}.get(self.distribution, [])
        kind = f"the {self.distribution} distribution"
        self.require_exactly(kind, needed, ["scale_years", "table"])
        return self


class Demography(Section):
    """Births, deaths and ages."""

    birth_rate: Rate | None = None
    """Births per 1,000 people a year. Default: from the tables, else 0."""
    death_rate: Rate | None = None
    """Deaths per 1,000 people a year, at every age. Default: from the tables, else 0."""
    population: Annotated[int, Field(ge=1, le=2_000_000_000)] | None = None
    """Scales the districts to this starting total. Default: as in the district table."""
    ages: Ages = Ages()


class Start(Section):
    """The state on day 0."""

    state: Literal["table", "equilibrium"] = "table"
    """`table` makes a share of each district immune, whatever their age. `equilibrium` gives each
    age the vaccination and infection that the first year's conditions would have brought."""
    immunity: Share | None = None
    """For `table`: the immune share. Default: the column `initial_immunity`, else 0."""
    endemic: bool | None = None
    """For `equilibrium`: whether the virus has been circulating. Default: it has, if the study
    starts with infections, or imports them from its first year or interval on."""
    infections: NonNegative | None = None
    """Infectious people added to each district. Default: the column `initial_infections`."""
    exposed: NonNegative | None = None
    """Exposed people added to each district. Default: the column `initial_exposed`."""

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        idle = "endemic" if self.state == "table" else "immunity"
        self.require_exactly(f"the {self.state} start", [], [idle])
        return self


class Importation(Section):
    """Infections from outside the study, which turn susceptibles infectious."""

    infections: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The number each time, in each importing district. A fraction is a chance."""
    every_days: PositiveCount = 30
    """Days between importations."""
    first_day: Count | None = None
    """The day of the first, counted from 0. Default: `every_days`."""
    places: PlaceChoice | None = None
    """Where. Default: weighted by the column `importation`, else everywhere."""
    per_people: Positive | None = None
    """Counts `infections` per this many people of the starting population, not per district."""


class Masks(Section):
    """Multiplies transmission by 1 − effect × use."""

    effect: Share
    """The share of transmission that a mask prevents."""
    use: Share
    """The share of people who wear one."""


class Measure(Spell):
    """Something that multiplies transmission while it is in force."""

    distancing: Share | None = None
    """The share of contacts avoided."""
    masks: Masks | None = None
    factor: Annotated[float, Field(ge=0, le=100)] | None = None
    """Any other multiplier."""

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if self.distancing is None and self.masks is None and self.factor is None:
            raise ValueError("a measure needs distancing, masks or a factor")
        return self

    @property
    def multiplier(self) -> float:
        masked = self.masks.effect * self.masks.use if self.masks else 0.0
        factor = 1.0 if self.factor is None else self.factor
        return (1 - (self.distancing or 0.0)) * (1 - masked) * factor


class PlaceEffect(Section):
    """Factors that differ between places. They multiply together."""

    province: dict[str, NonNegative] = {}
    """A factor for each province named."""
    district: dict[str, NonNegative] = {}
    """A factor for each district named."""
    covariate: dict[str, Annotated[float, Field(ge=-10, le=10)]] = {}
    """For each column of the district table named, the log of the factor per standard deviation.
    A blank counts as the mean."""


class Effect(PlaceEffect):
    """Factors that differ between places and years. They multiply together."""

    year: dict[int, NonNegative] = {}
    """A factor for each calendar year named."""


class Effects(Section):
    """Departures from the other settings by place and year, usually fitted."""

    transmission: Effect = Effect()
    """Multiplies transmission."""
    importation: Effect = Effect()
    """Multiplies imported infections."""
    campaigns: Effect = Effect()
    """Multiplies the odds that a round doses a reachable child."""
    unreachable: PlaceEffect = PlaceEffect()
    """Multiplies the odds of being born unreachable."""
    reporting: Effect = Effect()
    """Multiplies the chance that an infection becomes a reported case."""


class Reporting(Section):
    """From infections to reported cases."""

    infections_per_case: Annotated[float, Field(ge=1)] = 200
    """Local infections for each paralytic case, among people whom IPV does not protect."""
    overdispersion: Annotated[float, Field(ge=0, le=100)] = 0.0
    """The variance of a gamma factor, with mean 1, on the chance of a case in each district and
    year. At 0 cases are a plain binomial draw."""


class ModelSettings(Section):
    """Everything that decides what a run computes, but for the district table and the seed."""

    time: Time
    disease: Disease
    seasonality: Seasonality = Seasonality()
    coupling: Coupling = Coupling()
    mixing: Mixing = Mixing()
    demography: Demography = Demography()
    rates: list[TableSource] = []
    """Tables of birth rates, death rates and coverage by year and place. They outrank the district
    table's columns, and a number in the settings outranks both."""
    start: Start = Start()
    vaccination: Vaccination = Vaccination()
    importation: Importation = Importation()
    measures: list[Measure] = []
    effects: Effects = Effects()
    reporting: Reporting = Reporting()
