"""Infected people, counted by stratum, with a calendar of when they move on."""

from typing import NamedTuple

import numpy as np

from polioflow.engines.draws import Streams, binomial, pick, rounded
from polioflow.jit import helper
from polioflow.scenario.arrays import Floats

# Up to this many entrants draw a stay each; more are dealt out stay by stay.
_FEW = 64


class Stay(NamedTuple):
    chances: Floats
    cumulative: Floats
    shortest: int


def stay_of(chances: Floats) -> Stay:
    return Stay(chances, np.cumsum(chances), int(np.flatnonzero(chances)[0]))


class Infected(NamedTuple):
    """One stage: E or I."""

    exit_chance: float
    """Above 0, people leave at this constant chance and the calendar is not used."""
    people: Floats
    """[stratum, district]"""
    booked: Floats
    """[stratum, district]: the sum of the calendar, which still lists those who have died."""
    calendar: Floats
    """[stratum, step of the ring, district]"""


@helper
def enter(
    stage: Infected, streams: Streams | None, stratum: int, step: int, stay: Stay, entrants: Floats
) -> None:
    count, booked, calendar = stage.people[stratum], stage.booked[stratum], stage.calendar[stratum]
    for d in range(len(count)):
        count[d] += entrants[d]
        booked[d] += entrants[d]
    if stage.exit_chance > 0:
        return
    # The ring's length is a power of two.
    mask = len(calendar) - 1
    if streams is None:
        for length in range(stay.shortest, len(stay.chances)):
            due, chance = calendar[(step + length) & mask], stay.chances[length]
            for d in range(len(count)):
                due[d] += entrants[d] * chance
    else:
        for d in range(len(count)):
            left = entrants[d]
            if left <= _FEW:
                for _ in range(int(left)):
                    calendar[(step + pick(streams, d, stay.cumulative)) & mask, d] += 1
                continue
            for length in range(len(stay.chances) - 1, stay.shortest - 1, -1):
                number = binomial(streams, d, left, stay.chances[length] / stay.cumulative[length])
                calendar[(step + length) & mask, d] += number
                left -= number


@helper
def leave(
    stage: Infected, streams: Streams | None, stratum: int, step: int, leavers: Floats
) -> None:
    count, booked = stage.people[stratum], stage.booked[stratum]
    if stage.exit_chance > 0:
        for d in range(len(count)):
            leavers[d] = binomial(streams, d, count[d], stage.exit_chance)
    else:
        due = stage.calendar[stratum, step & (stage.calendar.shape[1] - 1)]
        for d in range(len(count)):
            leavers[d] = min(count[d] * max(due[d], 0.0) / max(booked[d], 1e-300), count[d])
        for d in range(len(count)):
            leavers[d] = rounded(streams, d, leavers[d])
        for d in range(len(count)):
            booked[d] -= due[d]
            due[d] = 0.0
    for d in range(len(count)):
        count[d] -= leavers[d]
