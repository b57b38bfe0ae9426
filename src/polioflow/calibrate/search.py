"""The best point of a fit, and the curvature there."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import optimize

from polioflow.calibrate.problem import Problem
from polioflow.errors import InputError
from polioflow.scenario.arrays import Floats
from polioflow.study.overlays import numeric_setting

_TRIES_A_PARAMETER = 10
# A sampler only sets out from the peak, so it needs less certainty that there is none higher.
_STARTS = {"posterior": 1, "maximum_likelihood": 4}
# Scores this far out are beyond any prior; for maximum likelihood they are the bounds.
_BOUND = 6.0
_IMPOSSIBLE = 1e12

Cost = Callable[[Floats], float]


class Peak(NamedTuple):
    scores: Floats
    covariance: Floats
    """Of the scores, from the curvature; never wider than the prior."""
    log_density: float
    converged: bool


def find_peak(problem: Problem, generator: np.random.Generator) -> Peak:
    """The mode of the posterior or, for `maximum_likelihood`, of the likelihood."""
    by_likelihood = problem.calibration.method == "maximum_likelihood"
    density = problem.log_likelihood if by_likelihood else problem.log_posterior

    def cost(scores: Floats) -> float:
        return min(-density(scores), _IMPOSSIBLE)

    size = len(problem.parameters)
    tries = np.vstack(
        [np.zeros(size), generator.standard_normal((_TRIES_A_PARAMETER * size, size))]
    )
    stepped = _moves_in_steps(problem)
    starts = sorted(tries, key=cost)[: _STARTS[problem.calibration.method]]
    best = min((_descend(cost, start, stepped) for start in starts), key=lambda end: end.fun)
    if best.fun >= _IMPOSSIBLE:
        raise InputError(
            f"{problem.blueprint.where}: calibration.parameters: no value within the priors runs"
        )
    # What the data say nothing of is left at its prior's median, not where the search began.
    for axis in range(size) if by_likelihood else ():
        if cost(np.where(np.arange(size) == axis, 0.0, best.x)) <= best.fun + 1e-9:
            best.x[axis] = 0.0
    curvatures, axes = np.linalg.eigh(_hessian(cost, best.x))
    covariance = (axes / np.maximum(curvatures, 1.0)) @ axes.T
    # Converged, if a Newton step from here would gain next to nothing.
    slope = np.where(np.abs(best.x) < _BOUND, getattr(best, "jac", 0.0), 0.0)
    return Peak(best.x, covariance, -best.fun, bool(slope @ covariance @ slope < 0.2))


def _moves_in_steps(problem: Problem) -> bool:
    """Whole numbers and fixed durations do, and there a gradient is useless."""
    disease = problem.blueprint.settings().disease
    stages = {"latent": disease.latent, "infectious": disease.infectious}
    fixed = [
        f"disease.{name}.mean" for name, stage in stages.items() if stage.distribution == "fixed"
    ]
    return any(name in fixed or numeric_setting(name)[1] for name in problem.parameters.names)


def _descend(cost: Cost, start: Floats, stepped: bool) -> optimize.OptimizeResult:
    bounds = [(-_BOUND, _BOUND)] * len(start)
    if stepped:
        return optimize.minimize(cost, start, method="Powell", bounds=bounds)
    options = {"eps": 1e-5, "ftol": 1e-6, "maxcor": 30, "maxiter": 200, "maxfun": 10**6}
    return optimize.minimize(cost, start, method="L-BFGS-B", bounds=bounds, options=options)


def _hessian(cost: Cost, at: Floats) -> Floats:
    """By central differences, each over a small part of the peak's width in its direction."""
    centre, unit = cost(at), np.eye(len(at))

    def rise(step: Floats) -> float:
        sides = cost(at + step) + cost(at - step)
        # At the edge of what a setting allows, the curvature is unknown rather than infinite.
        return sides - 2 * centre if sides < _IMPOSSIBLE else 0.0

    rough = np.array([rise(0.01 * axis) for axis in unit]) / 0.01**2
    widths = np.maximum(0.1 / np.sqrt(np.maximum(rough, 1.0)), 1e-4)
    steps = unit * widths
    rises = np.diag([rise(step) for step in steps])
    for i, j in combinations(range(len(at)), 2):
        if both := rise(steps[i] + steps[j]):
            rises[i, j] = rises[j, i] = (both - rises[i, i] - rises[j, j]) / 2
    return np.asarray(rises / np.outer(widths, widths))
