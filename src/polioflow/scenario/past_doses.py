"""What a lifetime of the usual programme has done for reachable people of each age."""

import numpy as np

from polioflow.jit import helper, kernel
from polioflow.scenario.arrays import IPV, Doses, Floats, Ints
from polioflow.scenario.doses import History

_PHASES = 4
_AGES_A_BIN = 13


def vaccinated_by_age(history: History, edges: Ints, waning: float, now: int = 0) -> Floats:
    """[vaccine, bin, district]: the shares immunised and IPV-protected as step `now` begins."""
    # With waning the time since the last round matters, and one age cannot stand for a wide bin.
    samples = _AGES_A_BIN if waning else 1
    ages = edges[:-1, None] + np.outer(np.diff(edges), np.arange(samples) + 0.5) / samples
    shares = np.zeros((2, ages.size, history.routine.coverage.shape[1]))
    _live_through(history, ages.astype(np.int64).ravel(), waning, now, shares)
    return np.asarray(shares.reshape(2, *ages.shape, -1).mean(axis=2)) if waning else shares


def mean_immunised_by_age(history: History, edges: Ints, waning: float) -> Floats:
    """[bin, district]: the share immunised, averaged over the cycle of campaigns."""
    moments = {round((phase + 0.5) * history.cycle / _PHASES) for phase in range(_PHASES)}
    shares = [vaccinated_by_age(history, edges, waning, now)[0] for now in sorted(moments)]
    return np.asarray(np.mean(shares, axis=0))


@kernel
def _live_through(history: History, ages: Ints, waning: float, now: int, shares: Floats) -> None:
    routine, campaigns, round_steps = history.routine, history.campaigns, history.round_steps
    for age_bin in range(len(ages)):
        birth = now - 1 - ages[age_bin]
        immunised, protected = shares[0, age_bin], shares[1, age_bin]
        dose, latest = 0, birth
        # One pass beyond the last round gives the routine doses that came after it.
        for r in range(len(round_steps) + 1):
            step = min(round_steps[r], now) if r < len(round_steps) else now
            while dose < len(routine.take) and birth + routine.age_from[dose] < min(step + 1, now):
                given = birth + routine.age_from[dose]
                _offer(routine, dose, (1 - waning) ** (given - latest), immunised, protected)
                dose, latest = dose + 1, given
            if step == now:
                break
            row = history.round_rows[r]
            if campaigns.age_from[row] <= step - birth < campaigns.age_to[row]:
                _offer(campaigns, row, (1 - waning) ** (step - latest), immunised, protected)
                latest = step
        lasted = (1 - waning) ** (now - 1 - latest)
        for d in range(len(immunised)):
            immunised[d] *= lasted


@helper
def _offer(doses: Doses, row: int, lasted: float, immunised: Floats, protected: Floats) -> None:
    """Let immunity wane to `lasted` of itself, then give the dose."""
    coverage, take = doses.coverage[row], doses.take[row]
    if lasted < 1:
        for d in range(len(coverage)):
            immunised[d] *= lasted
    reached = protected if doses.vaccine[row] == IPV else immunised
    for d in range(len(coverage)):
        reached[d] += (1 - reached[d]) * coverage[d] * take
