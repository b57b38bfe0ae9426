"""When in the year infections peak, and when transmission does."""

import numpy as np
import pandas as pd

from polioflow.analysis.findings import Months, Season, Window
from polioflow.analysis.grids import Course

SEASON_MONTHS = 4
# An even year would put a third of its infections in any four months.
MARKED_SHARE = 0.38
SMOOTHING_DAYS = 31
LONGEST_ROW_DAYS = 45
_YEAR = pd.date_range("2001-01-01", "2001-12-31")


def yearly_profile(course: Course, window: Window) -> pd.DataFrame | None:
    """Mean infections, smoothed too, and multiplier on days 1 to 365 of the window's years.

    None if there is no whole year, or rows are too long to show a season.
    """
    years = window.whole_years
    if not years or course.days.max() > LONGEST_ROW_DAYS:
        return None
    days = np.arange(course.dates[0], course.stop)
    starts, wanted = course.dates.astype(float), days.astype(float)
    # A flow belongs to the middle of its row, and a rate to its start.
    middles, per_day = starts + (course.days - 1) / 2, course["infections"].mean(0) / course.days
    daily = pd.DataFrame(
        {
            "infections": np.interp(wanted, middles, per_day),
            "multiplier": np.interp(wanted, starts, course["multiplier"].mean(axis=0)),
        },
        index=pd.DatetimeIndex(days),
    )
    daily["smoothed"] = daily["infections"].rolling(SMOOTHING_DAYS, 1, center=True).mean()
    daily = daily[daily.index.year.isin(years)]
    return daily.groupby(daily.index.day_of_year).mean().loc[1:365]


def find_season(course: Course, window: Window, forced: bool) -> Season | None:
    """`forced` says if transmission has a season. Its peak may be fitted, so is measured."""
    profile = yearly_profile(course, window)
    if profile is None or not profile["infections"].sum() > 0:
        return None
    by_month = profile.groupby(_YEAR.month.to_numpy())
    shares = by_month["infections"].sum() / profile["infections"].sum()

    def season_of(monthly: pd.Series) -> Months:
        runs = [[(first + i) % 12 + 1 for i in range(SEASON_MONTHS)] for first in range(12)]
        months = max(runs, key=lambda run: monthly[run].sum())
        return Months(months=months, share=shares[months].sum())

    busiest = season_of(shares)
    return Season(
        marked=busiest.share >= MARKED_SHARE,
        peak_day=profile["smoothed"].idxmax(),
        busiest=busiest,
        forcing_peak_day=_crest(profile["multiplier"]) if forced else None,
        forced=season_of(by_month["multiplier"].mean()) if forced else None,
    )


def _crest(by_day: pd.Series) -> int:
    """The day on which the best-fitting yearly cosine peaks."""
    turn = 2 * np.pi / len(by_day)
    phase = np.angle((by_day.to_numpy() * np.exp(1j * turn * by_day.index.to_numpy())).sum())
    return (round(float(phase) / turn) - 1) % len(by_day) + 1
