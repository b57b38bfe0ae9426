"""Components for births, deaths and ageing."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from polioflow.engines.agents.crowd import (
    DECEASED,
    Crowd,
    cells_of,
    change_state,
    district_of,
    stratum_of,
)
from polioflow.engines.agents.roster import (
    Indices,
    Roster,
    find_all,
    find_struck,
    horizon_of,
    ranks_aged,
)
from polioflow.engines.draws import BIRTHS, DEATHS, Streams, poisson, restart
from polioflow.jit import kernel
from polioflow.scenario.arrays import ANY_AGE, SUSCEPTIBLE, Floats

if TYPE_CHECKING:
    from polioflow.engines.agents.model import PolioModel


class Ageing:
    """Keeps the counts by stratum true as agents pass from one age band to the next."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model

    def step(self, tick: int) -> None:
        _cross_bands(self.model.crowd, self.model.roster, tick)


class Births:
    """Appends susceptible newborns, then calls each component's `on_birth`."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._births = model.add_flow("births")
        self._by_cell = np.zeros(len(model.keys), dtype=np.int32)
        self._nodeid = model.to_capacity("nodeid")
        self._group = model.to_capacity("group")

    def step(self, tick: int) -> None:
        model, periods = self.model, self.model.plan.periods
        rates, shares = periods.births[periods.of_step[tick]], model.plan.mixing.group_shares
        total = _draw_births(model.crowd, rates, shares, self._by_cell, tick, *model.dice)
        first, stop = model.people.add(total)
        _list_births(
            model.crowd,
            model.roster,
            self._nodeid,
            self._group,
            self._by_cell,
            self._births,
            first,
            tick,
        )
        if total:
            for component in model.components:
                if hasattr(component, "on_birth"):
                    component.on_birth(first, stop, tick)


class Deaths:
    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._deaths = model.add_flow("deaths")

    def step(self, tick: int) -> None:
        model, periods = self.model, self.model.plan.periods
        chances = periods.deaths[periods.of_step[tick]]
        _die(model.crowd, model.roster, chances, self._deaths, tick, *model.dice)


@kernel
def _cross_bands(crowd: Crowd, roster: Roster, tick: int) -> None:
    for cell in range(cells_of(crowd)):
        district = district_of(crowd, cell)
        for band in range(1, len(crowd.band_edges) - 1):
            edge, stratum = crowd.band_edges[band], stratum_of(crowd, cell, band)
            # Today's births are not listed yet, so this looks up yesterday's ages.
            ranks = ranks_aged(roster, cell, tick - 1, edge - 1, edge)
            found = find_all(roster, cell, ranks, tick - 1)
            for agent in roster.found[:found]:
                state = crowd.state[agent]
                if state != DECEASED:
                    crowd.by_stratum[state, stratum - 1, district] -= 1
                    crowd.by_stratum[state, stratum, district] += 1


@kernel
def _draw_births(
    crowd: Crowd,
    rates: Floats,
    group_shares: Floats,
    by_cell: Indices,
    tick: int,
    keys: Streams,
    streams: Streams,
) -> int:
    restart(streams, keys, BIRTHS, tick)
    total = 0
    for cell in range(len(by_cell)):
        group, district = divmod(cell, len(rates))
        alive = 0
        for state in range(len(crowd.census)):
            alive += crowd.census[state, tick + 1, district]
        by_cell[cell] = poisson(streams, cell, alive * rates[district] * group_shares[group])
        total += by_cell[cell]
    return total


@kernel
def _list_births(
    crowd: Crowd,
    roster: Roster,
    nodeid: NDArray[np.uint16],
    group: NDArray[np.uint8],
    by_cell: Indices,
    births: Indices,
    first: int,
    tick: int,
) -> None:
    today = horizon_of(roster) + tick
    for cell in range(len(by_cell)):
        number, district = by_cell[cell], district_of(crowd, cell)
        roster.offset[cell, tick + 1] = first - roster.born_before[cell, today]
        roster.born_before[cell, today + 1] = roster.born_before[cell, today] + number
        for agent in range(np.uint64(first), np.uint64(first + number)):
            nodeid[agent], crowd.dob[agent] = district, tick
        for agent in range(first, min(first + number, len(group))):
            group[agent] = cell // births.shape[1]
        first += number
        births[tick, district] += number
        crowd.census[SUSCEPTIBLE, tick + 1, district] += number
        crowd.by_stratum[SUSCEPTIBLE, stratum_of(crowd, cell, 0), district] += number


@kernel
def _die(
    crowd: Crowd,
    roster: Roster,
    chances: Floats,
    deaths: Indices,
    tick: int,
    keys: Streams,
    streams: Streams,
) -> None:
    restart(streams, keys, DEATHS, tick)
    for cell in range(len(keys)):
        district, ranks = district_of(crowd, cell), ranks_aged(roster, cell, tick, 0, ANY_AGE)
        found = find_struck(roster, streams, cell, ranks, tick, -math.log1p(-chances[district]))
        for agent in roster.found[:found]:
            if crowd.state[agent] != DECEASED:
                change_state(crowd, agent, cell, tick, DECEASED)
                deaths[tick, district] += 1
