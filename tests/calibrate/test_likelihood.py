"""Priors, observations and the likelihood, against SciPy and by hand."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats
from support.studies import districts

from polioflow.calibrate.likelihood import Likelihood, log_chance
from polioflow.calibrate.observations import Observations, finest, reports_of, sum_over_spans
from polioflow.calibrate.parameters import CASE_RATIOS, Parameters, value_at
from polioflow.scenario.tables import Tables
from polioflow.study.calibration import Prior

TABLE = districts([100, 100, 100])
LOGNORMAL = {"distribution": "lognormal", "median": 1, "sigma": 0.8}


def reports(*rows):
    columns = ["year", "level", "province", "district", "cases", "modelled"]
    return reports_of(pd.DataFrame(rows, columns=columns))


def parameters(priors, last_fitted_year=2021):
    priors = {path: Prior(**prior) for path, prior in priors.items()}
    return Parameters(priors, Tables(TABLE), range(2020, 2024), last_fitted_year)


@pytest.mark.parametrize(
    ("prior", "distribution"),
    [
        ({"distribution": "uniform", "low": 2, "high": 5}, stats.uniform(2, 3)),
        ({"distribution": "loguniform", "low": 2, "high": 50}, stats.loguniform(2, 50)),
        ({"distribution": "normal", "mean": -1, "sd": 2}, stats.norm(-1, 2)),
        ({"distribution": "lognormal", "median": 3, "sigma": 0.5}, stats.lognorm(0.5, scale=3)),
    ],
)
def test_priors_have_their_quantiles(prior, distribution):
    shares = np.array([0.05, 0.5, 0.8])
    assert value_at(Prior(**prior), special.ndtri(shares)) == pytest.approx(
        distribution.ppf(shares)
    )


def test_stars_expand_and_later_years_follow_the_last_fitted_one():
    fitted = parameters(
        {
            "effects.importation.province.*": LOGNORMAL,
            "effects.importation.year.*": {**LOGNORMAL, "persistence": 0.6},
        }
    )
    assert [name.rpartition(".")[2] for name in fitted.names] == ["North", "South", "2020", "2021"]
    generator, scores = np.random.default_rng(1), np.array([0, 0, 0, 2.5])
    draws = np.log(pd.DataFrame(fitted.values(scores, generator) for _ in range(2000)))
    last, next_year = draws["effects.importation.year.2021"], draws["effects.importation.year.2022"]
    spread = 0.8 * np.sqrt(1 - 0.6**2)
    assert next_year.mean() == pytest.approx(0.6 * last[0], abs=4 * spread / np.sqrt(2000))
    assert next_year.std() == pytest.approx(spread, abs=4 * spread / np.sqrt(4000))


def test_counts_are_negative_binomial_or_poisson():
    cases, mean = np.array([0.0, 1, 7, 300]), np.array([0.3, 2, 4, 250])
    assert log_chance(cases, mean, 0.5) == pytest.approx(
        stats.nbinom.logpmf(cases, 2, 2 / (2 + mean))
    )
    assert log_chance(cases, mean, 0.0) == pytest.approx(
        stats.poisson.logpmf(cases, mean), abs=1e-3
    )


def test_each_year_is_used_at_its_finest_level_and_only_within_the_study():
    used = finest(
        reports(
            (2020, "district", "North", "A", 1, True),
            (2020, "district", "North", "Z", 9, False),
            (2020, "province", "North", None, 1, True),
            (2020, "province", "South", None, 2, True),
            (2020, "national", None, None, 12, True),
            (2021, "national", None, None, 5, True),
            (2022, "province", "West", None, 8, False),
        )
    )
    assert used[["year", "level", "cases"]].values.tolist() == [
        [2020, "district", 1], [2020, "province", 2], [2021, "national", 5],
    ]  # fmt: skip


def test_a_dated_series_replaces_the_yearly_counts_of_its_own_places_only():
    columns = ["year", "level", "province", "district", "cases", "modelled"]
    yearly = pd.DataFrame([(2020, "district", "North", d, 9, True) for d in "AB"], columns=columns)
    dated = yearly.head(1).drop(columns="year").assign(start=pd.Timestamp("2020-03-02"), days=7)
    assert reports_of(yearly, dated)[["district", "days"]].values.tolist() == [["A", 7], ["B", 366]]


def test_a_step_is_shared_between_the_spans_that_it_crosses():
    by_week = np.array([[7.0], [70.0], [700.0]])
    sums = sum_over_spans(by_week, np.array([[0, 10], [10, 21], [3, 4]]), step_days=7)
    assert sums.ravel() == pytest.approx([37, 740, 1])


def test_a_province_is_the_sum_of_its_districts_with_their_variance():
    observed = Observations.of(
        reports((2020, "province", "North", None, 4, True)), TABLE, dt.date(2020, 1, 1)
    )
    size = (1 + 3) ** 2 / (0.5 * (1**2 + 3**2))
    assert Likelihood(observed, None)(np.array([[1.0, 3.0, 50.0]]), 0.5) == pytest.approx(
        stats.nbinom.logpmf(4, size, size / (size + 4))
    )


def test_case_ratios_are_integrated_out_as_quadrature_does():
    cases = np.array([[0, 9, 2], [0, 14, 0]])
    rows = [
        (2020 + year, "district", "North", name, cases[year, d], True)
        for year in range(2)
        for d, name in enumerate("ABC")
    ]
    observed = Observations.of(reports(*rows), TABLE, dt.date(2020, 1, 1))
    ratios = parameters({CASE_RATIOS: LOGNORMAL, "disease.r0": LOGNORMAL}).case_ratios
    expected = np.array([[1.0, 2.0, 1.5], [0.5, 3.0, 1.0]])

    def integrand(log_ratio, d):
        chance = np.exp(
            log_chance(1.0 * cases[:, d], expected[:, d] * np.exp(log_ratio), 0.3).sum()
        )
        return chance * stats.norm.pdf(log_ratio, scale=0.8)

    exact = sum(np.log(integrate.quad(integrand, -6, 6, (d,))[0]) for d in range(3))
    assert Likelihood(observed, ratios)(expected, 0.3) == pytest.approx(exact, abs=0.03)
