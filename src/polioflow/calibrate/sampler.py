"""One stage of one chain, with emcee. A stage depends on its inputs and its seed alone."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import emcee
import numpy as np
from scipy import linalg

from polioflow.calibrate.problem import Problem
from polioflow.calibrate.search import Peak
from polioflow.errors import InputError
from polioflow.scenario.arrays import Floats

_DEGREES_OF_FREEDOM = 20
_WARM_UP_PARTS = 4
# With this many points for each parameter, their covariance is as good a guide as the peak's.
_POINTS_A_PARAMETER = 120
_MOST_STARTING_TRIES = 100

Proposal = Callable[[Floats, np.random.RandomState], tuple[Floats, Floats]]


class Trace(NamedTuple):
    scores: Floats
    """[step, walker, parameter]"""
    log_posterior: Floats
    """[step, walker]"""


def sample_stage(
    problem: Problem, peak: Peak, earlier: Sequence[Trace], generator: np.random.Generator
) -> Trace:
    """Carry on from the chain's `earlier` stages, or warm up if there are none.

    Proposals learn from the earlier stages and then hold still, so each stage is a plain Markov
    chain with the posterior as its target.
    """
    steps = problem.calibration.sampler.steps
    if earlier:
        seen = np.concatenate([trace.scores for trace in earlier])[steps // 2 :]
        return _advance(problem, earlier[-1], _shape_of(seen, peak), steps, generator)
    parts, shape = [_first_walkers(problem, peak, generator)], (peak.scores, peak.covariance)
    for part in np.array_split(np.arange(steps), _WARM_UP_PARTS):
        parts.append(_advance(problem, parts[-1], shape, len(part), generator))
        shape = _shape_of(parts[-1].scores, peak)
    return Trace(*(np.concatenate(column) for column in zip(*parts[1:], strict=True)))


def _first_walkers(problem: Problem, peak: Peak, generator: np.random.Generator) -> Trace:
    size = len(problem.parameters)
    walkers = problem.calibration.sampler.walkers_for(size)
    root, scores, densities = np.linalg.cholesky(peak.covariance), [], []
    for _ in range(walkers):
        offset = root @ generator.standard_normal(size)
        # Off a curved ridge the density plunges, and a walker there would be slow to return.
        for _ in range(_MOST_STARTING_TRIES):
            density = problem.log_posterior(peak.scores + offset)
            if density > peak.log_density - 10 - 2 * size:
                break
            offset *= 0.7
        else:
            raise InputError(f"{problem.blueprint.where}: calibration: the sampler found no start")
        scores.append(peak.scores + offset)
        densities.append(density)
    return Trace(np.array([scores]), np.array([densities]))


def _shape_of(seen: Floats, peak: Peak) -> tuple[Floats, Floats]:
    """The mean and covariance of some steps, steadied by the peak's while they are few."""
    points = seen.reshape(-1, seen.shape[-1])
    trust = len(points) / (len(points) + _POINTS_A_PARAMETER * points.shape[1])
    return points.mean(axis=0), trust * np.cov(points, rowvar=False) + (1 - trust) * peak.covariance


def _advance(
    problem: Problem,
    last: Trace,
    shape: tuple[Floats, Floats],
    steps: int,
    generator: np.random.Generator,
) -> Trace:
    walkers, size = last.scores.shape[1:]
    moves = [
        (emcee.moves.MHMove(_crank_nicolson(*shape)), 0.85),
        (emcee.moves.DEMove(live_dangerously=True), 0.15),
    ]
    sampler = emcee.EnsembleSampler(walkers, size, problem.log_posterior, moves=moves)
    random_state = np.random.RandomState(generator.integers(2**32)).get_state()
    state = emcee.State(
        last.scores[-1].copy(), last.log_posterior[-1].copy(), random_state=random_state
    )
    sampler.run_mcmc(state, steps, skip_initial_state_check=True)
    return Trace(sampler.get_chain(), sampler.get_log_prob())


def _crank_nicolson(centre: Floats, covariance: Floats) -> Proposal:
    """Steps of random length that leave a Student's t unchanged (preconditioned Crank-Nicolson).

    Where the posterior is near that t, long steps are accepted however many parameters there are;
    a random walk's would have to shrink with their number.
    """
    root, freedom = np.linalg.cholesky(covariance), _DEGREES_OF_FREEDOM + len(centre)

    def spread_of(points: Floats) -> Floats:
        whitened = linalg.solve_triangular(root, (points - centre).T, lower=True)
        return np.asarray(_DEGREES_OF_FREEDOM + (whitened**2).sum(axis=0))

    def propose(points: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
        spread, length = spread_of(points), random.uniform(0.5, 1.0, (len(points), 1))
        scale = np.sqrt(spread / random.chisquare(freedom, len(points)))[:, None]
        jump = scale * random.standard_normal(points.shape) @ root.T
        proposed = centre + np.sqrt(1 - length**2) * (points - centre) + length * jump
        return proposed, freedom / 2 * np.log(spread_of(proposed) / spread)

    return propose
