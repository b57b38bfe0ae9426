"""A year's cases, from stochastic runs of a fit's draws."""

import datetime as dt

import numpy as np
import pandas as pd

from polioflow.calibrate.likelihood import log_chance
from polioflow.calibrate.observations import sum_over_spans
from polioflow.calibrate.scores import QUANTILES
from polioflow.engines.cohorts.model import unprotected_infections
from polioflow.engines.seeds import Seed
from polioflow.ensemble.cases import expected_cases, reported_cases
from polioflow.ensemble.posterior import Draws
from polioflow.scenario.blueprint import Blueprint
from polioflow.study.calibration import Calibration


def simulate_year(
    blueprint: Blueprint, draws: Draws, calibration: Calibration, year: int, replicates: int
) -> pd.DataFrame:
    """By replicate and district: expected_cases, cases, and the probability of at least one."""
    through_year, runs = blueprint.until(dt.date(year + 1, 1, 1)), []
    for replicate in range(replicates):
        scenario = through_year.build(draws.for_replicate(replicate), calibration.step_days)
        seed = Seed(calibration.seed, replicate)
        infections = unprotected_infections(scenario, seed)
        span = [(dt.date(year + later, 1, 1) - scenario.start).days for later in (0, 1)]
        expected = sum_over_spans(
            expected_cases(scenario, infections), np.array([span]), scenario.step_days
        )[0]
        in_year = scenario.dates.astype("datetime64[Y]") == np.datetime64(str(year))
        run = {
            "replicate": replicate,
            "district": scenario.districts,
            "expected_cases": expected,
            "cases": reported_cases(scenario, infections, seed)[in_year].sum(axis=0).astype(int),
            # The chance given the run's infections is far less noisy than a count of zeros.
            "probability": -np.expm1(log_chance(0 * expected, expected, scenario.overdispersion)),
        }
        runs.append(pd.DataFrame(run))
    return pd.concat(runs, ignore_index=True).assign(year=year)


def by_district(runs: pd.DataFrame, districts: pd.DataFrame) -> pd.DataFrame:
    """One row for each year and district, each year's highest risk first."""
    grouped = runs.groupby(["year", "district"])
    table = grouped[["expected_cases", "probability"]].mean()
    for label, share in QUANTILES.items():
        table[f"cases_{label}"] = grouped["cases"].quantile(share, interpolation="nearest")
    table = table.reset_index().merge(districts[["district", "province"]])
    table = table.sort_values(["year", "probability"], ascending=[True, False], kind="stable")
    return table.assign(rank=table.groupby("year").cumcount() + 1).reset_index(drop=True)


def total_cases(runs: pd.DataFrame) -> dict[str, int]:
    """Quantiles of one year's cases in all districts."""
    totals = runs.groupby("replicate")["cases"].sum()
    return {
        label: int(totals.quantile(q, interpolation="nearest")) for label, q in QUANTILES.items()
    }
