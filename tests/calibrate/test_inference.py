"""Fits find what made their data."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from interval_coverage import truth_ranks
from scipy import stats
from support.studies import blueprint, districts

from polioflow.calibrate import diagnostics
from polioflow.calibrate.observations import COLUMNS
from polioflow.calibrate.problem import Problem
from polioflow.calibrate.sampler import sample_stage
from polioflow.calibrate.search import Peak, find_peak
from polioflow.engines.run import run
from polioflow.errors import InputError
from polioflow.study.calibration import Calibration, Sampler


def lognormal(median, sigma):
    return {"distribution": "lognormal", "median": median, "sigma": sigma}


def test_the_sampler_draws_from_a_skewed_and_correlated_target():
    def log_posterior(scores):
        return 2 * scores[0] - np.exp(scores[0]) - (scores[1] - scores[0]) ** 2 / 0.5

    calibration = SimpleNamespace(sampler=Sampler(steps=200))
    problem = SimpleNamespace(log_posterior=log_posterior, parameters="ab", calibration=calibration)
    peak, generator, traces = Peak(np.zeros(2), np.eye(2), -1.0, True), np.random.default_rng(1), []
    for _ in range(5):
        traces.append(sample_stage(problem, peak, traces, generator))
    chains = np.concatenate([trace.scores for trace in traces[1:]]).reshape(2, 400, -1, 2)
    assert diagnostics.has_converged(diagnostics.convergence(chains, ["a", "b"]))
    first, second = chains[:, ::20].reshape(-1, 2).T
    assert stats.kstest(first, stats.loggamma(2).cdf).pvalue > 1e-3
    assert stats.kstest(second - first, stats.norm(scale=0.5).cdf).pvalue > 1e-3

    chains[1] += 0.5
    assert not diagnostics.has_converged(diagnostics.convergence(chains, ["a", "b"]))


def test_intervals_hold_the_truth_nine_times_in_ten():
    plan = blueprint(
        districts([1_000_000] * 4),
        time={"years": 3, "days": 0},
        disease={"r0": 0.5},
        importation={"infections": 30, "every_days": 7},
    )
    priors = {
        "importation.infections": lognormal(30, 1),
        "reporting.overdispersion": lognormal(0.3, 0.7),
    }
    sampler = {"stages": 2, "steps": 14, "walkers": 8}
    calibration = Calibration(parameters=priors, step_days=7, sampler=sampler)

    def chance_of_coverage(trials, bias):
        ranks = np.ravel([truth_ranks(plan, calibration, trial, bias) for trial in range(trials)])
        held = int(((ranks >= 0.05) & (ranks <= 0.95)).sum())
        return stats.binomtest(held, len(ranks), 0.9).pvalue

    assert chance_of_coverage(25, bias=1) > 0.005
    assert chance_of_coverage(8, bias=3) < 0.005


def outbreak_fit(days):
    plan = blueprint(
        districts([100_000]),
        disease={
            "r0": 2.5,
            "latent": {"distribution": "exponential", "mean": 5},
            "infectious": {"distribution": "exponential", "mean": 7},
        },
        start={"exposed": 100},
        reporting={"infections_per_case": 1},
    )
    cases = np.random.default_rng(1).poisson(run(plan.build(), "mean_field").infections[:days, 0])
    series = {"year": 2020, "start": pd.date_range("2020-01-01", periods=days), "days": 1}
    reports = pd.DataFrame({**series, "level": "national", "cases": cases}, columns=COLUMNS)
    priors = {"disease.r0": lognormal(2, 0.5), "disease.infectious.mean": lognormal(10, 0.5)}
    problem = Problem(plan, reports, Calibration(parameters=priors, method="maximum_likelihood"))
    generator = np.random.default_rng(1)
    peak = find_peak(problem, generator)
    assert peak.converged
    sample = generator.multivariate_normal(peak.scores, peak.covariance, 2000)
    return diagnostics.parameter_table(problem, sample)


def test_maximum_likelihood_finds_beta_and_gamma_from_a_whole_outbreak():
    table = outbreak_fit(150)
    assert not table["tied"].any()
    for name, truth in {"beta": 2.5 / 7, "gamma": 1 / 7}.items():
        error = (table.loc[name, "high"] - table.loc[name, "low"]) / 3.29
        assert error < 0.02 * truth
        assert table.loc[name, "median"] == pytest.approx(truth, abs=4 * error)


def test_early_growth_alone_cannot_tell_beta_from_gamma():
    assert outbreak_fit(20).loc["beta", "tied"]


def test_a_fit_without_reports_in_its_years_is_refused():
    late = {"year": 2030, "start": pd.Timestamp("2030-01-01"), "days": 365, "level": "national"}
    reports = pd.DataFrame([{**late, "cases": 3}], columns=COLUMNS)
    with pytest.raises(InputError, match=r"synthetic\.yaml.*nothing to fit"):
        Problem(blueprint(), reports, Calibration(parameters={"disease.r0": lognormal(2, 1)}))


def small_problem(priors, level="district", method="posterior", **settings):
    """Two synthetic districts, of which the model expects 26 cases each in 2020."""
    plan = blueprint(
        districts([10**6, 10**6]),
        time={"years": 2, "days": 0},
        disease={"r0": 0.5},
        importation={"infections": 100, "every_days": 7},
        **settings,
    )
    rows = {"year": 2020, "start": pd.Timestamp("2020-01-01"), "days": 366, "level": level}
    places = {"district": ["A", "B"]} if level == "district" else {"district": [None]}
    reports = pd.DataFrame({**rows, **places, "cases": 30}, columns=COLUMNS)
    priors = {"importation.infections": lognormal(100, 1), **priors}
    return Problem(plan, reports, Calibration(parameters=priors, method=method, step_days=7))


RATIOS = {"effects.reporting.district.*": lognormal(1, 1)}


def test_case_ratios_are_sampled_where_districts_have_no_reports():
    assert len(small_problem(RATIOS).parameters) == 1
    national = small_problem(RATIOS, level="national")
    assert len(national.parameters) == 3
    assert np.isfinite(national.log_posterior(np.zeros(3)))


def test_a_fitted_case_ratio_replaces_a_stated_one():
    problem = small_problem(RATIOS, effects={"reporting": {"district": {"A": 0.2}}})
    best = problem.draw(np.zeros(1), np.random.default_rng(1), at_mode=True)
    assert problem.expected(best)[0] == pytest.approx(30, rel=0.05)


def test_later_years_stay_within_what_their_setting_allows():
    problem = small_problem(
        {"effects.importation.year.*": {"distribution": "normal", "mean": 1, "sd": 2}}
    )
    generator = np.random.default_rng(1)
    later = [
        problem.draw(np.zeros(2), generator)["effects.importation.year.2021"] for _ in range(50)
    ]
    assert 0 <= min(later) < 1 < max(later)


def test_maximum_likelihood_leaves_an_idle_parameter_at_its_median():
    problem = small_problem(
        {"measures.0.factor": lognormal(0.7, 0.3)},
        method="maximum_likelihood",
        measures=[{"start": "2021-06-01", "factor": 1}],
    )
    assert find_peak(problem, np.random.default_rng(1)).scores[1] == 0
