"""The steady force of infection in a population that has always had the virus."""

import math
from typing import NamedTuple

import numpy as np

from polioflow.jit import helper, inlined, kernel
from polioflow.scenario.arrays import Floats, Ints, Mixing
from polioflow.scenario.force import force_between, force_within

_TOLERANCE = 1e-5
_MOST_ITERATIONS = 500
_TINY = 1e-30
# A force that infects everyone within the step. More would change nothing, and could overflow.
_CERTAIN = 30.0


class Hosts(NamedTuple):
    """A population as vaccination alone would leave it.

    Its kinds are S alone or, if V is kept apart, the unreachable, the reachable S, and V.
    """

    widths: Floats
    """[bin], in steps."""
    band_of_bin: Ints
    uninfected: Floats
    """[kind, bin, district]: shares of the bin's band."""
    susceptibility: Floats
    """[kind]"""
    newcomers: Floats
    """[reachable S or V, bin, district]: the share of each that has just come from the other."""
    stratum_shares: Floats
    """[stratum, district]: shares of the district."""


class Endemic(NamedTuple):
    escaped: Floats
    """[kind, group, bin, district]: the share that has never been infected."""
    local: Floats
    """[stratum, district]: infections per person in a step."""
    imported: Floats
    """[stratum, district]: the same, from outside."""


def endemic_state(hosts: Hosts, mixing: Mixing, reproduction: Floats, imported: Floats) -> Endemic:
    """Solve for the steady state, given R0 and importations per person and step, by district."""
    kinds, bins, districts = hosts.uninfected.shape
    shape = hosts.stratum_shares.shape
    escaped = np.empty((kinds, len(mixing.group_shares), bins, districts))
    state = Endemic(escaped, np.empty(shape), np.empty(shape))
    work, cohort = np.empty((6, *shape)), np.empty((2, kinds, districts))
    _solve(hosts, mixing, reproduction, imported, state, work, cohort)
    return state


@kernel
def _solve(
    hosts: Hosts,
    mixing: Mixing,
    reproduction: Floats,
    imported: Floats,
    state: Endemic,
    work: Floats,
    cohort: Floats,
) -> None:
    force, susceptible, exposure, own, shared, own_imported = (
        work[0], work[1], work[2], work[3], work[4], work[5],
    )  # fmt: skip
    strata, districts = force.shape
    for a in range(strata):
        for d in range(districts):
            force[a, d] = 1e-6
    for _ in range(_MOST_ITERATIONS):
        _survive(hosts, force, state.escaped, susceptible, exposure, cohort)
        for d in range(districts):
            overall = _TINY
            for a in range(strata):
                overall += hosts.stratum_shares[a, d] * susceptible[a, d]
            for a in range(strata):
                state.local[a, d] = force[a, d] * susceptible[a, d]
                state.imported[a, d] = imported[d] * susceptible[a, d] / overall
        force_within(mixing.contacts, state.local, reproduction, own)
        force_within(mixing.contacts, state.imported, reproduction, own_imported)
        for a in range(strata):
            for d in range(districts):
                own_imported[a, d] += own[a, d]
        force_between(mixing.coupling, own_imported, shared)
        if _improve(mixing.coupling, own, shared, susceptible, exposure, force) < _TOLERANCE:
            break


@helper
def _improve(
    coupling: Floats,
    own: Floats,
    shared: Floats,
    susceptible: Floats,
    exposure: Floats,
    force: Floats,
) -> float:
    """Move each district to its own steady state, with its neighbours held still.

    Plain iteration crawls where R is near 1, as it is wherever the virus persists. So the total
    force x solves x = x R / (1 + slope (x − now)) + outside, where the slope is how fast more
    force uses up susceptibles. Returns the largest relative change.
    """
    strata, districts = force.shape
    largest = 0.0
    for d in range(districts):
        now = inside = total = infected = used_up = 0.0
        for a in range(strata):
            now += force[a, d]
            inside += own[a, d] * coupling[d, d]
            total += shared[a, d]
            infected += force[a, d] * susceptible[a, d]
            used_up += force[a, d] * exposure[a, d]
        outside = max(total - inside, 0.0)
        slope = max(used_up / max(infected, _TINY) / now, 1e-3)
        rest = 1 - slope * now
        b = rest - slope * outside - inside / now
        root = math.sqrt(max(b * b + 4 * slope * outside * rest, 0.0))
        steady = (root - b) / (2 * slope) if b <= 0 else 2 * outside * rest / (root + b)
        gain = max(steady - outside, 0.0) / max(inside, _TINY)
        for a in range(strata):
            local = own[a, d] * coupling[d, d]
            improved = gain * local + max(shared[a, d] - local, 0.0)
            improved = min(max(improved, _TINY), _CERTAIN)
            largest = max(largest, abs(improved - force[a, d]) / max(improved, 1e-15))
            force[a, d] = improved
    return largest


@helper
def _survive(
    hosts: Hosts,
    force: Floats,
    escaped: Floats,
    susceptible: Floats,
    exposure: Floats,
    cohort: Floats,
) -> None:
    """Follow a birth cohort through the ages.

    Fills each stratum's mean susceptibility, and the same weighted by the hazard met so far.
    """
    kinds, groups, bins, districts = escaped.shape
    bands = len(force) // groups
    for a in range(len(force)):
        for d in range(districts):
            susceptible[a, d] = exposure[a, d] = 0.0
    for group in range(groups):
        for kind in range(kinds):
            for d in range(districts):
                cohort[0, kind, d], cohort[1, kind, d] = 1.0, 0.0
        for age_bin in range(bins):
            a = group * bands + hosts.band_of_bin[age_bin]
            if kinds > 1:
                _exchange(cohort[0], hosts.newcomers[:, age_bin])
            for kind in range(kinds):
                weight, left, hazard = hosts.susceptibility[kind], cohort[0, kind], cohort[1, kind]
                half, met = weight * hosts.widths[age_bin] / 2, force[a]
                mean, share = escaped[kind, group, age_bin], hosts.uninfected[kind, age_bin]
                for d in range(districts):
                    decay = _exp_of_minus(met[d] * half)
                    mean[d] = left[d] * (1 + decay * (4 + decay)) / 6  # Simpson's rule
                    left[d] *= decay * decay
                for d in range(districts):
                    hazard[d] += 2 * met[d] * half
                at_risk, exposed = susceptible[a], exposure[a]
                for d in range(districts):
                    at_risk[d] += weight * share[d] * mean[d]
                for d in range(districts):
                    exposed[d] += weight * share[d] * mean[d] * (hazard[d] - met[d] * half)


@inlined
def _exchange(left: Floats, newcomers: Floats) -> None:
    """People who pass between the reachable's S and V bring their chance of escape with them."""
    for d in range(left.shape[1]):
        gap = left[2, d] - left[1, d]
        left[1, d] += newcomers[0, d] * gap
        left[2, d] -= newcomers[1, d] * gap


@inlined
def _exp_of_minus(x: float) -> float:
    """exp(−x) to within 0.002 for x up to 1, in a form that the compiler can vectorise."""
    return 1 / (1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x / 24))))
