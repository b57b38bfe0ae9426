"""From infections to paralytic cases."""

import numpy as np

from polioflow.engines.seeds import Seed
from polioflow.scenario.arrays import Floats, Scenario


def expected_cases(scenario: Scenario, unprotected: Floats) -> Floats:
    """[step, district]"""
    return unprotected * scenario.periods.case_chance[scenario.periods.of_step]


def reported_cases(scenario: Scenario, unprotected: Floats, seed: Seed) -> Floats:
    """[step, district]: a binomial draw from whole numbers of infections."""
    chance = scenario.periods.case_chance[scenario.periods.of_step]
    if variance := scenario.overdispersion:
        years = scenario.dates.astype("datetime64[Y]").astype(np.int64)
        shape = years[-1] - years[0] + 1, chance.shape[1]
        factors = seed.generator("reporting").gamma(1 / variance, variance, shape)
        chance = np.minimum(chance * factors[years - years[0]], 1.0)
    cases, some = np.zeros_like(unprotected), unprotected > 0
    cases[some] = seed.generator("cases").binomial(unprotected[some].astype(np.int64), chance[some])
    return cases
