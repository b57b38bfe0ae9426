"""A calendar of the agents whose stage ends on each day: linked lists in one reusable block."""

from typing import NamedTuple

import numpy as np

from polioflow.engines.agents.roster import Indices
from polioflow.jit import inlined

NONE = -1
AGENT, CELL, NEXT = range(3)
_FREE, _USED = -2, -1


class Calendar(NamedTuple):
    heads: Indices
    """The first entry of each day in a ring; then the first free entry, and the entries used."""
    entries: Indices
    """[entry, AGENT, CELL or NEXT]. Only the pages that are written take up memory."""


def empty_calendar(longest_stay: int, agents: int) -> Calendar:
    heads = np.full((1 << longest_stay.bit_length()) + 2, NONE, dtype=np.int32)
    heads[_USED] = 0
    return Calendar(heads, np.empty((agents, 3), dtype=np.int32))


@inlined
def book(calendar: Calendar, tick: int, agent: int, cell: int) -> None:
    heads, entries = calendar
    entry = heads[_FREE]
    if entry != NONE:
        heads[_FREE] = entries[entry, NEXT]
    else:
        entry = heads[_USED]
        if entry == len(entries):
            raise RuntimeError("more infections are under way than there are agents")
        heads[_USED] += 1
    day = tick & (len(heads) - 3)
    entries[entry, AGENT], entries[entry, CELL], entries[entry, NEXT] = agent, cell, heads[day]
    heads[day] = entry


@inlined
def take_due(calendar: Calendar, tick: int) -> tuple[int, int]:
    """Remove one agent due in this tick, and return it with its cell; NONE when there is none."""
    heads, entries = calendar
    day = tick & (len(heads) - 3)
    entry = heads[day]
    if entry == NONE:
        return NONE, NONE
    heads[day], entries[entry, NEXT] = entries[entry, NEXT], heads[_FREE]
    heads[_FREE] = entry
    return int(entries[entry, AGENT]), int(entries[entry, CELL])
