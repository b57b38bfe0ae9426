"""The laser-generic `Model`, built from a scenario."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import geopandas as gpd
import numpy as np
from laser.core import LaserFrame, PropertySet
from laser.generic import Model
from numpy.typing import ArrayLike, DTypeLike, NDArray

from polioflow.engines.agenda import agenda_of
from polioflow.engines.agents.calendar import empty_calendar
from polioflow.engines.agents.crowd import DECEASED, Crowd
from polioflow.engines.agents.demography import Ageing, Births, Deaths
from polioflow.engines.agents.founding import found_agents
from polioflow.engines.agents.infection import (
    ForceOfInfection,
    Importation,
    Progression,
    Transmission,
    set_states,
)
from polioflow.engines.agents.roster import Roster
from polioflow.engines.agents.vaccination import Access, Vaccination, Waning
from polioflow.engines.counts import Counts
from polioflow.engines.seeds import Seed
from polioflow.engines.whole_people import whole_founders
from polioflow.errors import InputError
from polioflow.scenario.arrays import (
    EXPOSED,
    INFECTIOUS,
    IPV,
    PROTECTED,
    RECOVERED,
    STATE_NAMES,
    Ints,
    Scenario,
)

_MOST_AGENTS = np.iinfo(np.int32).max
_MOST_DISTRICTS = np.iinfo(np.uint16).max


def run_agents(
    scenario: Scenario, seed: Seed, components: Sequence[Callable[["PolioModel"], Any]] = ()
) -> Counts:
    model = PolioModel(scenario, seed, components)
    model.run()
    counts = model.counts()
    # Components point back at the model; without them it is freed now, before the next run.
    model.components = []
    return counts


class PolioModel(Model):  # type: ignore[misc]
    """LASER's conventions hold: `people.state`, `nodeid` and `dob`; `nodes.S[tick]`.

    Agents must stay where they are in the frame, so `people.sort` and `squash` cannot be used.
    """

    def __init__(
        self,
        scenario: Scenario,
        seed: Seed,
        components: Sequence[Callable[["PolioModel"], Any]] = (),
    ) -> None:
        if scenario.step_days != 1:
            raise ValueError(f"scenario: agents need a step of 1 day, got {scenario.step_days}")
        people = whole_founders(scenario, seed).astype(np.int64)
        population = people.sum(axis=(0, 1, 2, 3))
        params = PropertySet({"nticks": scenario.steps, "seed": seed.key("laser") % 2**32})
        super().__init__(
            _node_table(scenario, population), params, skip_capacity=True, states=set(STATE_NAMES)
        )
        # LASER calls its table of nodes `scenario`.
        self.plan = scenario
        self.agenda = agenda_of(scenario)
        self.network = scenario.mixing.coupling - np.diag(np.diag(scenario.mixing.coupling))
        self.people = LaserFrame(_capacity(scenario, population), int(population.sum()))
        self.stays = {
            EXPOSED: np.cumsum(scenario.latent.chances),
            INFECTIOUS: np.cumsum(scenario.infectious.chances),
        }
        self.force = np.zeros((len(scenario.mixing.contacts), len(population)))
        self.susceptibility = np.zeros((scenario.steps, *self.force.shape))

        groups = range(len(scenario.mixing.group_shares))
        self._seed = seed
        self.keys = seed.keys(f"agents/{g}/{name}" for g in groups for name in scenario.districts)
        self.dice = self.keys, np.empty_like(self.keys)
        self._own_streams = seed.keys(f"components/{key}" for key in self.keys)
        self._populate(people)

        self.components = [
            ForceOfInfection(self),
            *([Ageing(self)] if len(scenario.mixing.band_edges) > 2 else []),
            Progression(self),
            Births(self),
            Deaths(self),
            *([Waning(self)] if scenario.waning else []),
            Access(self),
            Vaccination(self),
        ]
        last = [Importation(self), Transmission(self)]
        self.components += [*(make(self) for make in components), *last]

    def random(self, name: str) -> np.random.Generator:
        """A generator for a component, which depends on this name and the run's seed alone."""
        return self._seed.generator(f"component/{name}")

    def change_state(self, agents: ArrayLike, state: int, tick: int) -> None:
        """Move agents to a state, keeping every count true; E and I then run their course.

        The dead are passed over, and so are the infected unless they are to recover or die.
        """
        state = int(getattr(state, "value", state))
        if not DECEASED <= state < len(STATE_NAMES):
            raise ValueError(f"state: expected {DECEASED} to {len(STATE_NAMES) - 1}, got {state}")
        given = np.asarray(agents)
        chosen = np.flatnonzero(given) if given.dtype == np.bool_ else np.unique(given)
        chosen = chosen.astype(np.int64)
        now = self.people.state[chosen]
        infected = (now == EXPOSED) | (now == INFECTIOUS)
        chosen = chosen[(now != DECEASED) & ~(infected & (state not in (DECEASED, RECOVERED)))]
        cells = self.people.nodeid[chosen].astype(np.int64)
        if hasattr(self.people, "group"):
            cells += self.people.group[chosen].astype(np.int64) * self.nodes.count
        if state == DECEASED:
            np.add.at(self.nodes.deaths[tick], self.people.nodeid[chosen], 1)
        stays = self.stays.get(state, self.stays[EXPOSED])
        set_states(self.crowd, self.calendar, stays, chosen, cells, state, tick, self._own_streams)

    def add_flow(self, name: str, dtype: DTypeLike = np.int32) -> NDArray[Any]:
        """Add `nodes.<name>[tick]`, and return it."""
        self.nodes.add_vector_property(name, self.params.nticks + 1, dtype=dtype)
        flow: NDArray[Any] = getattr(self.nodes, name)
        return flow

    def to_capacity(self, name: str, dtype_if_absent: DTypeLike = np.uint8) -> NDArray[Any]:
        """A property of `people` with the room for births too; empty if the model lacks it."""
        if not hasattr(self.people, name):
            return np.zeros(0, dtype=dtype_if_absent)
        whole: NDArray[Any] = getattr(self.people, name).base
        return whole

    def counts(self) -> Counts:
        def flow(name: str) -> NDArray[np.float64]:
            return np.asarray(getattr(self.nodes, name)[:-1], dtype=np.float64)

        return Counts(
            states=self.crowd.census.astype(np.float64),
            infections=flow("newly_infected"),
            unprotected=flow("unprotected"),
            imported=flow("imported"),
            births=flow("births"),
            deaths=flow("deaths"),
            vaccinated=flow("vaccinated"),
            doses=flow("doses"),
            force=flow("forces"),
            susceptibility=self.susceptibility,
        )

    def _populate(self, people: Ints) -> None:
        plan, frame = self.plan, self.people
        states, groups, accesses, _, districts = people.shape
        properties = {"state": np.int8, "nodeid": np.uint16, "dob": np.int32, "reachable": np.bool_}
        if accesses > PROTECTED or (plan.doses.vaccine == IPV).any():
            properties["protected"] = np.bool_
        if groups > 1:
            properties["group"] = np.uint8
        for name, dtype in properties.items():
            frame.add_scalar_property(name, dtype=dtype)
        ends = np.cumsum(people.sum(axis=(0, 2, 3)))
        for cell, (first, stop) in enumerate(pairwise([0, *ends])):
            frame.nodeid[first:stop] = cell % districts
            self.to_capacity("group")[first:stop] = cell // districts

        # One block, so that a kernel can index it by state.
        census = np.zeros((states, plan.steps + 1, districts), dtype=np.int32)
        census[:, 0] = people.sum(axis=(1, 2, 3))
        for name, counts in zip(STATE_NAMES, census, strict=True):
            setattr(self.nodes, name, counts)
        first_bins = np.searchsorted(plan.founders.age_edges, plan.mixing.band_edges[:-1])
        by_band = np.add.reduceat(people.sum(axis=2), first_bins, axis=2)
        self.crowd = Crowd(
            self.to_capacity("state"),
            self.to_capacity("dob"),
            census,
            by_band.reshape(states, -1, districts),
            plan.mixing.band_edges,
        )
        horizon = plan.oldest_age_that_matters + 1
        self.roster = Roster(
            born_before=np.zeros((len(self.keys), horizon + plan.steps + 1), dtype=np.int32),
            offset=np.zeros((len(self.keys), plan.steps + 1), dtype=np.int32),
            found=np.empty(frame.capacity, dtype=np.int32),
            state=self.crowd.state,
        )
        self.calendar = empty_calendar(max(map(len, self.stays.values())), frame.capacity)
        found_agents(
            self.crowd,
            self.roster,
            self.calendar,
            self.to_capacity("reachable"),
            self.to_capacity("protected", np.bool_),
            people,
            plan.founders.age_edges,
            (np.cumsum(plan.founders.latent_left), np.cumsum(plan.founders.infectious_left)),
            *self.dice,
        )


def _node_table(scenario: Scenario, population: Ints) -> gpd.GeoDataFrame:
    """LASER builds a gravity network from coordinates, which the scenario's coupling replaces.

    So the nodes only need to be somewhere apart: they are set out along the equator.
    """
    count = len(population)
    columns = {"nodeid": np.arange(count), "name": scenario.districts, "population": population}
    points = gpd.points_from_xy(np.linspace(0, 90, count), np.zeros(count))
    return gpd.GeoDataFrame(columns, geometry=points, crs="EPSG:4326")


def _capacity(scenario: Scenario, population: Ints) -> int:
    """Room for every birth, with a margin of many standard deviations even for a hamlet."""
    periods = scenario.periods
    births, deaths = periods.births[periods.of_step], periods.deaths[periods.of_step]
    growth = np.cumprod((1 + births) * (1 - deaths), axis=0)
    descendants = (births * growth / (1 - deaths)).sum(axis=0)
    spread = np.sqrt((population * descendants * (1 + descendants) ** 2).sum())
    capacity = int((population * (1 + descendants)).sum() + 12 * spread) + 100
    if capacity > _MOST_AGENTS or len(population) > _MOST_DISTRICTS:
        raise InputError(
            f"ensemble.engine: this run needs {capacity:,} agents in {len(population):,} districts,"
            f" and the agents engine holds {_MOST_AGENTS:,} in {_MOST_DISTRICTS:,}; use cohorts"
        )
    return capacity
