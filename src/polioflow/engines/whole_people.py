"""The starting population in whole numbers, the same for both stochastic engines."""

import numpy as np

from polioflow.engines.seeds import Seed
from polioflow.scenario.arrays import Floats, Scenario


def whole_founders(scenario: Scenario, seed: Seed) -> Floats:
    """Round `founders.people` by systematic sampling.

    Every count keeps its mean, and whole totals, of a district or of a state in it, stay exact.
    """
    people = scenario.founders.people
    offsets = seed.keys(f"founders/{name}" for name in scenario.districts) / 2.0**64
    running = np.round(np.cumsum(people.reshape(-1, people.shape[-1]), axis=0), 5)
    whole = np.floor(running + np.minimum(offsets, 1 - 1e-6))
    return np.asarray(np.diff(whole, axis=0, prepend=0.0).reshape(people.shape))
