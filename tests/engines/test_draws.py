"""The kernels' samplers against SciPy's distributions."""

import numba
import numpy as np
import pytest
from scipy import stats

from polioflow.engines import draws
from polioflow.engines.seeds import Seed

SIZE = 200_000


@numba.njit
def sample(keys, n, p):
    """Poisson if n is 0. Streams restart often, as they do in a run."""
    streams, out = np.empty_like(keys), np.empty(SIZE)
    for i in range(SIZE):
        if i % 4 == 0:
            draws.restart(streams, keys, draws.BIRTHS, i // 4)
        out[i] = draws.binomial(streams, i % 2, n, p) if n else draws.poisson(streams, i % 2, p)
    return out


def fit(values, distribution):
    """The p-value of a chi-squared test, on bins of a fiftieth of the chance or more."""
    edges = np.unique(distribution.ppf(np.linspace(0.02, 0.98, 49)))
    expected = np.diff([0, *distribution.cdf(edges), 1]) * len(values)
    observed = np.bincount(np.searchsorted(edges, values), minlength=len(expected))
    assert not observed[expected == 0].any()
    return stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue


KEYS = Seed(1, 0).keys("ab")


@pytest.mark.parametrize(
    ("n", "p"),
    [(1, 0.3), (1, 0.7), (5, 0.15), (20, 0.9), (40, 0.4), (150, 0.8), (3e4, 2e-5), (6e5, 2e-5),
     (8e5, 2e-5), (1e8, 0.3)],
)  # fmt: skip
def test_binomial(n, p):
    assert fit(sample(KEYS, float(n), p), stats.binom(int(n), p)) > 1e-4


@pytest.mark.parametrize("mean", [0.2, 5.0, 13.9, 14.0, 300.0, 2e4])
def test_poisson(mean):
    assert fit(sample(KEYS, 0.0, mean), stats.poisson(mean)) > 1e-4


def test_a_mean_that_is_out_by_one_percent_is_noticed():
    assert fit(sample(KEYS, 0.0, 14.14), stats.poisson(14)) < 1e-4


def test_neighbouring_places_and_steps_are_uncorrelated():
    values = sample(KEYS, 0.0, 5.0)
    for lag in (1, 2, 4):
        assert abs(np.corrcoef(values[lag:], values[:-lag])[0, 1]) < 4 / np.sqrt(SIZE)
