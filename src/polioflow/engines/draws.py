"""Random draws inside kernels, from one SplitMix64 stream for each place.

Streams restart for every process of every step, from the place's key. So what one place or
process draws never shifts another's draws, and paired scenarios stay paired. NumPy's generators
take microseconds to restart, which is more than a whole step of the cohort engine.

Where `streams` is None, each function gives its expected value.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polioflow.jit import helper, inlined
from polioflow.scenario.arrays import Floats

Streams = NDArray[np.uint64]

START, PROGRESSION, AGEING, BIRTHS, ACCESS, DEATHS, WANING, OUTREACH = range(8)
VACCINATION, IMPORTATION, TRANSMISSION = range(8, 11)
_PROCESSES = 16
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
# Below this mean, counting up from 0 is quicker than rejection.
_SEARCH_BELOW = 14.0
_LOG_FACTORIALS = np.array([math.lgamma(k + 1) for k in range(1024)])


@inlined
def _mix(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def restart(streams: Streams | None, keys: Streams, process: int, step: int) -> None:
    if streams is not None:
        occasion = _mix(np.uint64((step + 1) * _PROCESSES + process + 1) * _GOLDEN)
        for place in range(len(keys)):
            streams[place] = keys[place] ^ occasion


@inlined
def uniform(streams: Streams, place: int) -> float:
    """In [0, 1)."""
    streams[place] += _GOLDEN
    return float(np.int64(_mix(streams[place]) >> np.uint64(11))) * 2.0**-53


@inlined
def pick(streams: Streams, place: int, cumulative: Floats) -> int:
    """An index, given the cumulative chances of all."""
    u = uniform(streams, place)
    low, size = 0, len(cumulative)
    while size > 1:
        half = size // 2
        low += half if cumulative[low + half - 1] <= u else 0
        size -= half
    return low


@inlined
def chance_of(hazard: float) -> float:
    """1 − exp(−hazard), by its series where that is right to 12 digits."""
    if hazard < 1e-3:
        return hazard * (1 - hazard * (1 / 2 - hazard * (1 / 6 - hazard * (1 / 24))))
    return -math.expm1(-hazard)


@inlined
def rounded(streams: Streams | None, place: int, mean: float) -> float:
    """One of the two nearest whole numbers, with this mean."""
    if streams is None:
        return mean
    if mean <= 0:
        return 0.0
    whole = float(math.floor(mean))
    return whole + (uniform(streams, place) < mean - whole)


@inlined
def binomial(streams: Streams | None, place: int, n: float, p: float) -> float:
    if streams is None:
        return n * p
    # Without a draw, so that an empty pool does not shift the stream for the others.
    if n * p <= 0:
        return 0.0
    u = uniform(streams, place)
    # Most draws end here: the chance of 0 is at least 1 − np.
    return 0.0 if u < 1 - n * p else _binomial(streams, place, n, p, u)


@inlined
def poisson(streams: Streams | None, place: int, mean: float) -> float:
    if streams is None:
        return mean
    if mean >= _SEARCH_BELOW:
        return _poisson_by_rejection(streams, place, mean)
    u, k, chance = uniform(streams, place), 0.0, math.exp(-mean)
    while u >= chance > 0:
        u -= chance
        k += 1
        chance *= mean / k
    return k


@helper
def _binomial(streams: Streams, place: int, n: float, p: float, u: float) -> float:
    if p >= 1:
        return n
    rare = min(p, 1 - p)
    if n * rare >= _SEARCH_BELOW:
        k = _binomial_by_rejection(streams, place, n, rare)
    else:
        # `u` is known to lie high, so it must be turned over along with p.
        u = u if p <= 0.5 else 1 - u
        odds = rare / (1 - rare)
        k, chance = 0.0, math.exp(n * _log_of_one_minus(rare))
        while u >= chance > 0 and k < n:
            u -= chance
            k += 1
            chance *= (n - k + 1) * odds / k
    return k if p <= 0.5 else n - k


@inlined
def _log_of_one_minus(p: float) -> float:
    return -p * (1 + p * (1 / 2 + p * (1 / 3 + p * (1 / 4)))) if p < 1e-3 else math.log1p(-p)


@helper
def _binomial_by_rejection(streams: Streams, place: int, n: float, p: float) -> float:
    """Hörmann (1993), algorithm BTRS, for np ≥ 10."""
    spread = math.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p
    while True:
        u, v = uniform(streams, place) - 0.5, uniform(streams, place)
        edge = 0.5 - abs(u)
        k = np.floor((2 * a / edge + b) * u + n * p + 0.5)
        if edge >= 0.07 and v * b <= 0.92 * b - 4.2:
            return float(k)
        if 0 <= k <= n:
            mode = np.floor((n + 1) * p)
            hat = v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b)
            log_ratio = _log_factorial(mode) - _log_factorial(k)
            log_ratio += _log_factorial(n - mode) - _log_factorial(n - k)
            log_ratio += (k - mode) * math.log(p / (1 - p))
            if math.log(hat) <= log_ratio:
                return float(k)


@helper
def _poisson_by_rejection(streams: Streams, place: int, mean: float) -> float:
    """Hörmann (1993), algorithm PTRS, for a mean of 10 or more."""
    b = 0.931 + 2.53 * math.sqrt(mean)
    a = -0.059 + 0.02483 * b
    while True:
        u, v = uniform(streams, place) - 0.5, uniform(streams, place)
        edge = 0.5 - abs(u)
        k = np.floor((2 * a / edge + b) * u + mean + 0.43)
        if edge >= 0.07 and v * (b - 2) <= 0.9277 * (b - 2) - 3.6224:
            return float(k)
        if k >= 0 and (edge >= 0.013 or v <= edge):
            hat = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)
            if math.log(hat) <= k * math.log(mean) - mean - _log_factorial(k):
                return float(k)


@inlined
def _log_factorial(k: float) -> float:
    if k < len(_LOG_FACTORIALS):
        return float(_LOG_FACTORIALS[int(k)])
    return (k + 0.5) * math.log(k) - k + 0.5 * math.log(2 * math.pi) + 1 / (12 * k)
