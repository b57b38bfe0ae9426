import numpy as np
import pytest
from support.statistics import LIMIT, z_from

from polioflow.analysis.intervals import LEVEL, mean_and_range


@pytest.mark.parametrize("runs", [19, 39, 99])
def test_an_interval_holds_a_further_run_nine_times_in_ten(runs):
    sample = np.random.default_rng(1).lognormal(size=(runs + 1, 20_000))
    _, low, high = mean_and_range(sample[:-1])
    assert abs(z_from((low <= sample[-1]) & (sample[-1] <= high), LEVEL)) < LIMIT
