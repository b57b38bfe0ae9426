"""Settings for the analyses that a study may ask for."""

import datetime as dt
import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from polioflow.study.base import Count, Positive, Section, Share
from polioflow.study.model import Time

CLEAR_DAYS = 365
MOST_SWEEP_RUNS = 1_000_000
MOST_SWEEP_JOBS = 32
_SWEEP_RUNS_A_JOB = 1000

Method = Literal["grid", "morris", "sobol"]
Outcome = Literal["infections", "cases", "peak", "peak_day", "doses"]


class Comparison(Section):
    """Compares every scenario with one of them, on paired seeds and posterior draws."""

    baseline: str = "baseline"
    """The scenario to compare with."""
    start: dt.date | None = None
    """The first day counted. Default: when the first scenario `begins`, else after burn-in."""
    clear_by: dt.date | None = None
    """The date by which 12 months without infection are counted. Default: the run's last."""

    def first_day(self, time: Time, begins: Iterable[dt.date | None]) -> dt.date:
        after_burn_in = time.anniversary(time.burn_in_years)
        return self.start or min(filter(None, begins), default=after_burn_in)


class Outbreak(Section):
    """Measures each scenario's peak, final size and effective R. `{}` asks for it."""

    baseline: str | None = None
    """The scenario that changes are measured from. Default: the first."""


class Growth(Section):
    """Estimates the growth rate and R0 from the dated cases in `surveillance`. `{}` asks for it."""

    start: dt.date | None = None
    """The first day fitted. Default: one generation interval after the first case."""
    end: dt.date | None = None
    """The last day fitted. Default: at the series' peak, or at `depletion` if that is sooner."""
    depletion: Annotated[float, Field(gt=0, le=1)] = 0.02
    """The share of the population infected, beyond which growth no longer shows R0. Each case
    counts as `reporting.infections_per_case` infections."""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError(f"end ({self.end}) must be after start ({self.start})")
        return self


class Care(Section):
    """Hospital load against capacity, over all districts. A scenario may have its own."""

    admission_share: Share
    """The share of new cases who are admitted."""
    stay_days: Annotated[float, Field(gt=0, le=1000)]
    """The days for which each admission takes a bed."""
    beds: Positive
    """All beds, those for critical care included."""
    cases: Literal["infections", "paralytic"] = "infections"
    """What counts as a new case: every infection, or the expected paralytic cases alone."""
    delay_days: Annotated[int, Field(ge=0, le=365)] = 0
    """Days from infection to admission."""
    critical_share: Share = 0.0
    """The share of admissions who need critical care, for their whole stay."""
    critical_beds: Positive | None = None
    """Beds for critical care. Default: the need is given, with no capacity to compare it with."""
    fatality_ratio: Share = 0.0
    """The share of new cases who die."""
    alert_levels: Annotated[list[Positive], Field(min_length=1)] = [0.7, 0.85, 1.0]
    """Shares of capacity. The days above each are counted."""
    buffer: Annotated[float, Field(ge=1)] = 1.2
    """The beds to plan for, as a multiple of the peak load."""
    action_level: Positive = 0.8
    """The share of capacity that action must come before."""
    lead_days: Annotated[int, Field(ge=0, le=3650)] = 14
    """How long before the load reaches `action_level` action is due."""

    @field_validator("alert_levels")
    @classmethod
    def _rising(cls, levels: list[float]) -> list[float]:
        return sorted(set(levels))

    @model_validator(mode="after")
    def _critical_beds_are_used(self) -> Self:
        if self.critical_beds and not self.critical_share:
            raise ValueError("critical_beds needs a critical_share above 0")
        if self.critical_beds and self.critical_beds > self.beds:
            raise ValueError("critical_beds are counted among beds, so cannot be more")
        return self


class Range(Section):
    """The values that a setting may take, all equally likely. `[2, 3]` stands for low and high."""

    low: float | None = None
    """The lower end."""
    high: float | None = None
    """The upper end."""
    within: Annotated[float, Field(gt=0, le=1)] | None = None
    """In place of the ends: this share either side of the setting's value, or of its posterior
    median if it is fitted."""

    @model_validator(mode="before")
    @classmethod
    def _ends_alone(cls, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        if len(value) != 2:
            raise ValueError("expected two numbers, the low end and the high")
        return {"low": value[0], "high": value[1]}

    @model_validator(mode="after")
    def _ends_or_share(self) -> Self:
        if self.within:
            self.require_exactly("a range with `within`", [], ["low", "high"])
        elif self.low is None or self.high is None:
            raise ValueError("a range needs low and high, or else within")
        elif self.high <= self.low:
            raise ValueError("high must be above low")
        return self

    def ends(self, centre: float | None) -> tuple[float, float]:
        if self.low is not None and self.high is not None:
            return self.low, self.high
        if not (centre and self.within):
            raise ValueError("within needs the setting to have a value other than 0; give the ends")
        return centre - abs(centre) * self.within, centre + abs(centre) * self.within


class Morris(Section):
    """Screens the settings in `ranges` cheaply, in trajectories × (settings + 1) points."""

    trajectories: Annotated[int, Field(ge=2)] = 20
    """Random walks through the ranges, each of which moves every setting once."""
    levels: Annotated[int, Field(ge=2, le=100, multiple_of=2)] = 4
    """The values that each setting takes, an even number."""


class Sobol(Section):
    """Shares out the variance among the settings in `ranges`: samples × (settings + 2) points."""

    samples: Annotated[int, Field(ge=8)] = 256
    """A power of 2."""

    @field_validator("samples")
    @classmethod
    def _power_of_two(cls, samples: int) -> int:
        if samples.bit_count() != 1:
            above = 1 << samples.bit_length()
            raise ValueError(f"expected a power of 2, such as {above // 2} or {above}")
        return samples


class Sensitivity(Section):
    """Varies numeric settings, named by dotted path, on the cohort engine. The other settings of
    a fitted study stay at their posterior medians."""

    scenario: str | None = None
    """The scenario to vary. Default: the first."""
    outcome: Outcome = "infections"
    """What the report ranks the settings by. The tables hold every outcome."""
    start: dt.date | None = None
    """The first day that outcomes count. Default: when the scenario begins, else after burn-in."""
    engine: Literal["mean_field", "cohorts"] = "mean_field"
    """Expected values, or stochastic counts."""
    replicates: Annotated[int, Field(ge=1)] = 1
    """For `cohorts`: the runs averaged at each point. All points share their seeds."""
    seed: Count = 1
    """The seed of the sampling and of the runs."""
    grid: dict[str, Annotated[list[float], Field(min_length=2)]] = {}
    """Values for each setting. Every combination is run."""
    ranges: dict[str, Range] = {}
    """A range for each setting, for `morris` and `sobol`."""
    morris: Morris | None = None
    """Asks for Morris's elementary effects; `{}` will do."""
    sobol: Sobol | None = None
    """Asks for Sobol indices; `{}` will do."""

    @property
    def points(self) -> dict[Method, int]:
        """The number of points of each method that is asked for."""
        points: dict[Method, int] = {}
        if self.grid:
            points["grid"] = math.prod(map(len, self.grid.values()))
        if self.morris:
            points["morris"] = self.morris.trajectories * (len(self.ranges) + 1)
        if self.sobol:
            points["sobol"] = self.sobol.samples * (len(self.ranges) + 2)
        return points

    def scenario_among(self, scenarios: Iterable[str]) -> str:
        return self.scenario or next(iter(scenarios))

    def jobs(self, method: Method) -> int:
        """The jobs among which a method's points are dealt out."""
        points = self.points[method]
        return min(math.ceil(points * self.replicates / _SWEEP_RUNS_A_JOB), points, MOST_SWEEP_JOBS)

    def for_method(self, method: Method) -> dict[str, Any]:
        """As plain data, the settings that decide one method's runs, and no others."""
        own = {"grid"} if method == "grid" else {"ranges", method}
        return self.model_dump(mode="json", include={"start", "engine", "replicates", "seed", *own})

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if bool(self.ranges) != bool(self.morris or self.sobol):
            raise ValueError("ranges go with morris or sobol; expected both parts or neither")
        if not self.points:
            raise ValueError("expected a grid, or ranges with morris or sobol")
        if len(self.ranges) == 1:
            raise ValueError("ranges needs two settings or more to rank; sweep one with grid")
        if repeated := [path for path, row in self.grid.items() if len(set(row)) < len(row)]:
            raise ValueError(f"the grid lists a value of {repeated[0]} twice")
        if self.replicates > 1 and self.engine == "mean_field":
            raise ValueError("replicates of mean_field are all alike; set engine: cohorts")
        if (runs := sum(self.points.values()) * self.replicates) > MOST_SWEEP_RUNS:
            raise ValueError(f"asks for {runs:,} runs; expected {MOST_SWEEP_RUNS:,} at most")
        return self
