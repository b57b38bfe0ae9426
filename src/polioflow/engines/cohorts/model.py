"""The cohort engine's run: one body of logic for both modes."""

import numpy as np

from polioflow.engines import draws
from polioflow.engines.cohorts.demography import die, give_birth
from polioflow.engines.cohorts.infection import (
    begin_shedding,
    find_force,
    import_infections,
    recover,
    transmit,
)
from polioflow.engines.cohorts.pools import (
    FIRST_COUNTED,
    STEPS_BETWEEN_CHECKS,
    fill_profiles,
    fraction,
    grow_older,
    is_vaccinated,
    renew_scales,
)
from polioflow.engines.cohorts.stages import enter
from polioflow.engines.cohorts.state import Opening, Rules, State, empty_state, opening_of, rules_of
from polioflow.engines.cohorts.vaccination import reach_out, vaccinate, wane
from polioflow.engines.counts import Counts
from polioflow.engines.draws import Streams, restart
from polioflow.engines.seeds import Seed
from polioflow.engines.whole_people import whole_founders
from polioflow.jit import kernel_named, section
from polioflow.scenario.arrays import (
    EXPOSED,
    INFECTIOUS,
    RECOVERED,
    STATE_NAMES,
    SUSCEPTIBLE,
    VACCINATED,
    Floats,
    Scenario,
)


def run_cohorts(scenario: Scenario, seed: Seed | None) -> Counts:
    """One stochastic run or, without a seed, the mean-field one."""
    return _run(scenario, seed, in_full=True)


def unprotected_infections(scenario: Scenario, seed: Seed | None = None) -> Floats:
    """[step, district]: the same run, keeping only what becomes cases. A fit needs no more."""
    return _run(scenario, seed, in_full=False).unprotected


def _run(scenario: Scenario, seed: Seed | None, in_full: bool) -> Counts:
    people = whole_founders(scenario, seed) if seed else scenario.founders.people
    steps, districts = scenario.multiplier.shape
    rows = steps if in_full else 1
    flows = {name: np.empty((rows, districts)) for name in Counts._fields}
    flows["states"] = np.empty((len(STATE_NAMES), rows + 1, districts))
    flows["susceptibility"] = np.empty((rows, len(scenario.mixing.contacts), districts))
    flows["unprotected"] = np.empty((steps, districts))
    counts = Counts(**flows)
    model = rules_of(scenario), opening_of(scenario, people), empty_state(scenario, people)
    if seed:
        keys = seed.keys(f"cohorts/{name}" for name in scenario.districts)
        _run_drawn(*model, counts, in_full, keys, np.empty_like(keys))
    else:
        _run_expected(*model, counts, in_full, np.empty(0, dtype=np.uint64), None)
    return counts


def _simulate(
    rules: Rules,
    opening: Opening,
    state: State,
    out: Counts,
    full: bool,
    keys: Streams,
    streams: Streams | None,
) -> None:
    restart(streams, keys, draws.START, -1)
    fill_profiles(state.pools, opening.age_edges, opening.pools)
    for stratum in range(len(state.force)):
        enter(state.exposed, streams, stratum, -1, opening.latent, opening.infected[0, stratum])
        enter(
            state.infectious, streams, stratum, -1, opening.infectious, opening.infected[1, stratum]
        )

    waning_behind = 0
    for step in range(len(rules.multiplier)):
        row = step if full else 0
        find_force(rules, state, step)
        if full:
            _record_states(state, out.states, step)
            _record_risk(rules, state, out.force[step], out.susceptibility[step])

        restart(streams, keys, draws.PROGRESSION, step)
        recover(state, streams, step)
        begin_shedding(rules, state, streams, step)
        restart(streams, keys, draws.AGEING, step)
        grow_older(state.pools, streams, step)
        restart(streams, keys, draws.BIRTHS, step)
        give_birth(rules, state, streams, step, out.births[row])
        restart(streams, keys, draws.DEATHS, step)
        die(rules, state, streams, step, out.deaths[row])
        restart(streams, keys, draws.VACCINATION, step)
        if rules.waning > 0:
            waning_behind = wane(rules, state, streams, step, waning_behind)
        reach_out(rules, state, streams, step)
        vaccinate(rules, state, streams, step, out.vaccinated[row], out.doses[row], full)
        restart(streams, keys, draws.IMPORTATION, step)
        import_infections(rules, state, streams, step, out.imported[row])
        restart(streams, keys, draws.TRANSMISSION, step)
        transmit(rules, state, streams, step, out.infections[row], out.unprotected[step])

        # Only a step of several days has stages that end within the step that they begin in.
        if rules.latent.shortest == 0:
            begin_shedding(rules, state, streams, step)
        if rules.infectious.shortest == 0:
            recover(state, streams, step)
        if step % STEPS_BETWEEN_CHECKS == 0:
            renew_scales(state.pools, step)
    _record_states(state, out.states, len(out.infections))


_run_drawn = kernel_named(_simulate, "drawn")
_run_expected = kernel_named(_simulate, "expected")


@section
def _record_states(state: State, states: Floats, row: int) -> None:
    strata, kinds, districts = state.pools.people.shape
    for d in range(districts):
        susceptible = vaccinated = exposed = infectious = 0.0
        for stratum in range(strata):
            exposed += state.exposed.people[stratum, d]
            infectious += state.infectious.people[stratum, d]
            for pool in range(FIRST_COUNTED, kinds):
                if is_vaccinated(pool):
                    vaccinated += state.pools.people[stratum, pool, d]
                else:
                    susceptible += state.pools.people[stratum, pool, d]
        states[SUSCEPTIBLE, row, d], states[VACCINATED, row, d] = susceptible, vaccinated
        states[EXPOSED, row, d], states[INFECTIOUS, row, d] = exposed, infectious
        states[RECOVERED, row, d] = state.recovered[d]


@section
def _record_risk(rules: Rules, state: State, force: Floats, susceptibility: Floats) -> None:
    strata, kinds, districts = state.pools.people.shape
    for d in range(districts):
        met = everyone = 0.0
        for stratum in range(strata):
            at_risk = 0.0
            for pool in range(FIRST_COUNTED, kinds):
                weight = rules.breakthrough if is_vaccinated(pool) else 1.0
                at_risk += weight * state.pools.people[stratum, pool, d]
            susceptibility[stratum, d] = fraction(at_risk, state.sizes[stratum, d])
            met += state.force[stratum, d] * state.sizes[stratum, d]
            everyone += state.sizes[stratum, d]
        force[d] = met / max(everyone, 1e-300)
