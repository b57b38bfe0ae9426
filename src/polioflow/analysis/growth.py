"""The growth stage: growth rate, doubling time and R0 from the start of a case series."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special

from polioflow.analysis.generation import exact_r0, generation_interval, linear_r0, mean_days
from polioflow.analysis.intervals import LEVEL, t_multiple
from polioflow.errors import InputError
from polioflow.scenario.arrays import Floats
from polioflow.storage import read_table, write_table
from polioflow.study.analyses import Growth
from polioflow.study.model import ModelSettings

FEWEST_PERIODS = 3
# With fewer cases, the likelihood is too skewed for an interval from its curvature.
FEW_CASES = 30
_FASTEST_RATE = 5.0
_ERRORS_BEYOND_CHANCE = 3


class Exponential(NamedTuple):
    rate: float
    """A day."""
    error: float
    """The rate's standard error, widened by the dispersion."""
    dispersion: float
    """The variance of the counts as a multiple of Poisson's; 1 at least."""
    expected: Floats


class GrowthEstimate(NamedTuple):
    estimates: pd.DataFrame
    """A row for each quantity."""
    series: pd.DataFrame
    """A row for each period."""
    notes: dict[str, Any]


def write_growth(
    case_series: Path,
    districts: Path,
    settings: Growth,
    model: ModelSettings,
    where: str,
    estimates: Path,
    series: Path,
) -> None:
    """`where` names the study's file, for messages."""
    in_table = read_table(districts, ["population"])["population"].sum()
    population = model.demography.population or float(in_table)
    try:
        found = estimate_growth(study_series(read_table(case_series)), settings, model, population)
    except InputError as error:
        raise InputError(f"{where}: growth: {error}") from None
    write_table(found.estimates, estimates, found.notes)
    dated = found.series.assign(start=found.series["start"].dt.date)
    write_table(dated, series, found.notes)


def study_series(reported: pd.DataFrame) -> pd.DataFrame:
    """The study's cases by `start` and `days`, at the level of report that holds most of them."""
    inside = reported[reported["modelled"]]
    if not inside["cases"].any():
        raise InputError(
            "expected cases by day, week or month in the study's own districts, "
            "and the surveillance tables have none"
        )
    level = inside[inside["level"] == inside.groupby("level")["cases"].sum().idxmax()]
    periods = level.groupby(["start", "days"])["cases"].agg(["sum", "size"]).reset_index()
    # A period that some places leave out would look like a fall in cases.
    places = len(level.drop_duplicates(["province", "district"]))
    complete = periods[periods["size"] == places].rename(columns={"sum": "cases"})
    if not complete["cases"].any():
        raise InputError("no period with cases is reported for all places alike")
    return complete[["start", "days", "cases"]].reset_index(drop=True)


def estimate_growth(
    series: pd.DataFrame, settings: Growth, model: ModelSettings, population: float
) -> GrowthEstimate:
    interval = generation_interval(model.disease)
    infected = series["cases"].cumsum() * model.reporting.infections_per_case / population
    fitted = _window(series, settings, mean_days(interval), infected <= settings.depletion)
    window = series[fitted]
    if not _can_fit(window):
        raise InputError(
            f"expected {FEWEST_PERIODS} periods or more to fit, with cases in two; found "
            f"{len(window)}, with {window['cases'].sum():,} cases. Set growth.start and "
            "growth.end, or check reporting.infections_per_case, by which the series infects "
            f"{infected.iloc[-1]:,.0%} of the population"
        )
    fit = fit_exponential(window)
    margin = t_multiple(len(window) - 2) * fit.error
    rates = fit.rate, fit.rate - margin, fit.rate + margin
    doubling, longest, shortest = (math.log(2) / rate if rate > 0 else math.inf for rate in rates)
    estimates = [
        ("growth_rate", *rates),
        ("doubling_days", doubling, shortest, longest),
        ("r0_exact", *(exact_r0(rate, interval) for rate in rates)),
        ("r0_linear", *(linear_r0(rate, interval) for rate in rates)),
    ]
    depleted = float(infected[fitted].iloc[-1])
    notes = {
        "start": window["start"].iloc[0].date().isoformat(),
        "end": _last_days(window).iloc[-1].date().isoformat(),
        "cases": int(window["cases"].sum()),
        "level": LEVEL,
        "dispersion": fit.dispersion,
        "generation_days": mean_days(interval),
        "infected_share": depleted,
        "warnings": _warnings(window, depleted, settings),
    }
    return GrowthEstimate(
        pd.DataFrame(estimates, columns=["quantity", "value", "low", "high"]),
        series.assign(fitted=pd.Series(fit.expected, window.index)),
        notes,
    )


def fit_exponential(periods: pd.DataFrame) -> Exponential:
    """Quasi-Poisson regression. The curve is summed over each period, so lengths may differ."""
    first = (periods["start"] - periods["start"].iloc[0]).dt.days.to_numpy(np.float64)
    days, cases = periods["days"].to_numpy(np.float64), periods["cases"].to_numpy(np.float64)

    def log_shares(rate: float) -> Floats:
        # With the level at its best, only each period's share of the cases is left to fit.
        logs = rate * first + np.log(days * special.exprel(rate * days))
        return np.asarray(special.log_softmax(logs))

    def misfit(rate: float) -> float:
        return float(-cases @ log_shares(rate))

    bounds = -_FASTEST_RATE, _FASTEST_RATE
    rate = float(optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-10}).x)
    expected = np.maximum(cases.sum() * np.exp(log_shares(rate)), 1e-300)
    slopes = (log_shares(rate + 1e-6) - log_shares(rate - 1e-6)) / 2e-6
    dispersion = max(1.0, float(((cases - expected) ** 2 / expected).sum()) / (len(cases) - 2))
    return Exponential(rate, math.sqrt(dispersion / (expected @ slopes**2)), dispersion, expected)


def _window(
    series: pd.DataFrame, settings: Growth, generation_days: float, undepleted: pd.Series
) -> pd.Series:
    # The first generation shows how the outbreak was seeded, more than how it grows.
    first_case = series["start"][series["cases"] > 0].iloc[0]
    start = settings.start or first_case + pd.Timedelta(days=round(generation_days))
    begun = series["start"] >= pd.Timestamp(start)
    if settings.end:
        return begun & (_last_days(series) <= pd.Timestamp(settings.end))
    peak = (series["cases"] / series["days"]).where(begun, 0).idxmax()
    return begun & undepleted & (series.index <= peak)


def _last_days(series: pd.DataFrame) -> pd.Series:
    return series["start"] + pd.to_timedelta(series["days"] - 1, unit="D")


def _can_fit(periods: pd.DataFrame) -> bool:
    return len(periods) >= FEWEST_PERIODS and bool((periods["cases"] > 0).sum() >= 2)


def _warnings(window: pd.DataFrame, depleted: float, settings: Growth) -> list[str]:
    warnings = []
    if depleted > settings.depletion:
        warnings.append(
            f"By the end of the days fitted, {depleted:.1%} of the population had been infected. "
            "Growth had slowed for want of susceptibles, so R0 is underestimated."
        )
    if (cases := window["cases"].sum()) < FEW_CASES:
        warnings.append(f"The fit rests on {cases} cases, so its intervals are rough.")
    halves = window.iloc[: len(window) // 2], window.iloc[len(window) // 2 :]
    if all(map(_can_fit, halves)):
        early, late = map(fit_exponential, halves)
        chance = math.hypot(early.error, late.error)
        if abs(early.rate - late.rate) > _ERRORS_BEYOND_CHANCE * chance:
            warnings.append(
                f"Growth was not steady: {early.rate:.3f} a day in the first half of the days "
                f"fitted, and {late.rate:.3f} in the second."
            )
    return warnings
