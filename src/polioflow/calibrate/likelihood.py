"""The chance of the reported counts, given the cases that the model expects."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from polioflow.calibrate.observations import Observations
from polioflow.calibrate.parameters import Family
from polioflow.scenario.arrays import Floats

# Keeps a case where the model has no virus at all very unlikely, rather than impossible.
_LEAST_MEAN = 1e-9
# A negative binomial with this variance is Poisson to within rounding.
_LEAST_OVERDISPERSION = 1e-7
_MOST_NEWTON_STEPS = 100


def log_chance(cases: Floats, mean: Floats, overdispersion: Floats | float) -> Floats:
    """Negative binomial, with variance mean + overdispersion × mean²."""
    size, mean = 1 / np.maximum(overdispersion, _LEAST_OVERDISPERSION), mean + _LEAST_MEAN
    log_chances = -(size + cases) * np.log1p(mean / size)
    some = cases > 0
    seen, size = cases[some], np.broadcast_to(size, cases.shape)[some]
    log_chances[some] += (
        seen * np.log(mean[some] / size) - np.log(seen) - special.betaln(size, seen)
    )
    return np.asarray(log_chances)


class Ratios(NamedTuple):
    """The districts' log case ratios given the rest: Laplace's normal approximation."""

    mode: Floats
    root: Floats
    """The lower Cholesky factor of the precision."""
    log_weight: float
    """What integrating them out adds to the log likelihood at the mode."""

    def draw(self, generator: np.random.Generator) -> Floats:
        scores = generator.standard_normal(len(self.mode))
        return np.asarray(self.mode + linalg.solve_triangular(self.root.T, scores))


class Likelihood:
    def __init__(self, observed: Observations, case_ratios: Family | None) -> None:
        self._observed, self._singles = observed, len(observed.district)
        self._precision: Floats | None = None
        if case_ratios:
            prior = case_ratios.prior
            root = case_ratios.root * (prior.sigma or 1.0)
            self._precision = linalg.cho_solve((root, True), np.eye(len(root)))
            self._centre = np.full(len(root), np.log(prior.median or 1.0))
            self._log_scale = np.log(np.diag(root)).sum()

    def __call__(self, expected: Floats, overdispersion: float) -> float:
        """The log likelihood of expected[span, district]."""
        observed, singles, total = self._observed, self._singles, 0.0
        if ratios := self.ratios(expected, overdispersion):
            expected, total = expected * np.exp(ratios.mode), ratios.log_weight
        means = expected[observed.span[:singles], observed.district]
        total += log_chance(observed.cases[:singles], means, overdispersion).sum()

        parts = expected[observed.span[singles:]] * observed.members
        sums = parts.sum(axis=1)
        # A sum of districts varies less than one does; this matches its variance.
        pooled = overdispersion * (parts**2).sum(axis=1) / (sums + _LEAST_MEAN) ** 2
        return float(total + log_chance(observed.cases[singles:], sums, pooled).sum())

    def ratios(self, expected: Floats, overdispersion: float) -> Ratios | None:
        """From the single-district reports, by Newton's method; None if none are fitted."""
        precision, observed = self._precision, self._observed
        if precision is None:
            return None
        district, cases, count = observed.district, observed.cases[: self._singles], len(precision)
        unscaled = expected[observed.span[: self._singles], district] + _LEAST_MEAN
        reported, modelled = (np.bincount(district, part, count) for part in (cases, unscaled))
        mode = self._centre + np.log((reported + 1) / (modelled * np.exp(self._centre) + 1))
        for _ in range(_MOST_NEWTON_STEPS):
            mean = unscaled * np.exp(mode)[district]
            damping = 1 + overdispersion * mean
            slope = np.bincount(district, (cases - mean) / damping, count)
            slope -= precision @ (mode - self._centre)
            curvature = mean * (1 + overdispersion * cases) / damping**2
            hessian = precision + np.diag(np.bincount(district, curvature, count))
            root = linalg.cholesky(hessian, lower=True, overwrite_a=True, check_finite=False)
            step = linalg.cho_solve((root, True), slope, check_finite=False)
            longest = np.abs(step).max()
            mode = mode + step / max(longest / 2, 1.0)
            if longest < 1e-4:
                break
        offset = mode - self._centre
        log_prior = -offset @ precision @ offset / 2 - self._log_scale
        return Ratios(mode, root, float(log_prior - np.log(np.diag(root)).sum()))
