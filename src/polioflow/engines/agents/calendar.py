"""A calendar of the agents whose stage ends on each day: a chain of reusable pages a day."""

from typing import NamedTuple

import numpy as np

from polioflow.engines.agents.roster import Indices
from polioflow.jit import inlined

NONE = -1
AGENT, CELL = range(2)
_PAGE_LINES = 64
# Line 0 of a page holds these in place of an agent and a cell.
_NEXT, _LINES = range(2)
_FREE, _USED = -2, -1


class Calendar(NamedTuple):
    heads: Indices
    """The first page of each day in a ring; then the first free page, and the pages ever used."""
    pages: Indices
    """[page, line, AGENT or CELL]. Only what is written takes up memory."""


def empty_calendar(longest_stay: int, agents: int) -> Calendar:
    ring = 1 << longest_stay.bit_length()
    heads = np.full(ring + 2, NONE, dtype=np.int32)
    heads[_USED] = 0
    pages = agents // (_PAGE_LINES - 1) + ring + 2
    return Calendar(heads, np.empty((pages, _PAGE_LINES, 2), dtype=np.int32))


@inlined
def _day(calendar: Calendar, tick: int) -> int:
    return tick & (len(calendar.heads) - 3)


@inlined
def book(calendar: Calendar, tick: int, agent: int, cell: int) -> None:
    heads, pages = calendar
    day = _day(calendar, tick)
    if heads[day] == NONE or pages[heads[day], 0, _LINES] == _PAGE_LINES:
        if heads[_FREE] != NONE:
            page = heads[_FREE]
            heads[_FREE] = pages[page, 0, _NEXT]
        elif heads[_USED] < len(pages):
            page = heads[_USED]
            heads[_USED] += 1
        else:
            raise RuntimeError("more infections are under way than there are agents")
        pages[page, 0, _NEXT], pages[page, 0, _LINES] = heads[day], 1
        heads[day] = page
    lines = pages[heads[day]]
    line = lines[0, _LINES]
    lines[line, AGENT], lines[line, CELL], lines[0, _LINES] = agent, cell, line + 1


@inlined
def page_due(calendar: Calendar, tick: int) -> tuple[int, int]:
    """A page of the agents due in this tick, or NONE; they are on lines 1 to before the second."""
    page = calendar.heads[_day(calendar, tick)]
    return page, calendar.pages[max(page, 0), 0, _LINES]


@inlined
def discard_page_due(calendar: Calendar, tick: int) -> None:
    heads, pages = calendar
    page = heads[_day(calendar, tick)]
    heads[_day(calendar, tick)], pages[page, 0, _NEXT] = pages[page, 0, _NEXT], heads[_FREE]
    heads[_FREE] = page
