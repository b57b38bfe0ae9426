"""Comparisons whose tolerances come from sampling error."""

import numpy as np

# Standard errors allowed. A right engine exceeds this once in some thousand comparisons.
LIMIT = 4.0


def z_between(first, second):
    """Welch's statistic for each column of two samples; 0 where both are constant and equal."""
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    variance = first.var(axis=0, ddof=1) / len(first) + second.var(axis=0, ddof=1) / len(second)
    return (first.mean(axis=0) - second.mean(axis=0)) / np.sqrt(variance + 1e-18)


def z_from(sample, expected):
    sample = np.asarray(sample, dtype=float)
    return (sample.mean(axis=0) - expected) / np.sqrt(
        sample.var(axis=0, ddof=1) / len(sample) + 1e-18
    )


def z_of_spreads(first, second):
    """The same for mean absolute deviations (Levene's test), which needs no normality."""
    first, second = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    return z_between(np.abs(first - first.mean(axis=0)), np.abs(second - second.mean(axis=0)))
