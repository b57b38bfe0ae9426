"""Stage durations as chances of whole numbers of steps."""

from functools import lru_cache

import numpy as np
from scipy import special

from polioflow.scenario.arrays import Floats, Stage
from polioflow.study.model import Duration

# Tails this thin are folded into the nearest length kept, so that calendars stay short.
_TAIL = 1e-7


@lru_cache(maxsize=64)
def latent_stage(duration: Duration, step_days: int) -> Stage:
    # A coarse step makes a new infection wait for the next step, which is latency already.
    return _stage(duration, step_days, already_waited=(step_days - 1) / 2)


@lru_cache(maxsize=64)
def infectious_stage(duration: Duration, step_days: int) -> Stage:
    return _stage(duration, step_days, already_waited=0.0)


def remaining_stay(stage: Stage) -> Floats:
    """The chance of each stay still to come, for someone met at a random moment of the stage."""
    at_least = np.cumsum(stage.chances[::-1])[::-1].copy()
    at_least[0] = 0.0
    total = at_least.sum()
    return at_least / total if total else whole_stay(stage)


def whole_stay(stage: Stage) -> Floats:
    """The same for someone who has just entered it. Being in it, they stay a step or more."""
    chances = np.zeros(max(len(stage.chances), 2))
    chances[: len(stage.chances)] = stage.chances
    chances[:2] = 0.0, chances[:2].sum()
    return chances


def _stage(duration: Duration, step_days: int, already_waited: float) -> Stage:
    chances = _daily_chances(duration)
    if step_days == 1:
        return Stage(chances, 1 / duration.mean if duration.distribution == "exponential" else 0.0)
    days = np.arange(len(chances))
    mean = (chances * days).sum()
    steps = days * max(0.0, 1 - already_waited / mean) / step_days
    # Sharing each length between the two nearest whole steps keeps the mean.
    below, excess = np.divmod(steps, 1)
    nearest = np.concatenate([below, below + 1]).astype(np.int64)
    shared = np.bincount(nearest, np.concatenate([chances * (1 - excess), chances * excess]))
    return Stage(np.trim_zeros(shared, "b").astype(np.float64), 0.0)


def _daily_chances(duration: Duration) -> Floats:
    longest = int(duration.mean * 20 * max(1, 1 / (duration.shape or 1)) + 6 * (duration.sd or 0))
    days = np.arange(longest + 1)
    if duration.shape:
        up_to = special.gammainc(duration.shape, (days + 0.5) * duration.shape / duration.mean)
    elif duration.sd:
        up_to = special.ndtr((days + 0.5 - duration.mean) / duration.sd)
    elif duration.distribution == "exponential":
        up_to = 1 - (1 - 1 / duration.mean) ** days
    else:
        up_to = (days + 0.5 > duration.mean).astype(np.float64)
    up_to[(days == 0) | (up_to < _TAIL)] = 0.0
    up_to[(days == longest) | (up_to > 1 - _TAIL)] = 1.0
    return np.asarray(np.trim_zeros(np.diff(up_to, prepend=0.0), "b"))
