"""Whether a run has settled: one epidemic, a start-up epidemic, or a drifting window."""

import numpy as np
import pandas as pd
from scipy import stats

from polioflow.analysis.findings import Drift, StartUp, Trend, Window
from polioflow.analysis.grids import Course
from polioflow.scenario.arrays import Floats

ONE_EPIDEMIC_SHARE = 0.8
FEWEST_YEARS_FOR_A_TREND = 3
INFECTIONS_DRIFT_FACTOR = 1.25
SUSCEPTIBLES_DRIFT_FACTOR = 1.05
SIGNIFICANCE = 0.05
START_UP_YEARS = 2
START_UP_FACTOR = 10
# Below this many infections, a large factor is only chance.
SMALLEST_START_UP = 100


def is_one_epidemic(course: Course, window: Window) -> bool:
    """Judged in each replicate, since their epidemics may come in different years."""
    months = np.arange(np.datetime64(window.start), course.stop + 30, 30)
    monthly = pd.DataFrame(course.between(course["infections"], months).T)
    busiest = monthly.rolling(12, min_periods=1).sum().max().sum()
    return bool(busiest > ONE_EPIDEMIC_SHARE * monthly.sum().sum())


def find_drift(course: Course, window: Window) -> Drift | None:
    years = window.whole_years
    if len(years) < FEWEST_YEARS_FOR_A_TREND:
        return None
    year_of_row = pd.DatetimeIndex(course.dates).year
    share = course.susceptible_share.mean(axis=0)
    shares = np.array([course.mean_over(share, year_of_row == year) for year in years])
    return Drift(
        infections=_trend(_yearly(course).loc[years].to_numpy(), INFECTIONS_DRIFT_FACTOR, floor=1),
        susceptible_share=_trend(shares, SUSCEPTIBLES_DRIFT_FACTOR, floor=1e-6),
    )


def _trend(values: Floats, least_factor: float, floor: float) -> Trend:
    """A drift must be large, and stand out from the swings between years, be they chance or cycle.

    `floor` keeps the logarithm of an empty year finite.
    """
    line = stats.linregress(np.arange(len(values)), np.log(values + floor))
    change = line.slope * (len(values) - 1)
    drifts = abs(change) > np.log(least_factor) and line.pvalue < SIGNIFICANCE
    return Trend(first=values[0], last=values[-1], factor=np.exp(change), drifts=bool(drifts))


def find_start_up(course: Course) -> StartUp | None:
    yearly = _yearly(course)
    early, later = yearly.iloc[:START_UP_YEARS], yearly.iloc[START_UP_YEARS:]
    if len(later) < FEWEST_YEARS_FOR_A_TREND:
        return None
    if early.max() < max(START_UP_FACTOR * later.median(), later.max(), SMALLEST_START_UP):
        return None
    return StartUp(year=early.idxmax(), infections=early.max(), typical_infections=later.median())


def _yearly(course: Course) -> pd.Series:
    """The ensemble's mean infections."""
    infections = pd.Series(course["infections"].mean(axis=0))
    return infections.groupby(pd.DatetimeIndex(course.dates).year).sum()
