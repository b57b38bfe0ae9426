"""Settings for fitting a study to its reported cases."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from polioflow.study.base import Count, Positive, PositiveCount, Section

_PARAMETERS_OF = {
    "uniform": ["low", "high"],
    "loguniform": ["low", "high"],
    "normal": ["mean", "sd"],
    "lognormal": ["median", "sigma"],
    "logitnormal": ["median", "sigma"],
}


class Prior(Section):
    """What is believed of a parameter before the fit."""

    distribution: Literal["uniform", "loguniform", "normal", "lognormal", "logitnormal"]
    """Its family."""
    low: float | None = None
    """For `uniform` and `loguniform`: the lower end."""
    high: float | None = None
    """For `uniform` and `loguniform`: the upper end."""
    mean: float | None = None
    """For `normal`: the mean."""
    sd: Positive | None = None
    """For `normal`: the standard deviation."""
    median: Positive | None = None
    """For `lognormal` and `logitnormal`: the median."""
    sigma: Positive | None = None
    """For `lognormal` and `logitnormal`: the standard deviation of the log, or of the log odds."""
    persistence: Annotated[float, Field(ge=0, lt=1)] = 0.0
    """For `year.*`: the correlation between one year's effect and the next."""
    range_km: Positive | None = None
    """For `district.*`: makes half of the variance regional, with correlation exp(−km / range)."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        every = {name for names in _PARAMETERS_OF.values() for name in names}
        self.require_exactly(
            f"a {self.distribution} prior", _PARAMETERS_OF[self.distribution], every
        )
        if self.low is not None and self.high is not None:
            if self.high <= self.low:
                raise ValueError("high must be above low")
            if self.distribution == "loguniform" and self.low <= 0:
                raise ValueError("a loguniform prior needs low above 0")
        if self.distribution == "logitnormal" and self.median and self.median >= 1:
            raise ValueError("a logitnormal prior needs a median below 1")
        return self

    @property
    def typical_values(self) -> list[float]:
        """Values that the setting must accept for this prior to make sense."""
        return [v for v in (self.low, self.high, self.mean, self.median) if v is not None]


class Sampler(Section):
    """The effort spent on the posterior. Each stage of each chain is one job."""

    chains: Annotated[int, Field(ge=2, le=64)] = 2
    """Independent ensembles of walkers."""
    stages: Annotated[int, Field(ge=2, le=1000)] = 4
    """Stages in each chain. The first is warm-up, and is dropped."""
    steps: Annotated[int, Field(ge=8)] = 100
    """Steps of each walker in a stage."""
    walkers: Annotated[int, Field(ge=8)] | None = None
    """Walkers in each chain. Default: two more than twice the parameters, and 16 at least."""

    def walkers_for(self, parameters: int) -> int:
        return self.walkers or max(2 * parameters + 2, 16)


class Validation(Section):
    """Forecasts of single years, each from a fit to earlier years only."""

    years: Annotated[list[int], Field(min_length=1)]
    """The years to forecast."""


class Calibration(Section):
    """A fit of chosen settings to the surveillance tables."""

    parameters: Annotated[dict[str, Prior], Field(min_length=1)]
    """A prior for each fitted setting, by its dotted path: `disease.r0`. In an effect, `*` stands
    for every province, district or year: `effects.importation.year.*`."""
    method: Literal["posterior", "maximum_likelihood"] = "posterior"
    """`maximum_likelihood` is the quick option: one search, and the curvature at its end."""
    resolution: Literal["year", "as_reported"] = "year"
    """Fit yearly totals, or the days, weeks or months of a dated series."""
    first_year: int | None = None
    """The first year whose cases are fitted. Default: the first after burn-in."""
    last_year: int | None = None
    """The last year whose cases are fitted. Default: the last reported."""
    step_days: Annotated[int, Field(ge=1, le=14)] = 1
    """The time step while fitting. The report shows the error of a step above 1."""
    draws: PositiveCount = 1000
    """Draws kept in `posterior.parquet`."""
    seed: Count = 1
    """The seed of the search and the sampler."""
    forecast_replicates: Annotated[int, Field(ge=2)] = 400
    """Stochastic runs behind next year's risk, and behind each forecast of the validation."""
    sampler: Sampler = Sampler()
    validation: Validation | None = None

    def of_the_fit(self) -> dict[str, Any]:
        """As plain data, without what only forecasts use: changing that needs no new fit."""
        return self.model_dump(
            mode="json", exclude={"validation", "forecast_replicates"}, exclude_none=True
        )

    def of_the_chains(self) -> dict[str, Any]:
        """The same for the search and each stage, so that more stages or chains add to them."""
        settings = {key: value for key, value in self.of_the_fit().items() if key != "draws"}
        sampler = self.sampler.model_dump(include={"steps", "walkers"}, exclude_none=True)
        return {**settings, "sampler": sampler}
