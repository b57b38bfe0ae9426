"""Finding agents by place and age without visiting the rest.

A cell is one group of one district. Within a cell agents are ranked in birth order, so an age
range is a range of ranks. Founders lie together in the frame; LASER appends each day's births at
its end, where they lie together by cell.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polioflow.engines.draws import Streams, uniform
from polioflow.jit import helper, inlined, prefetch

Indices = NDArray[np.int32]


class Roster(NamedTuple):
    born_before: Indices
    """[cell, horizon + tick]: the agents born before that tick, living or dead."""
    offset: Indices
    """[cell, 1 + tick]: from rank to index, for those born in that tick. Column 0: founders."""
    found: Indices
    """What the last search found. Only what is written takes up memory."""
    state: NDArray[np.int8]
    """The agents' states, which a search fetches ahead for its caller."""


@inlined
def horizon_of(roster: Roster) -> int:
    return int(roster.born_before.shape[1] - roster.offset.shape[1])


@inlined
def listed_in(roster: Roster, cell: int, tick: int) -> int:
    """All agents that the cell has had, up to this tick's births."""
    return int(roster.born_before[cell, horizon_of(roster) + tick + 1])


@inlined
def ranks_aged(roster: Roster, cell: int, tick: int, age_from: int, age_to: int) -> tuple[int, int]:
    """Ages beyond the horizon mean no upper limit. Today's births must have been listed."""
    today = horizon_of(roster) + tick + 1
    # Column 0 is never written, so it stands for everyone older.
    oldest = today - age_to if age_to <= horizon_of(roster) else 0
    return roster.born_before[cell, oldest], roster.born_before[cell, today - age_from]


@inlined
def _column_of(roster: Roster, cell: int, rank: int, tick: int) -> int:
    """The column of `offset` for a rank: 1 + its tick of birth, or 0 for a founder."""
    born_before = roster.born_before[cell, horizon_of(roster) :]
    if rank < born_before[0]:
        return 0
    low, size = 0, tick + 1
    while size > 1:
        half = size // 2
        low += half if born_before[low + half] <= rank else 0
        size -= half
    return low + 1


@inlined
def agent_at(roster: Roster, cell: int, rank: int, tick: int) -> int:
    return int(rank + roster.offset[cell, _column_of(roster, cell, rank, tick)])


@helper
def find_all(roster: Roster, cell: int, ranks: tuple[int, int], tick: int) -> int:
    """List a range of ranks in `roster.found`. Returns how many."""
    first, stop = ranks
    rank, column = first, _column_of(roster, cell, first, tick)
    while rank < stop:
        end = min(roster.born_before[cell, horizon_of(roster) + column], stop)
        found, agent = roster.found[rank - first : end - first], rank + roster.offset[cell, column]
        for nth in range(len(found)):
            found[nth] = agent + nth
        rank, column = end, column + 1
    return stop - first


@helper
def find_struck(
    roster: Roster, streams: Streams, cell: int, ranks: tuple[int, int], tick: int, hazard: float
) -> int:
    """The same, but each only with chance 1 − exp(−hazard), by drawing the gaps between them."""
    count = 0
    if hazard > 0:
        mean_gap, rank = 1 / hazard, ranks[0] - 1.0
        while True:
            rank += 1 + np.floor(-math.log(1 - uniform(streams, cell)) * mean_gap)
            if not rank < ranks[1]:
                break
            roster.found[count] = agent_at(roster, cell, int(rank), tick)
            prefetch(roster.state, roster.found[count])
            count += 1
    return count
