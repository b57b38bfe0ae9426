"""Making agents of the starting population."""

import numpy as np
from numpy.typing import NDArray

from polioflow.engines.agents.calendar import Calendar, book
from polioflow.engines.agents.crowd import Crowd, Flags
from polioflow.engines.agents.roster import Roster, horizon_of
from polioflow.engines.draws import START, Streams, pick, restart, uniform
from polioflow.jit import inlined, kernel
from polioflow.scenario.arrays import EXPOSED, INFECTIOUS, PROTECTED, UNREACHABLE, Floats, Ints

# While a bin is shuffled, each agent's access rides in the upper bits of its state.
_ACCESS_BIT = 3


@kernel
def found_agents(
    crowd: Crowd,
    roster: Roster,
    calendar: Calendar,
    reachable: Flags,
    protected: Flags,
    people: Ints,
    age_edges: Ints,
    stays: tuple[Floats, Floats],
    keys: Streams,
    streams: Streams,
) -> None:
    """Fill the frame from people[state, group, access, bin, district], the oldest first.

    `stays` are the cumulative chances of the days left in E and in I.
    """
    restart(streams, keys, START, -1)
    _, groups, _, bins, districts = people.shape
    agent = 0
    for cell in range(groups * districts):
        group, district = divmod(cell, districts)
        roster.offset[cell, 0] = agent
        for age_bin in range(bins - 1, -1, -1):
            size = _deal(crowd.state[agent:], people[:, group, :, age_bin, district], streams, cell)
            ages = age_edges[age_bin], age_edges[age_bin + 1]
            _spread_births(crowd, roster, cell, agent, size, ages, uniform(streams, cell))
            state = crowd.state[agent : agent + size]
            flags = reachable[agent : agent + size]
            for nth in range(size):
                flags[nth] = state[nth] >> _ACCESS_BIT != UNREACHABLE
            flags = protected[agent : agent + size]
            for nth in range(len(flags)):
                flags[nth] = state[nth] >> _ACCESS_BIT == PROTECTED
            for nth in range(size):
                state[nth] &= (1 << _ACCESS_BIT) - 1
            for nth in range(size):
                if EXPOSED <= state[nth] <= INFECTIOUS:
                    stay = pick(streams, cell, stays[state[nth] - EXPOSED])
                    book(calendar, stay - 1, agent + nth, cell)
            agent += size


@inlined
def _deal(state: NDArray[np.int8], counts: Ints, streams: Streams, cell: int) -> int:
    """Lay out counts[state, access] in random order. Returns their number."""
    size = 0
    for kind in range(counts.shape[0]):
        for access in range(counts.shape[1]):
            for _ in range(counts[kind, access]):
                other = np.uint64(uniform(streams, cell) * (size + 1))
                state[size] = state[other]
                state[other] = kind | access << _ACCESS_BIT
                size += 1
    return size


@inlined
def _spread_births(
    crowd: Crowd,
    roster: Roster,
    cell: int,
    first: int,
    size: int,
    ages: tuple[int, int],
    shift: float,
) -> None:
    young, old = ages
    horizon, done = horizon_of(roster), 0
    for age in range(old - 1, young - 1, -1):
        stop = min(int(size * (old - age) / (old - young) + shift), size)
        born = crowd.dob[first + done : first + stop]
        for nth in range(len(born)):
            born[nth] = -1 - age
        done = stop
        if age < horizon:
            roster.born_before[cell, horizon - age] = first + stop - roster.offset[cell, 0]
