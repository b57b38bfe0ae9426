"""Components for the force of infection, progression, importation and transmission."""

from typing import TYPE_CHECKING

import numpy as np

from polioflow.engines.agents.calendar import (
    AGENT,
    CELL,
    NONE,
    Calendar,
    book,
    discard_page_due,
    page_due,
)
from polioflow.engines.agents.crowd import Crowd, Flags, change_state, district_of, stratum_of
from polioflow.engines.agents.roster import (
    Indices,
    Roster,
    agent_at,
    find_struck,
    listed_in,
    ranks_aged,
)
from polioflow.engines.draws import (
    IMPORTATION,
    PROGRESSION,
    TRANSMISSION,
    Streams,
    pick,
    restart,
    rounded,
    uniform,
)
from polioflow.jit import inlined, kernel, prefetch
from polioflow.scenario.arrays import (
    EXPOSED,
    INFECTIOUS,
    RECOVERED,
    SUSCEPTIBLE,
    VACCINATED,
    Floats,
    Ints,
)
from polioflow.scenario.force import force_between, force_within

if TYPE_CHECKING:
    from polioflow.engines.agents.model import PolioModel


class ForceOfInfection:
    """Sets `model.force[stratum, district]` from the counts at the start of the day."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._forces = model.add_flow("forces", np.float64)
        self._spare = np.empty((3, *model.force.shape))
        self._infectious_days = model.plan.infectious.mean

    def step(self, tick: int) -> None:
        model, plan = self.model, self.model.plan
        contact_rate = plan.periods.r0[plan.periods.of_step[tick]] / self._infectious_days
        _find_force(
            model.crowd, plan.mixing.contacts, plan.mixing.coupling, contact_rate, plan.multiplier,
            plan.breakthrough, self._spare, model.force, self._forces, model.susceptibility, tick,
        )  # fmt: skip


class Progression:
    """Recovery and the onset of shedding, for the agents that the calendar has due."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model

    def step(self, tick: int) -> None:
        model = self.model
        _progress(model.crowd, model.calendar, model.stays[INFECTIOUS], tick, *model.dice)


class Importation:
    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._imported = model.add_flow("imported")

    def step(self, tick: int) -> None:
        model = self.model
        if len(rows := model.agenda.importations.at(tick)):
            _import(
                model.crowd, model.roster, model.calendar, model.stays[INFECTIOUS],
                model.plan.importations.size, rows, self._imported, tick, *model.dice,
            )  # fmt: skip


class Transmission:
    """Sends infectious contacts to random agents; each takes hold with their susceptibility."""

    def __init__(self, model: "PolioModel") -> None:
        self.model = model
        self._protected = model.to_capacity("protected", np.bool_)
        self._flows = model.add_flow("newly_infected"), model.add_flow("unprotected")

    def step(self, tick: int) -> None:
        model = self.model
        _transmit(
            model.crowd, model.roster, model.calendar, model.stays[EXPOSED], model.force,
            model.plan.breakthrough, self._protected, *self._flows, tick, *model.dice,
        )  # fmt: skip


@inlined
def _begin_stage(
    crowd: Crowd,
    calendar: Calendar,
    streams: Streams,
    stays: Floats,
    state: int,
    agent: int,
    cell: int,
    tick: int,
) -> None:
    change_state(crowd, agent, cell, tick, state)
    book(calendar, tick + pick(streams, cell, stays), agent, cell)


@kernel
def _find_force(
    crowd: Crowd,
    contacts: Floats,
    coupling: Floats,
    contact_rate: float,
    multiplier: Floats,
    breakthrough: float,
    spare: Floats,
    force: Floats,
    mean_force: Floats,
    susceptibility: Floats,
    tick: int,
) -> None:
    sizes, prevalence, own = spare[0], spare[1], spare[2]
    counts, rate = crowd.by_stratum, mean_force[tick]
    states, strata, districts = counts.shape
    for d in range(districts):
        if strata == 1:
            # From `nodes`, so that a component which keeps only those is heeded.
            for state in range(states):
                counts[state, 0, d] = crowd.census[state, tick, d]
        for a in range(strata):
            sizes[a, d] = 0.0
            for state in range(states):
                sizes[a, d] += counts[state, a, d]
            at_risk = counts[SUSCEPTIBLE, a, d] + breakthrough * counts[VACCINATED, a, d]
            susceptibility[tick, a, d] = at_risk / max(sizes[a, d], 1.0)
            prevalence[a, d] = counts[INFECTIOUS, a, d] / max(sizes[a, d], 1.0)
        rate[d] = contact_rate * multiplier[tick, d]
    force_within(contacts, prevalence, rate, own)
    force_between(coupling, own, force)
    for d in range(districts):
        met = everyone = 0.0
        for a in range(strata):
            met += force[a, d] * sizes[a, d]
            everyone += sizes[a, d]
        mean_force[tick, d] = met / max(everyone, 1.0)


@kernel
def _progress(
    crowd: Crowd, calendar: Calendar, stays: Floats, tick: int, keys: Streams, streams: Streams
) -> None:
    restart(streams, keys, PROGRESSION, tick)
    while True:
        page, lines = page_due(calendar, tick)
        if page == NONE:
            break
        for line in range(1, lines):
            prefetch(crowd.state, calendar.pages[page, line, AGENT])
        for line in range(1, lines):
            agent, cell = calendar.pages[page, line, AGENT], calendar.pages[page, line, CELL]
            if crowd.state[agent] == INFECTIOUS:
                change_state(crowd, agent, cell, tick, RECOVERED)
            elif crowd.state[agent] == EXPOSED:
                _begin_stage(crowd, calendar, streams, stays, INFECTIOUS, agent, cell, tick)
        discard_page_due(calendar, tick)


@kernel
def _import(
    crowd: Crowd,
    roster: Roster,
    calendar: Calendar,
    stays: Floats,
    sizes: Floats,
    rows: Ints,
    imported: Indices,
    tick: int,
    keys: Streams,
    streams: Streams,
) -> None:
    restart(streams, keys, IMPORTATION, tick)
    districts = imported.shape[1]
    for row in rows:
        for d in range(districts):
            wanted = int(rounded(streams, d, sizes[row, d]))
            left = min(wanted, crowd.census[SUSCEPTIBLE, tick + 1, d])
            imported[tick, d] += left
            listed = 0
            for cell in range(d, len(keys), districts):
                listed += listed_in(roster, cell, tick)
            misses = 0
            while left:
                cell, rank = d, int(uniform(streams, d) * listed)
                while rank >= listed_in(roster, cell, tick):
                    rank -= listed_in(roster, cell, tick)
                    cell += districts
                agent = agent_at(roster, cell, rank, tick)
                misses += 1
                if crowd.state[agent] == SUSCEPTIBLE:
                    _begin_stage(crowd, calendar, streams, stays, INFECTIOUS, agent, cell, tick)
                    left, misses = left - 1, 0
                elif misses > 100 * listed:
                    raise RuntimeError("nodes.S counts susceptibles that people.state lacks")


@kernel
def _transmit(
    crowd: Crowd,
    roster: Roster,
    calendar: Calendar,
    stays: Floats,
    force: Floats,
    breakthrough: float,
    protected: Flags,
    infections: Indices,
    unprotected: Indices,
    tick: int,
    keys: Streams,
    streams: Streams,
) -> None:
    restart(streams, keys, TRANSMISSION, tick)
    edges = crowd.band_edges
    for cell in range(len(keys)):
        district = district_of(crowd, cell)
        for band in range(len(edges) - 1):
            hazard = force[stratum_of(crowd, cell, band), district]
            ranks = ranks_aged(roster, cell, tick, edges[band], edges[band + 1])
            contacts = roster.found[: find_struck(roster, streams, cell, ranks, tick, hazard)]
            if not len(contacts):
                continue
            # One contact stands for all that an agent had today, so V's share is of the chances.
            takes_hold = np.expm1(-hazard * breakthrough) / np.expm1(-hazard)
            for agent in contacts:
                state = crowd.state[agent]
                if state == SUSCEPTIBLE or (
                    state == VACCINATED and uniform(streams, cell) < takes_hold
                ):
                    _begin_stage(crowd, calendar, streams, stays, EXPOSED, agent, cell, tick)
                    infections[tick, district] += 1
                    unprotected[tick, district] += not (len(protected) and protected[agent])


@kernel
def set_states(
    crowd: Crowd,
    calendar: Calendar,
    stays: Floats,
    agents: Ints,
    cells: Ints,
    state: int,
    tick: int,
    streams: Streams,
) -> None:
    for nth in range(len(agents)):
        if EXPOSED <= state <= INFECTIOUS:
            _begin_stage(crowd, calendar, streams, stays, state, agents[nth], cells[nth], tick)
        else:
            change_state(crowd, agents[nth], cells[nth], tick, state)
