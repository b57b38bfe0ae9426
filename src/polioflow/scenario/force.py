"""The force of infection that a scenario's mixing gives. Both engines call this."""

from polioflow.jit import helper
from polioflow.scenario.arrays import Floats


@helper
def force_within(contacts: Floats, prevalence: Floats, rate: Floats, own: Floats) -> None:
    """Fill own[stratum, district] from the share of each stratum that is infectious."""
    strata, districts = own.shape
    for a in range(strata):
        row = own[a]
        for d in range(districts):
            row[d] = 0.0
        for b in range(strata):
            met, weight = prevalence[b], contacts[a, b]
            for d in range(districts):
                row[d] += weight * met[d] * rate[d]


@helper
def force_between(coupling: Floats, own: Floats, force: Floats) -> None:
    """Fill force[stratum, district] with each district's own force, shared out by the coupling."""
    strata, districts = own.shape
    in_fours = districts - districts % 4
    for a in range(strata):
        row = force[a]
        for d in range(districts):
            row[d] = 0.0
        # Four sources a pass, since this loop is bound by loading and storing `row`.
        for i in range(0, in_fours, 4):
            x0, x1, x2, x3 = own[a, i], own[a, i + 1], own[a, i + 2], own[a, i + 3]
            if x0 + x1 + x2 + x3 > 0:
                w0, w1, w2, w3 = coupling[i], coupling[i + 1], coupling[i + 2], coupling[i + 3]
                for d in range(districts):
                    row[d] += (x0 * w0[d] + x1 * w1[d]) + (x2 * w2[d] + x3 * w3[d])
        for i in range(in_fours, districts):
            source, weights = own[a, i], coupling[i]
            for d in range(districts):
                row[d] += source * weights[d]
