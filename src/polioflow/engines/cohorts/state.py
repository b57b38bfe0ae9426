"""The cohort engine's state, held in a laser-core frame with one element for each district."""

from typing import NamedTuple

import numpy as np
from laser.core import LaserFrame

from polioflow.engines.agenda import Agenda, agenda_of
from polioflow.engines.cohorts import pools as pool
from polioflow.engines.cohorts.pools import Pools
from polioflow.engines.cohorts.stages import Infected, Stay, stay_of
from polioflow.scenario.arrays import (
    EXPOSED,
    INFECTIOUS,
    IPV,
    PROTECTED,
    REACHABLE,
    RECOVERED,
    SUSCEPTIBLE,
    UNREACHABLE,
    VACCINATED,
    Doses,
    Floats,
    Ints,
    Mixing,
    Periods,
    Scenario,
    Stage,
)

_SPARE_ROWS = 4
_MEMBERS = {
    pool.UNREACHABLE_S: (SUSCEPTIBLE, UNREACHABLE),
    pool.REACHABLE_S: (SUSCEPTIBLE, REACHABLE),
    pool.REACHABLE_V: (VACCINATED, REACHABLE),
    pool.PROTECTED_S: (SUSCEPTIBLE, PROTECTED),
    pool.PROTECTED_V: (VACCINATED, PROTECTED),
}


class Rules(NamedTuple):
    """The scenario, in the form that a kernel takes."""

    multiplier: Floats
    periods: Periods
    mixing: Mixing
    doses: Doses
    importations: Floats
    outreach: Floats
    agenda: Agenda
    latent: Stay
    infectious: Stay
    infectious_steps: float
    dose_targets: Ints
    """[vaccine, pool]: where a dose that takes moves a pool's member."""
    breakthrough: float
    waning: float


class State(NamedTuple):
    pools: Pools
    exposed: Infected
    infectious: Infected
    recovered: Floats
    alive: Floats
    sizes: Floats
    """[stratum, district]"""
    force: Floats
    """[stratum, district]"""
    spare: Floats
    """[row, district]"""
    spare_by_stratum: Floats
    """[2, stratum, district]"""


class Opening(NamedTuple):
    """What the kernel fills the profiles and calendars from."""

    age_edges: Ints
    pools: Floats
    """[group, pool, bin, district]"""
    infected: Floats
    """[E or I, stratum, district]"""
    latent: Stay
    infectious: Stay


def rules_of(scenario: Scenario) -> Rules:
    keeps_v = scenario.immunised_state == VACCINATED
    targets = np.tile(np.arange(pool.PROTECTED_V + 1), (2, 1))
    oral, inactivated = targets
    oral[pool.REACHABLE_S] = pool.REACHABLE_V if keeps_v else pool.NOWHERE
    oral[pool.PROTECTED_S] = pool.PROTECTED_V if keeps_v else pool.NOWHERE
    inactivated[[pool.REACHABLE_S, pool.REACHABLE_V]] = pool.PROTECTED_S, pool.PROTECTED_V
    return Rules(
        multiplier=scenario.multiplier,
        periods=scenario.periods,
        mixing=scenario.mixing,
        doses=scenario.doses,
        importations=scenario.importations.size,
        outreach=scenario.outreach.size,
        agenda=agenda_of(scenario),
        latent=stay_of(scenario.latent.chances),
        infectious=stay_of(scenario.infectious.chances),
        infectious_steps=scenario.infectious.mean,
        dose_targets=targets,
        breakthrough=scenario.breakthrough,
        waning=scenario.waning,
    )


def opening_of(scenario: Scenario, people: Floats) -> Opening:
    """`people` is `founders.people`, rounded or not."""
    founders = scenario.founders
    _, groups, accesses, bins, districts = people.shape
    pools = np.zeros((groups, _pools_needed(scenario), bins, districts))
    everyone = people.sum(axis=0)
    pools[:, pool.ALL_UNREACHABLE] = everyone[:, UNREACHABLE]
    pools[:, pool.ALL_REACHABLE] = everyone[:, REACHABLE:].sum(axis=1)
    for number, (state, access) in _MEMBERS.items():
        if number < pools.shape[1] and access < accesses:
            pools[:, number] = people[state, :, access]
    first_bins = np.searchsorted(founders.age_edges, scenario.mixing.band_edges[:-1])
    infected = np.add.reduceat(people[EXPOSED : INFECTIOUS + 1].sum(axis=2), first_bins, axis=2)
    return Opening(
        founders.age_edges,
        pools,
        infected.reshape(2, -1, districts),
        stay_of(founders.latent_left),
        stay_of(founders.infectious_left),
    )


def empty_state(scenario: Scenario, people: Floats) -> State:
    districts, strata = len(scenario.districts), len(scenario.mixing.contacts)
    groups, kinds = len(scenario.mixing.group_shares), _pools_needed(scenario)
    nodes = LaserFrame(districts)

    def add(name: str, *shape: int, default: float = 0.0) -> Floats:
        nodes.add_array_property(name, (*shape, districts), np.float64, default)
        array: Floats = getattr(nodes, name)
        return array

    def infected(name: str, stage: Stage) -> Infected:
        ring = 1 if stage.exit_chance else 1 << len(stage.chances).bit_length()
        counts = add(name, strata), add(f"{name}_booked", strata)
        return Infected(stage.exit_chance, *counts, add(f"{name}_calendar", strata, ring))

    state = State(
        Pools(
            band_edges=scenario.mixing.band_edges,
            people=add("uninfected", strata, kinds),
            profile=add("profile", groups, kinds, scenario.oldest_age_that_matters + 2),
            weight=add("weight", strata, kinds),
            scale=add("scale", strata, kinds, default=1.0),
            spare=np.empty((2, districts)),
        ),
        exposed=infected("E", scenario.latent),
        infectious=infected("I", scenario.infectious),
        recovered=add("R"),
        alive=add("N"),
        sizes=add("sizes", strata),
        force=add("forces", strata),
        spare=np.empty((_SPARE_ROWS, districts)),
        spare_by_stratum=np.empty((2, strata, districts)),
    )
    by_state = people.reshape(len(people), -1, districts).sum(axis=1)
    state.recovered[:], state.alive[:] = by_state[RECOVERED], by_state.sum(axis=0)
    return state


def _pools_needed(scenario: Scenario) -> int:
    if scenario.founders.people.shape[2] > PROTECTED or (scenario.doses.vaccine == IPV).any():
        return pool.PROTECTED_V + 1
    return (pool.REACHABLE_V if scenario.immunised_state == VACCINATED else pool.REACHABLE_S) + 1
