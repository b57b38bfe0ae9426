"""Components for access to vaccine, doses and waning."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from polioflow.engines.agents.crowd import DECEASED, Crowd, Flags, change_state, district_of
from polioflow.engines.agents.roster import Indices, Roster, find_all, find_struck, ranks_aged
from polioflow.engines.draws import (
    ACCESS,
    OUTREACH,
    VACCINATION,
    WANING,
    Streams,
    binomial,
    restart,
    uniform,
)
from polioflow.jit import inlined, kernel
from polioflow.scenario.arrays import ANY_AGE, IPV, SUSCEPTIBLE, VACCINATED, Doses, Floats, Ints

if TYPE_CHECKING:
    from polioflow.engines.agents.model import PolioModel


class Access:
    """Draws `people.reachable` once, at birth. Only outreach ever changes it."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._reachable: Flags = model.to_capacity("reachable")

    def on_birth(self, istart: int, iend: int, tick: int) -> None:
        model, periods = self.model, self.model.plan.periods
        unreachable = periods.unreachable[periods.of_step[tick]]
        _draw_access(model.roster, self._reachable, unreachable, tick, *model.dice)

    def step(self, tick: int) -> None:
        model = self.model
        if len(rows := model.agenda.outreach.at(tick)):
            shares = 1 - np.prod(1 - model.plan.outreach.size[rows], axis=0)
            _reach_out(model.roster, self._reachable, shares, tick, *model.dice)


class Vaccination:
    """Offers routine and campaign doses to the reachable."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._flags = model.to_capacity("reachable"), model.to_capacity("protected", np.bool_)
        self._flows = model.add_flow("vaccinated"), model.add_flow("doses")

    def step(self, tick: int) -> None:
        model, plan = self.model, self.model.plan
        if len(rows := model.agenda.doses.at(tick)):
            _vaccinate(
                model.crowd, model.roster, *self._flags, *self._flows,
                plan.doses, rows, plan.immunised_state, tick, *model.dice,
            )  # fmt: skip


class Waning:
    def __init__(self, model: "PolioModel") -> None:
        self.model = model

    def step(self, tick: int) -> None:
        model = self.model
        _wane(model.crowd, model.roster, model.plan.waning, tick, *model.dice)


@kernel
def _draw_access(
    roster: Roster,
    reachable: Flags,
    unreachable: Floats,
    tick: int,
    keys: Streams,
    streams: Streams,
) -> None:
    restart(streams, keys, ACCESS, tick)
    for cell in range(len(keys)):
        first, stop = ranks_aged(roster, cell, tick, 0, 1)
        offset, chance = roster.offset[cell, tick + 1], unreachable[cell % len(unreachable)]
        flags = reachable[first + offset : stop + offset]
        for nth in range(len(flags)):
            flags[nth] = uniform(streams, cell) >= chance


@kernel
def _reach_out(
    roster: Roster, reachable: Flags, shares: Floats, tick: int, keys: Streams, streams: Streams
) -> None:
    restart(streams, keys, OUTREACH, tick)
    for cell in range(len(keys)):
        hazard = -math.log1p(-shares[cell % len(shares)])
        ranks = ranks_aged(roster, cell, tick, 0, ANY_AGE)
        found = find_struck(roster, streams, cell, ranks, tick, hazard)
        for agent in roster.found[:found]:
            reachable[agent] = True


@kernel
def _vaccinate(
    crowd: Crowd,
    roster: Roster,
    reachable: Flags,
    protected: Flags,
    vaccinated: Indices,
    doses_given: Indices,
    doses: Doses,
    rows: Ints,
    immunised_state: int,
    tick: int,
    keys: Streams,
    streams: Streams,
) -> None:
    restart(streams, keys, VACCINATION, tick)
    for row in rows:
        for cell in range(len(keys)):
            district = district_of(crowd, cell)
            coverage, inactivated = doses.coverage[row, district], doses.vaccine[row] == IPV
            if coverage == 0:
                continue
            ranks = ranks_aged(roster, cell, tick, doses.age_from[row], doses.age_to[row])
            agents = roster.found[: find_all(roster, cell, ranks, tick)]
            kept, others = _keep_responsive(agents, crowd.state, reachable, inactivated)
            dosed = binomial(streams, cell, float(others), coverage)
            for agent in agents[:kept]:
                luck = uniform(streams, cell)
                dosed += luck < coverage
                if luck < coverage * doses.take[row]:
                    if inactivated:
                        protected[agent] = True
                    else:
                        change_state(crowd, agent, cell, tick, immunised_state)
                        vaccinated[tick, district] += 1
            doses_given[tick, district] += int(dosed)


@inlined
def _keep_responsive(
    agents: Indices, states: NDArray[np.int8], reachable: Flags, inactivated: bool
) -> tuple[int, int]:
    """Move to the front those whom a dose could change. Returns them, and the other reachable.

    Without branches, since states are in random order and each wrong guess costs ten visits.
    """
    kept = offered = 0
    for nth in range(len(agents)):
        agent = np.uint32(agents[nth])
        state = states[agent]
        can_be_offered = reachable[agent] & (state != DECEASED)
        agents[np.uint64(kept)] = agent
        offered += can_be_offered
        kept += can_be_offered & (inactivated | (state == SUSCEPTIBLE))
    return kept, offered - kept


@kernel
def _wane(
    crowd: Crowd, roster: Roster, chance: float, tick: int, keys: Streams, streams: Streams
) -> None:
    restart(streams, keys, WANING, tick)
    for cell in range(len(keys)):
        ranks = ranks_aged(roster, cell, tick, 0, ANY_AGE)
        found = find_struck(roster, streams, cell, ranks, tick, -math.log1p(-chance))
        for agent in roster.found[:found]:
            if crowd.state[agent] == VACCINATED:
                change_state(crowd, agent, cell, tick, SUSCEPTIBLE)
