"""A scenario as the engines see it: plain arrays, with districts on the last axis.

Times and ages are in steps. A step is a day, except while a fit uses a coarser one.
"""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# S, E, I and R have LASER's values.
SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, VACCINATED = range(5)
STATE_NAMES = ("S", "E", "I", "R", "V")
# What vaccinators can do, or have done, for a person. The IPV-protected are reachable too.
UNREACHABLE, REACHABLE, PROTECTED = range(3)
OPV, IPV = range(2)
# As the upper end of an age range.
ANY_AGE = 2**30


class Stage(NamedTuple):
    """The length of the latent or the infectious stage."""

    chances: Floats
    """[steps]: the chance of each length."""
    exit_chance: float
    """The chance of leaving in any step if that is constant, else 0."""

    @property
    def mean(self) -> float:
        return float((self.chances * np.arange(len(self.chances))).sum())


class Periods(NamedTuple):
    """What changes only now and then. `of_step` gives each step's row in the others."""

    of_step: Ints
    r0: Floats
    births: Floats
    """[period, district]: births per person in a step."""
    deaths: Floats
    """[period, district]: the chance of death in a step."""
    unreachable: Floats
    """[period, district]: the chance of being born unreachable."""
    case_chance: Floats
    """[period, district]: the chance that an unprotected infection is a reported case."""


class Doses(NamedTuple):
    """Offers of vaccine, one a row, each made in every step from `first` to before `stop`.

    A campaign is a wide age range for one step; a routine dose is one age for many steps.
    """

    first: Ints
    stop: Ints
    age_from: Ints
    age_to: Ints
    vaccine: Ints
    take: Floats
    coverage: Floats
    """[row, district]"""


class Events(NamedTuple):
    """Things that happen in single steps, in order of time."""

    step: Ints
    size: Floats
    """[event, district]"""


class Mixing(NamedTuple):
    """Who infects whom. A stratum is an age band of a group: group × bands + band."""

    band_edges: Ints
    """[bands + 1]: from 0 to ANY_AGE."""
    group_shares: Floats
    contacts: Floats
    """[stratum, stratum], scaled to a dominant eigenvalue of 1."""
    coupling: Floats
    """[from, to]: the weight of one district's own force in another's, the diagonal included."""


class Founders(NamedTuple):
    """The people alive at the start."""

    age_edges: Ints
    """[bins + 1]. Someone of age 0 was born in step −1; ages are even within a bin."""
    people: Floats
    """[state, group, access, bin, district]: expected numbers."""
    latent_left: Floats
    """[steps]: the chance of each remaining stay, for those who start in E."""
    infectious_left: Floats
    """[steps]: the same for I."""


@dataclass(frozen=True)
class Scenario:
    districts: tuple[str, ...]
    start: dt.date
    step_days: int
    multiplier: Floats
    """[step, district]: season, measures and effects on transmission."""
    periods: Periods
    latent: Stage
    infectious: Stage
    mixing: Mixing
    founders: Founders
    doses: Doses
    importations: Events
    """Infections."""
    outreach: Events
    """The share of the living unreachable who become reachable."""
    immunised_state: int
    """Where a dose that takes moves a susceptible: RECOVERED or VACCINATED."""
    breakthrough: float
    """The susceptibility of V."""
    waning: float
    """The chance in a step that V returns to S."""
    overdispersion: float
    """The variance of the gamma factor on a district's yearly chance of a case."""

    @property
    def steps(self) -> int:
        return len(self.multiplier)

    @property
    def dates(self) -> NDArray[np.datetime64]:
        """The first day of each step."""
        return np.datetime64(self.start) + np.arange(self.steps) * self.step_days

    @property
    def oldest_age_that_matters(self) -> int:
        """Above this age, nothing in the scenario tells one age from another."""
        ages = np.concatenate([self.mixing.band_edges, self.doses.age_from, self.doses.age_to])
        return int(ages[ages < ANY_AGE].max())
