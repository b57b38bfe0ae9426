"""Doses, waning and outreach for the cohorts."""

from polioflow.engines.cohorts.pools import (
    ALL_REACHABLE,
    ALL_UNREACHABLE,
    NOWHERE,
    REACHABLE_S,
    REACHABLE_V,
    UNREACHABLE_S,
    add_people_aged,
    move,
    shift_profile,
)
from polioflow.engines.cohorts.state import Rules, State
from polioflow.engines.draws import Streams, binomial, rounded
from polioflow.jit import section
from polioflow.scenario.arrays import ANY_AGE, OPV, Floats

# Waning moves the counts daily, but the age profiles only this often and before each campaign.
_STEPS_BETWEEN_PROFILES = 14


@section
def wane(rules: Rules, state: State, streams: Streams | None, step: int, behind: int) -> int:
    """`behind` is the steps of waning that the profiles lack. Returns its new value."""
    pools, chance, due = state.pools, state.spare[0], rules.agenda.doses
    strata, kinds, districts = pools.people.shape
    behind += 1
    catch_up = behind >= _STEPS_BETWEEN_PROFILES
    for row in due.rows[due.edges[step] : due.edges[step + 1]]:
        catch_up |= rules.doses.age_to[row] > rules.doses.age_from[row] + 1
    waned = 1 - (1 - rules.waning) ** behind
    for d in range(districts):
        chance[d] = waned
    for stratum in range(strata):
        # Each V pool follows the S pool that it wanes into.
        for pool in range(REACHABLE_V, kinds, 2):
            vaccinated, susceptible = pools.people[stratum, pool], pools.people[stratum, pool - 1]
            for d in range(districts):
                number = binomial(streams, d, vaccinated[d], rules.waning)
                vaccinated[d] -= number
                susceptible[d] += number
            if catch_up:
                shift_profile(pools, stratum, (pool, pool - 1), (0, ANY_AGE), step, chance)
    return 0 if catch_up else behind


@section
def reach_out(rules: Rules, state: State, streams: Streams | None, step: int) -> None:
    due, pools, ages = rules.agenda.outreach, state.pools, (0, ANY_AGE)
    uncounted, route = state.spare[0], (UNREACHABLE_S, REACHABLE_S)
    for row in due.rows[due.edges[step] : due.edges[step + 1]]:
        share = rules.outreach[row]
        for stratum in range(len(pools.people)):
            shift_profile(pools, stratum, (ALL_UNREACHABLE, ALL_REACHABLE), ages, step, share)
            move(pools, streams, stratum, route, ages, step, share, uncounted, uncounted)


@section
def vaccinate(
    rules: Rules,
    state: State,
    streams: Streams | None,
    step: int,
    vaccinated: Floats,
    doses_given: Floats,
    count_doses: bool,
) -> None:
    due, doses, pools = rules.agenda.doses, rules.doses, state.pools
    chance, moved, expected, dosed = state.spare[0], state.spare[1], state.spare[2], state.spare[3]
    strata, kinds, districts = pools.people.shape
    bands = len(pools.band_edges) - 1
    for d in range(districts):
        vaccinated[d] = doses_given[d] = 0.0
    for row in due.rows[due.edges[step] : due.edges[step + 1]]:
        ages, coverage = (doses.age_from[row], doses.age_to[row]), doses.coverage[row]
        targets, take = rules.dose_targets[doses.vaccine[row]], doses.take[row]
        for d in range(districts):
            chance[d] = coverage[d] * take
        for d in range(districts):
            moved[d] = expected[d] = dosed[d] = 0.0
        for stratum in range(strata):
            band = stratum % bands
            if ages[1] <= pools.band_edges[band] or ages[0] >= pools.band_edges[band + 1]:
                continue
            if count_doses:
                add_people_aged(pools, stratum, ALL_REACHABLE, ages, step, coverage, dosed)
            for pool in range(REACHABLE_S, kinds):
                if targets[pool] != pool:
                    route = (pool, targets[pool])
                    move(pools, streams, stratum, route, ages, step, chance, moved, expected)
        if doses.vaccine[row] == OPV:
            for d in range(districts):
                vaccinated[d] += moved[d]
        if count_doses:
            # Doses that changed nothing are not drawn one by one, but taken at their mean.
            for d in range(districts):
                doses_given[d] += moved[d] + rounded(streams, d, max(dosed[d] - expected[d], 0.0))
    if rules.dose_targets[OPV, REACHABLE_S] == NOWHERE:
        for d in range(districts):
            state.recovered[d] += vaccinated[d]
