"""The shipped study against the means of an independent simulator."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from shipped_studies import blueprint_of
from support.statistics import LIMIT

from polioflow.engines.run import run
from polioflow.engines.seeds import Seed

EXPECTED = pd.read_csv(Path(__file__).parent.parent / "data" / "pakistan13_expected.csv")


def errors(scenario, expected_of, engine, replicates):
    """Standard errors between our mean and the expected one, by district and for all."""
    built = blueprint_of("pakistan13", scenario).build()
    after_burn_in = built.dates >= np.datetime64("2016-01-01")
    yearly = []
    for replicate in range(replicates):
        counts = run(built, engine, Seed(1, replicate))
        assert counts.states[:, -1].sum() == pytest.approx(31.8e6, abs=0.05e6)
        yearly.append(counts.infections[after_burn_in].sum(axis=0) / 10)
    ours = pd.DataFrame(yearly, columns=built.districts).assign(all=np.sum(yearly, axis=1))
    expected = EXPECTED[EXPECTED["scenario"] == expected_of].set_index("district")
    error = expected["sd"] * np.sqrt(1 / expected["runs"] + 1 / replicates)
    return ((ours.mean() - expected["mean"]) / error).abs()


@pytest.mark.parametrize("scenario", ["baseline", "as_published"])
def test_cohorts_match(scenario):
    assert errors(scenario, scenario, "cohorts", 40).max(skipna=False) < LIMIT


def test_agents_match_at_full_size():
    assert errors("baseline", "baseline", "agents", 2).max(skipna=False) < LIMIT


def test_a_day_less_of_shedding_does_not_match():
    assert errors("as_published", "baseline", "cohorts", 10)["all"] > LIMIT
