"""Fitted parameters, as functions of independent standard normal scores.

Searches and samplers move in the scores, where every prior has the same shape and no bounds.
"""

from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from polioflow.scenario.arrays import Floats
from polioflow.scenario.mixing import distances_km
from polioflow.scenario.tables import Tables
from polioflow.study.calibration import Prior

# These scale the reported cases and nothing else, so the likelihood can integrate them out.
CASE_RATIOS = "effects.reporting.district.*"


def value_at(prior: Prior, scores: Floats) -> Floats:
    """The prior's quantiles at the standard normal's `scores`."""
    if prior.low is not None and prior.high is not None:
        share = special.ndtr(scores)
        if prior.distribution == "uniform":
            return np.asarray(prior.low + (prior.high - prior.low) * share)
        return np.asarray(prior.low * (prior.high / prior.low) ** share)
    if prior.median and prior.sigma:
        if prior.distribution == "lognormal":
            return prior.median * np.exp(prior.sigma * scores)
        return np.asarray(special.expit(special.logit(prior.median) + prior.sigma * scores))
    return np.asarray((prior.mean or 0.0) + (prior.sd or 0.0) * scores)


class Family(NamedTuple):
    """The parameters that one entry of the settings stands for."""

    names: list[str]
    prior: Prior
    root: Floats
    """The lower Cholesky factor of their correlation."""
    fitted: int
    """How many, from the first, the data can inform. The rest are later years."""

    def marginal_scores(self, scores: Floats) -> Floats:
        """From independent scores of the first few members to their correlated ones."""
        return np.asarray(self.root[: len(scores), : len(scores)] @ scores)

    def values(self, scores: Floats) -> dict[str, float]:
        values = value_at(self.prior, self.marginal_scores(scores))
        return dict(zip(self.names, values.tolist(), strict=False))


class Parameters:
    def __init__(
        self,
        priors: Mapping[str, Prior],
        tables: Tables,
        years: range,
        last_fitted_year: int,
        reported_by_district: bool = True,
    ) -> None:
        families = {
            path: _family(path, prior, tables, years, last_fitted_year, priors)
            for path, prior in priors.items()
        }
        ratios = families.get(CASE_RATIOS)
        integrable = (
            ratios is not None
            and reported_by_district
            and ratios.prior.distribution == "lognormal"
            and len(ratios.names) == len(tables.names)
            and len(families) > 1
        )
        self.case_ratios = families.pop(CASE_RATIOS) if integrable else None
        self.families = list(families.values())
        self.names = [name for family in self.families for name in family.names[: family.fitted]]

    def __len__(self) -> int:
        """The number of scores that are sampled."""
        return len(self.names)

    @property
    def all_sampled(self) -> bool:
        """Whether the scores alone give every parameter."""
        return not self.case_ratios and all(f.fitted == len(f.names) for f in self.families)

    def split(self, scores: Floats) -> list[tuple[Family, Floats]]:
        ends = np.cumsum([family.fitted for family in self.families])
        return [
            (family, scores[end - family.fitted : end])
            for family, end in zip(self.families, ends, strict=True)
        ]

    def values(self, scores: Floats, later: np.random.Generator | None = None) -> dict[str, float]:
        """Values by dotted path. With `later`, years after the fit are drawn from their prior."""
        values: dict[str, float] = {}
        for family, own in self.split(scores):
            unseen = len(family.names) - family.fitted
            values |= family.values(np.append(own, later.standard_normal(unseen)) if later else own)
        return values


def _family(
    path: str, prior: Prior, tables: Tables, years: range, last_year: int, taken: Container[str]
) -> Family:
    stem, level = path.removesuffix("*"), path.split(".")[-2:][0]
    if not path.endswith(".*"):
        return Family([path], prior, np.ones((1, 1)), 1)
    if level == "year":
        members = [str(year) for year in years]
        correlation = linalg.toeplitz(prior.persistence ** np.arange(len(years)))
    else:
        members = sorted(set(tables.districts[level]))
        correlation = np.eye(len(members))
        if prior.range_km:
            correlation = (correlation + np.exp(-distances_km(tables) / prior.range_km)) / 2
    # A member with a prior of its own keeps that one.
    kept = [i for i, member in enumerate(members) if stem + member not in taken]
    fitted = sum(level != "year" or int(members[i]) <= last_year for i in kept)
    root = np.linalg.cholesky(correlation[np.ix_(kept, kept)])
    return Family([stem + members[i] for i in kept], prior, root, fitted)
