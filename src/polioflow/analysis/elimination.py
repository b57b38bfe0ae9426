"""Twelve months without infection, as far as rows of several days can show them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polioflow.scenario.arrays import Floats, Ints
from polioflow.study.analyses import CLEAR_DAYS

Flags = NDArray[np.bool_]


class Clearance(NamedTuple):
    """For each replicate, whether it had twelve clear months within the days counted."""

    reached: Flags
    """Whole rows without infection show it."""
    lasting: Flags
    """The same for the last twelve months counted."""
    unsettled: Flags
    """It depends on the days, within their rows, on which infections fell."""


def days_clear(infections: Floats, days: Ints) -> Ints:
    """[replicate, row]: at the end of each row, the days since the last row with an infection."""
    elapsed = np.cumsum(days)
    return np.asarray(elapsed - np.maximum.accumulate(np.where(infections > 0, elapsed, 0), axis=1))


def clearance(infections: Floats, days: Ints, days_counted: int) -> Clearance:
    """`infections` is [replicate, row]. Only the first `days_counted` days count."""
    before = np.cumsum(days) - days
    rows = before < days_counted
    infected, days, before = infections[:, rows] > 0, days[rows], before[rows]
    counted = np.minimum(days, days_counted - before)
    certain = days_clear(infections[:, rows], counted)
    reached = certain.max(axis=1) >= CLEAR_DAYS

    # At best a spell opens after the first day of one infected row, and closes on another's last.
    opened = np.maximum.accumulate(np.where(infected, before + 1, 0), axis=1)
    opened = np.pad(opened[:, :-1], ((0, 0), (1, 0)))
    closed = before + np.where(infected, np.minimum(counted, days - 1), counted)
    possible = (closed - opened >= CLEAR_DAYS).any(axis=1)
    return Clearance(reached, certain[:, -1] >= CLEAR_DAYS, possible & ~reached)
