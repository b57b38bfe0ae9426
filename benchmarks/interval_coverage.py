"""Do a fit's 90% intervals hold the truth 90% of the time?

    .venv/bin/python benchmarks/interval_coverage.py [trials]

Each trial draws parameters from their priors, simulates reported cases from them on the stochastic
engine with daily steps, and fits those synthetic cases as a study would: in mean field, by weeks.
"""

import sys

import numpy as np
import pandas as pd

from polioflow.calibrate.observations import reports_of
from polioflow.calibrate.parameters import Parameters
from polioflow.calibrate.problem import Problem
from polioflow.calibrate.sampler import Trace, sample_stage
from polioflow.calibrate.search import find_peak
from polioflow.engines.cohorts.model import unprotected_infections
from polioflow.engines.seeds import Seed
from polioflow.ensemble.cases import reported_cases
from polioflow.scenario.blueprint import Blueprint
from polioflow.study.calibration import Calibration


def synthetic_reports(blueprint: Blueprint, truth: dict[str, float], seed: Seed) -> pd.DataFrame:
    scenario = blueprint.build(truth)
    cases = reported_cases(scenario, unprotected_infections(scenario, seed), seed)
    daily = pd.DataFrame(cases, columns=pd.Index(scenario.districts, name="district"))
    yearly = daily.groupby(pd.DatetimeIndex(scenario.dates).year.rename("year")).sum().stack()
    table = yearly.rename("cases").reset_index()
    table = table.merge(blueprint.tables.districts[["district", "province"]])
    return reports_of(table.assign(level="district", modelled=True))


def truth_ranks(
    blueprint: Blueprint, calibration: Calibration, trial: int, bias: float = 1.0
) -> pd.Series:
    """Each true value's quantile in its posterior. `bias` scales the cases, to spoil the fit."""
    seed, years = Seed(calibration.seed, trial), blueprint.settings().time.calendar_years
    generator = seed.generator("trial")
    priors = Parameters(calibration.parameters, blueprint.tables, years, years[-1])
    true_scores = generator.standard_normal(len(priors))
    truth = priors.values(true_scores)
    if ratios := priors.case_ratios:
        truth |= ratios.values(generator.standard_normal(len(ratios.names)))
    reports = synthetic_reports(blueprint, truth, seed)
    problem = Problem(blueprint, reports.assign(cases=reports["cases"] * bias), calibration)

    peak = find_peak(problem, generator)
    traces: list[Trace] = []
    for _ in range(calibration.sampler.stages):
        traces.append(sample_stage(problem, peak, traces, generator))
    sample = np.concatenate([trace.scores for trace in traces[1:]]).reshape(-1, len(priors))
    return pd.Series((sample < true_scores).mean(axis=0), index=priors.names)


def main() -> None:
    from shipped_studies import blueprint_of

    from polioflow.study.loading import load_study

    trials = int(sys.argv[1]) if sys.argv[1:] else 30
    blueprint, calibration = (
        blueprint_of("pakistan13_fitted"),
        load_study("pakistan13_fitted").settings.calibration,
    )
    assert calibration
    sampler = calibration.sampler.model_copy(update={"walkers": 16, "steps": 40, "stages": 3})
    calibration = calibration.model_copy(update={"sampler": sampler})
    ranks = pd.DataFrame([truth_ranks(blueprint, calibration, trial) for trial in range(trials)])
    held = (ranks >= 0.05) & (ranks <= 0.95)
    print(held.mean().map("{:.0%}".format).to_string())
    error = held.mean(axis="columns").sem()
    print(
        f"All: {held.to_numpy().mean():.1%} of {held.size} intervals (standard error {error:.1%})"
    )


if __name__ == "__main__":
    main()
