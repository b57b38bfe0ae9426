"""The 90% intervals that the analyses give."""

import math

import numpy as np
from scipy import special

from polioflow.analysis.findings import Interval
from polioflow.scenario.arrays import Floats

LEVEL = 0.9
LOW, HIGH = 0.05, 0.95


def mean_and_range(by_replicate: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean over the first axis, and the ends of the range that holds 90% of it."""
    # Weibull's positions hold a further run 90% of the time. NumPy's default would hold 81% with
    # 20 runs.
    low, high = np.quantile(by_replicate, [LOW, HIGH], axis=0, method="weibull")
    return by_replicate.mean(axis=0), low, high


def spread(by_replicate: Floats, name: str) -> dict[str, Floats]:
    """`mean_and_range` as a table's columns."""
    mean, low, high = mean_and_range(by_replicate)
    return {name: mean, f"{name}_low": low, f"{name}_high": high}


def interval(by_replicate: Floats) -> Interval:
    mean, low, high = map(float, mean_and_range(by_replicate))
    return Interval(mean=mean, low=low, high=high)


def t_multiple(degrees_of_freedom: float) -> float:
    """Standard errors in half of an interval."""
    return float(special.stdtrit(degrees_of_freedom, HIGH))


def margin_of_mean(*independent: Floats) -> float:
    """Half the confidence interval of a mean, or of a difference between independent means."""
    size = len(independent[0])
    if size < 2:
        return math.nan
    variance = sum(sample.var(ddof=1) for sample in independent) / size
    return t_multiple(len(independent) * (size - 1)) * math.sqrt(variance)


def chance_interval(happened: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's, which stays honest when nothing or everything happened."""
    missed = trials - happened
    low = special.betaincinv(happened, missed + 1, LOW) if happened else 0.0
    high = special.betaincinv(happened + 1, missed, HIGH) if missed else 1.0
    return float(low), float(high)
