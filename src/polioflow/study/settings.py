"""A whole study's settings."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from polioflow.study.analyses import Care, Comparison, Growth, Outbreak, Sensitivity
from polioflow.study.base import Count, Section
from polioflow.study.calibration import Calibration
from polioflow.study.model import ModelSettings
from polioflow.study.sources import BoundarySource, TableSource, Year

Engine = Literal["agents", "cohorts", "mean_field"]


class Component(Section):
    """A component of the user's own, added to the agent model."""

    path: str
    """The Python file that defines it."""
    name: str
    """Its class, called as `name(model, **arguments)`."""
    arguments: dict[str, Any] = {}
    """Keyword arguments for the class."""


class Ensemble(Section):
    """The runs made of each scenario."""

    engine: Engine = "agents"
    """One agent for each person, stochastic counts, or their expected values."""
    replicates: Annotated[int, Field(ge=1, le=100_000)] = 8
    """The number of runs."""
    seed: Count = 1
    """A replicate depends on this and on its own number alone."""
    components: list[Component] = []
    """Stepped each day after vaccination and before importation. For `agents` only."""

    @model_validator(mode="after")
    def _components_need_agents(self) -> Self:
        if self.components and self.engine != "agents":
            raise ValueError(f"components need the agents engine; {self.engine} cannot run them")
        return self


class Output(Section):
    """What is stored of each run."""

    every_days: Annotated[int, Field(ge=1, le=366)] = 1
    """Days in each row of the daily tables. Yearly tables stay exact."""


class Report(Section):
    """The look of the report. Changing it reruns no simulation."""

    scenario: str | None = None
    """The scenario that the report leads with. Default: the first."""
    districts: Annotated[list[str], Field(max_length=2)] = []
    """The two districts drawn in detail. Default: those with most infections, or the first and
    last that a single epidemic reaches."""
    years: tuple[Year, Year] | None = None
    """The first and last year compared with reported cases. Default: all after burn-in."""

    @field_validator("years")
    @classmethod
    def _years_in_order(cls, years: tuple[int, int] | None) -> tuple[int, int] | None:
        return years and (min(years), max(years))


class ScenarioHeading(Section):
    """What a scenario may say beside its overlay on the study's settings."""

    title: str | None = None
    """Its name in the report."""
    begins: dt.date | None = None
    """The date from which the overlay applies. Until then the run is the study's own."""


class StudySettings(ModelSettings):
    """One file in `config/studies/`, after `extends` is resolved."""

    title: str = ""
    """The report's heading. Default: the study's name."""
    description: str = ""
    """A few sentences for the report: what the study is for, and what its inputs are."""
    districts: TableSource
    """The district table."""
    boundaries: BoundarySource | None = None
    """District polygons, for centroids and maps."""
    aliases: TableSource | None = None
    """More spellings of place names."""
    surveillance: list[TableSource] = []
    """Tables of reported cases."""
    ensemble: Ensemble = Ensemble()
    output: Output = Output()
    calibration: Calibration | None = None
    comparison: Comparison | None = None
    sensitivity: Sensitivity | None = None
    outbreak: Outbreak | None = None
    growth: Growth | None = None
    care: Care | None = None
    report: Report = Report()

    @field_validator("surveillance", mode="before")
    @classmethod
    def _one_table_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | dict) else value

    @model_validator(mode="after")
    def _fit_has_cases(self) -> Self:
        if self.calibration and not self.surveillance:
            raise ValueError("calibration needs surveillance tables to fit")
        if self.growth and not self.surveillance:
            raise ValueError("growth needs surveillance tables with dated cases")
        return self
