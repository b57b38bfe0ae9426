"""Births and deaths of the cohorts."""

from polioflow.engines.cohorts.pools import (
    ALL_REACHABLE,
    ALL_UNREACHABLE,
    FIRST_COUNTED,
    REACHABLE_S,
    UNREACHABLE_S,
    add_births,
    surviving,
)
from polioflow.engines.cohorts.state import Rules, State
from polioflow.engines.draws import Streams, binomial, poisson
from polioflow.jit import helper, section
from polioflow.scenario.arrays import Floats


@section
def give_birth(
    rules: Rules, state: State, streams: Streams | None, step: int, births: Floats
) -> None:
    period = rules.periods.of_step[step]
    rate, unreachable = rules.periods.births[period], rules.periods.unreachable[period]
    missed, reached, alive = state.spare[0], state.spare[1], state.alive
    for d in range(len(alive)):
        births[d] = 0.0
    for group in range(len(rules.mixing.group_shares)):
        share = rules.mixing.group_shares[group]
        for d in range(len(alive)):
            missed[d] = poisson(streams, d, alive[d] * rate[d] * share * unreachable[d])
        for d in range(len(alive)):
            reached[d] = poisson(streams, d, alive[d] * rate[d] * share * (1 - unreachable[d]))
        for d in range(len(alive)):
            births[d] += missed[d] + reached[d]
        add_births(state.pools, group, ALL_UNREACHABLE, step, missed)
        add_births(state.pools, group, UNREACHABLE_S, step, missed)
        add_births(state.pools, group, ALL_REACHABLE, step, reached)
        add_births(state.pools, group, REACHABLE_S, step, reached)
    for d in range(len(alive)):
        alive[d] += births[d]


@section
def die(rules: Rules, state: State, streams: Streams | None, step: int, deaths: Floats) -> None:
    chance, pools = rules.periods.deaths[rules.periods.of_step[step]], state.pools
    strata, kinds, districts = pools.people.shape
    for d in range(districts):
        deaths[d] = 0.0
    _thin(state.recovered, streams, chance, deaths)
    for stratum in range(strata):
        _thin(state.exposed.people[stratum], streams, chance, deaths)
        _thin(state.infectious.people[stratum], streams, chance, deaths)
        for pool in range(kinds):
            if pool >= FIRST_COUNTED:
                _thin(pools.people[stratum, pool], streams, chance, deaths)
            scale = pools.scale[stratum, pool]
            for d in range(districts):
                scale[d] *= surviving(chance[d])
    for d in range(districts):
        state.alive[d] -= deaths[d]


@helper
def _thin(count: Floats, streams: Streams | None, chance: Floats, deaths: Floats) -> None:
    for d in range(len(count)):
        dead = binomial(streams, d, count[d], chance[d])
        count[d] -= dead
        deaths[d] += dead
