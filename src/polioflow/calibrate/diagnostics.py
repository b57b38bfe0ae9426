"""How far a fit can be trusted: convergence, what the data pin down, and the time step's error."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from scipy import special

from polioflow.calibrate.parameters import value_at
from polioflow.calibrate.problem import Problem
from polioflow.calibrate.scores import QUANTILES
from polioflow.scenario.arrays import Floats

MOST_RHAT = 1.02
LEAST_EFFECTIVE_DRAWS = 200
_TIED, _NARROW = 0.9, 0.2
_R0, _INFECTIOUS_DAYS = "disease.r0", "disease.infectious.mean"


def convergence(chains: Floats, names: list[str]) -> pd.DataFrame:
    """R-hat and effective draws by parameter, from scores[chain, step, walker, parameter].

    Walkers of one chain lean on each other, so R-hat compares whole chains and their halves.
    """
    count, steps, _, size = chains.shape
    by_chain = np.moveaxis(chains, -1, 0).reshape(size, count, -1)
    by_walker = chains.transpose(3, 0, 2, 1).reshape(size, -1, steps)
    rhat, effective = array_stats.rhat(by_chain), array_stats.ess(by_walker)
    return pd.DataFrame({"rhat": rhat, "effective_draws": effective}, index=names)


def has_converged(table: pd.DataFrame) -> bool:
    mixed = (table["rhat"] <= MOST_RHAT) & (table["effective_draws"] >= LEAST_EFFECTIVE_DRAWS)
    return bool(mixed.all())


def parameter_table(problem: Problem, scores: Floats) -> pd.DataFrame:
    """Prior against fit, by parameter, from a sample of scores[draw, parameter].

    `score_*` are the quantiles, and `width` the standard deviation, where the prior is N(0, 1).
    `partner` is the parameter that it trades off with most, and `correlation` how strongly;
    `tied` says that the data fix the pair's combination but not the parameter.
    """
    columns, priors = {}, {}
    for family, own in problem.parameters.split(scores.T):
        for name, marginal in zip(family.names, family.marginal_scores(own), strict=False):
            columns[name], priors[name] = marginal, family.prior
    normal = pd.DataFrame(columns)
    values = pd.DataFrame(
        {name: value_at(priors[name], normal[name].to_numpy()) for name in normal}
    )
    at = special.ndtri(list(QUANTILES.values()))
    before = pd.DataFrame({name: value_at(prior, at) for name, prior in priors.items()}).T
    before.columns = pd.Index([f"prior_{label}" for label in QUANTILES])
    parts = [_quantiles(values), _quantiles(normal).add_prefix("score_"), _partners(normal)]
    table = before.join(parts).assign(width=normal.std())
    if {_R0, _INFECTIOUS_DAYS} <= set(values):
        days = values[_INFECTIOUS_DAYS]
        rates = pd.DataFrame({"beta": values[_R0] / days, "gamma": 1 / days})
        derived = _quantiles(rates).join(_partners(np.log(rates)))
        table = pd.concat([table, derived.assign(width=table.loc[_INFECTIOUS_DAYS, "width"])])
    # Well measured parameters may be strongly correlated too; that does no harm.
    tied = (table["correlation"].abs() > _TIED) & (table["width"] > _NARROW)
    return table.assign(tied=tied).rename_axis("parameter")


def best_values(values: Mapping[str, float]) -> dict[str, float]:
    """The values at the peak, with the rates that `parameter_table` derives."""
    if _R0 in values and _INFECTIOUS_DAYS in values:
        days = values[_INFECTIOUS_DAYS]
        return {**values, "beta": values[_R0] / days, "gamma": 1 / days}
    return dict(values)


def step_error(problem: Problem, values: Mapping[str, float]) -> dict[str, float] | None:
    """The fit's time step against a daily one, as relative errors in expected cases."""
    if problem.calibration.step_days == 1:
        return None
    coarse, daily = problem.expected(values)[0], problem.expected(values, step_days=1)[0]

    def worst(axis: int | None) -> float:
        errors = np.ravel((coarse - daily).sum(axis) / np.maximum(daily.sum(axis), 1e-9))
        return float(errors[np.abs(errors).argmax()])

    return {"overall": worst(None), "worst_span": worst(1), "worst_district": worst(0)}


def _quantiles(values: pd.DataFrame) -> pd.DataFrame:
    return values.quantile(list(QUANTILES.values())).set_axis(list(QUANTILES)).T


def _partners(normal: pd.DataFrame) -> pd.DataFrame:
    correlations = normal.corr().fillna(0.0) - np.eye(normal.shape[1])
    partners = correlations.abs().idxmax()
    strengths = [correlations.loc[name, partner] for name, partner in partners.items()]
    return pd.DataFrame({"partner": partners, "correlation": strengths})
