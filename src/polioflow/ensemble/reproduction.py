"""The effective reproduction number of each district."""

import numpy as np

from polioflow.scenario.arrays import Floats, Ints, Scenario


def effective_r(scenario: Scenario, susceptibility: Floats, steps: Ints) -> Floats:
    """[step, district] at the given steps: the dominant eigenvalue of the district's own
    next-generation matrix, with season, measures and partial immunity counted."""
    contacts = scenario.mixing.contacts
    shares = np.moveaxis(susceptibility[steps], 1, -1)
    if len(contacts) == 1:
        dominant = shares[..., 0]
    elif len(contacts) == 2:
        first, second = shares[..., 0] * contacts[0, 0], shares[..., 1] * contacts[1, 1]
        crossed = shares[..., 0] * shares[..., 1] * contacts[0, 1] * contacts[1, 0]
        dominant = (first + second + np.sqrt((first - second) ** 2 + 4 * crossed)) / 2
    else:
        by_step = (np.abs(np.linalg.eigvals(row[..., None] * contacts)) for row in shares)
        dominant = np.array([eigenvalues.max(axis=-1) for eigenvalues in by_step])
    r0 = scenario.periods.r0[scenario.periods.of_step[steps]]
    return np.asarray(r0[:, None] * scenario.multiplier[steps] * dominant)
