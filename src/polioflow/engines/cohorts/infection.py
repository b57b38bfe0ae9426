"""Infection of the cohorts: its force, its arrival from outside, its spread and its course."""

from polioflow.engines.cohorts.pools import (
    ALL_REACHABLE,
    ALL_UNREACHABLE,
    FIRST_COUNTED,
    PROTECTED_S,
    fraction,
    is_vaccinated,
    surviving,
)
from polioflow.engines.cohorts.stages import enter, leave
from polioflow.engines.cohorts.state import Rules, State
from polioflow.engines.draws import Streams, binomial, chance_of, rounded
from polioflow.jit import section
from polioflow.scenario.arrays import Floats
from polioflow.scenario.force import force_between, force_within


@section
def find_force(rules: Rules, state: State, step: int) -> None:
    """Fill `state.sizes` and `state.force` from the counts at the start of the step."""
    sizes, prevalence, own = state.sizes, state.spare_by_stratum[0], state.spare_by_stratum[1]
    rate, multiplier = state.spare[0], rules.multiplier[step]
    weight, scale = state.pools.weight, state.pools.scale
    strata, districts = sizes.shape
    for a in range(strata):
        size, share, infectious = sizes[a], prevalence[a], state.infectious.people[a]
        if strata == 1:
            for d in range(districts):
                size[d] = state.alive[d]
        else:
            for d in range(districts):
                size[d] = weight[a, ALL_UNREACHABLE, d] * scale[a, ALL_UNREACHABLE, d]
            for d in range(districts):
                size[d] += weight[a, ALL_REACHABLE, d] * scale[a, ALL_REACHABLE, d]
        for d in range(districts):
            share[d] = fraction(infectious[d], size[d])
    contact_rate = rules.periods.r0[rules.periods.of_step[step]] / rules.infectious_steps
    for d in range(districts):
        rate[d] = contact_rate * multiplier[d]
    force_within(rules.mixing.contacts, prevalence, rate, own)
    force_between(rules.mixing.coupling, own, state.force)


@section
def recover(state: State, streams: Streams | None, step: int) -> None:
    leavers = state.spare[0]
    for stratum in range(len(state.force)):
        leave(state.infectious, streams, stratum, step, leavers)
        for d in range(len(leavers)):
            state.recovered[d] += leavers[d]


@section
def begin_shedding(rules: Rules, state: State, streams: Streams | None, step: int) -> None:
    leavers = state.spare[0]
    for stratum in range(len(state.force)):
        leave(state.exposed, streams, stratum, step, leavers)
        enter(state.infectious, streams, stratum, step, rules.infectious, leavers)


@section
def import_infections(
    rules: Rules, state: State, streams: Streams | None, step: int, imported: Floats
) -> None:
    due, pools = rules.agenda.importations, state.pools
    to_place, candidates, share, placed = (
        state.spare[0], state.spare[1], state.spare[2], state.spare[3],
    )  # fmt: skip
    strata, kinds, districts = pools.people.shape
    for d in range(districts):
        imported[d] = 0.0
    for row in due.rows[due.edges[step] : due.edges[step + 1]]:
        for d in range(districts):
            candidates[d] = 0.0
            for stratum in range(strata):
                for pool in range(FIRST_COUNTED, kinds):
                    candidates[d] += 0.0 if is_vaccinated(pool) else pools.people[stratum, pool, d]
            to_place[d] = min(rounded(streams, d, rules.importations[row, d]), candidates[d])
            share[d] = fraction(to_place[d], candidates[d])
        for stratum in range(strata):
            for d in range(districts):
                placed[d] = 0.0
            for pool in range(FIRST_COUNTED, kinds):
                if is_vaccinated(pool):
                    continue
                count, scale = pools.people[stratum, pool], pools.scale[stratum, pool]
                for d in range(districts):
                    number = binomial(streams, d, to_place[d], fraction(count[d], candidates[d]))
                    candidates[d] -= count[d]
                    # No more than this pool holds, and no fewer than the rest leave over.
                    number = max(min(max(number, to_place[d] - candidates[d]), count[d]), 0.0)
                    number = min(number, to_place[d])
                    to_place[d] -= number
                    count[d] -= number
                    placed[d] += number
                    scale[d] *= surviving(share[d])
            for d in range(districts):
                imported[d] += placed[d]
            enter(state.infectious, streams, stratum, step, rules.infectious, placed)


@section
def transmit(
    rules: Rules,
    state: State,
    streams: Streams | None,
    step: int,
    infections: Floats,
    unprotected: Floats,
) -> None:
    pools = state.pools
    chance_s, chance_v, infected, number = (
        state.spare[0], state.spare[1], state.spare[2], state.spare[3],
    )  # fmt: skip
    strata, kinds, districts = pools.people.shape
    for d in range(districts):
        infections[d] = unprotected[d] = 0.0
    for stratum in range(strata):
        force = state.force[stratum]
        for d in range(districts):
            chance_s[d] = chance_of(force[d])
            infected[d] = 0.0
        if rules.breakthrough > 0:
            for d in range(districts):
                chance_v[d] = chance_of(force[d] * rules.breakthrough)
        for pool in range(FIRST_COUNTED, kinds):
            if is_vaccinated(pool) and rules.breakthrough == 0:
                continue
            chance = chance_v if is_vaccinated(pool) else chance_s
            count, scale = pools.people[stratum, pool], pools.scale[stratum, pool]
            for d in range(districts):
                number[d] = binomial(streams, d, count[d], chance[d])
            for d in range(districts):
                count[d] -= number[d]
                infected[d] += number[d]
            for d in range(districts):
                scale[d] *= surviving(chance[d])
            if pool < PROTECTED_S:
                for d in range(districts):
                    unprotected[d] += number[d]
        for d in range(districts):
            infections[d] += infected[d]
        enter(state.exposed, streams, stratum, step, rules.latent, infected)
