"""From a growth rate to a reproduction number, through the generation interval."""

import numpy as np
from scipy import special

from polioflow.scenario.arrays import Floats
from polioflow.scenario.stages import infectious_stage, latent_stage, remaining_stay
from polioflow.study.model import Disease


def generation_interval(disease: Disease) -> Floats:
    """[days]: the chance of each gap between an infection and one that it causes.

    After a latent stay of L days, transmission on day L + k needs an infectious stay of k or more.
    """
    latent, infectious = latent_stage(disease.latent, 1), infectious_stage(disease.infectious, 1)
    return np.asarray(np.convolve(latent.chances, remaining_stay(infectious)), np.float64)


def mean_days(interval: Floats) -> float:
    return float(interval @ np.arange(len(interval)))


def exact_r0(rate: float, interval: Floats) -> float:
    """The Euler-Lotka relation, 1 / R = Σ g(k) exp(−r k)."""
    return float(np.exp(-special.logsumexp(-rate * np.arange(len(interval)), b=interval)))


def linear_r0(rate: float, interval: Floats) -> float:
    """1 + rT, which is exact only if the whole interval is exponential."""
    return max(0.0, 1 + rate * mean_days(interval))
