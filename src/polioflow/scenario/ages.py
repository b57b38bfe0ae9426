"""The age bins of the starting population, and its share in each."""

import numpy as np

from polioflow.scenario.arrays import ANY_AGE, Floats, Ints
from polioflow.scenario.context import Context
from polioflow.scenario.tables import table_key
from polioflow.scenario.timeline import OLDEST_YEARS
from polioflow.study.model import DAYS_PER_YEAR

_CENTURY = np.arange(101.0)


def age_bins(context: Context, also: Ints) -> Ints:
    """Edges in steps: close together while vaccination changes a child's state, then yearly."""
    step_days = context.timeline.step_days
    if step_days == 1:
        fine, years = 14, np.arange(5, OLDEST_YEARS + 1)
    else:
        fine, years = 12 * step_days, np.r_[5, 7, 10, 15, 20:100:10, 100, OLDEST_YEARS]
    days = np.concatenate([np.arange(0, 5 * DAYS_PER_YEAR, fine), years * DAYS_PER_YEAR])
    return np.union1d(np.round(days / step_days).astype(np.int64), also[also < ANY_AGE])


def age_shares(context: Context, edges: Ints, births: Floats) -> Floats:
    """[bin, district], given each district's births per person in a step."""
    ages = context.settings.demography.ages
    years = edges * context.timeline.step_days / DAYS_PER_YEAR
    if ages.table:
        pyramid = context.tables.others[table_key(ages.table)]
        starts, shares = context.tables.remember(
            ("pyramid", table_key(ages.table)),
            lambda: (pyramid["age_from"].to_numpy(np.float64), pyramid["share"].to_numpy()),
        )
        # The open last bin is taken to be as wide as the one before it.
        width = starts[-1] - starts[-2] if len(starts) > 1 else 100.0
        younger = _younger_than(years, np.append(starts, starts[-1] + width), shares)
    elif ages.scale_years:
        younger = _younger_than(years, _CENTURY, np.exp(-_CENTURY[:-1] / ages.scale_years))
    else:
        # Deaths strike all ages alike, so births alone shape the stable distribution.
        stable = -np.expm1(-np.outer(edges, np.log1p(births)))
        younger = np.where(births > 0, stable, _younger_than(years, _CENTURY, np.ones(100)))
    younger[-1] = 1.0
    return np.diff(younger, axis=0) * np.ones_like(births)


def _younger_than(years: Floats, edges: Floats, weights: Floats) -> Floats:
    cumulative = np.append(0.0, np.cumsum(weights)) / weights.sum()
    return np.asarray(np.interp(years, edges, np.minimum(cumulative, 1.0)))[:, None]
