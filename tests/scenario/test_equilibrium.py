"""The equilibrium start holds still."""

import numpy as np
import pytest
from support.studies import blueprint, districts, scenario

from polioflow.engines.run import run
from polioflow.study.overlays import merge

TABLE = districts([400_000, 200_000], unreachable=[0.35, 0.05])
STEADY = {
    "time": {"years": 20, "days": 0},
    "disease": {"r0": 6},
    "coupling": {"k": 0.02},
    "demography": {"birth_rate": 29, "death_rate": 7},
    "start": {"state": "equilibrium"},
    "vaccination": {
        "take": 0.6,
        "routine": {"ages_days": [42, 270], "coverage": 0.6},
        "campaigns": {"every_days": 180, "coverage": 0.5},
    },
}
IMPORTS = {"importation": {"infections": 1, "every_days": 10}}
VARIANTS = {
    "immune for life": {},
    "partly protected": {"vaccination": {"effectiveness": 0.85}},
    "waning": {"vaccination": {"effectiveness": 0.85, "waning_years": 3}},
    "age bands": {"mixing": {"age_bands": {"edges_years": [5], "contacts": [[4, 2], [0.4, 2]]}}},
    "no vaccine": {"vaccination": None},
}


def yearly(flow):
    return flow[: 20 * 360].reshape(20, 360, -1).sum(axis=1)


@pytest.mark.parametrize("engine", ["mean_field", "cohorts", "agents"])
@pytest.mark.parametrize("variant", ["partly protected", "waning"])
def test_shares_hold_for_20_years_without_infection(engine, variant):
    states = run(scenario(TABLE, **merge(STEADY, VARIANTS[variant])), engine).states
    # At the same point of each cycle of campaigns.
    shares = (states / states.sum(axis=0))[:, 1::180]
    assert shares[4].min() > 0.05
    allowed = 1e-3 if engine == "mean_field" else 1e-3 + 4 * np.sqrt(0.25 / 200_000)
    assert np.abs(shares - shares[:, :1]).max() < allowed


def test_ages_follow_a_calendar_as_well_as_an_interval(tmp_path):
    calendar = tmp_path / "rounds.csv"
    rounds = (f"{year}-{month}-01,all\n" for year in range(2020, 2040) for month in ("03", "04"))
    calendar.write_text("date,places\n" + "".join(rounds))
    campaigns = {"every_days": None, "calendar": str(calendar)}
    built = scenario(TABLE, **merge(STEADY, {"vaccination": {"campaigns": campaigns}}))
    states = run(built, "mean_field").states
    susceptible = (states[0] / states.sum(axis=0))[::1461]
    assert np.abs(susceptible - susceptible[0]).max() < 1e-3


@pytest.mark.parametrize("variant", VARIANTS)
def test_there_is_no_start_up_epidemic(variant):
    counts = run(scenario(TABLE, **merge(merge(STEADY, IMPORTS), VARIANTS[variant])), "mean_field")
    per_head = yearly(counts.infections / counts.states.sum(axis=0)[:-1]).sum(axis=1)
    assert per_head.min() > 1e-3
    assert per_head / per_head.mean() == pytest.approx(1, abs=0.15)


def test_without_natural_immunity_there_is_one():
    naive = merge(merge(STEADY, IMPORTS), {"start": {"endemic": False}})
    infections = yearly(run(scenario(TABLE, **naive), "mean_field").infections).sum(axis=1)
    assert infections.max() > 10 * np.median(infections)


def test_endemic_susceptibles_are_one_in_r0():
    built = scenario(TABLE, **merge(STEADY, {"vaccination": None, "start": {"endemic": True}}))
    people = built.founders.people.sum(axis=(1, 2, 3))
    assert people[0, 0] / people[:, 0].sum() == pytest.approx(1 / 6, rel=1e-2)


def test_a_standing_measure_is_part_of_the_equilibrium():
    doubled = {"disease": {"r0": 3}, "measures": [{"factor": 2}]}
    plain, measured = (scenario(TABLE, **merge({**STEADY, **IMPORTS}, x)) for x in ({}, doubled))
    assert measured.founders.people == pytest.approx(plain.founders.people)


def test_a_coarse_step_gives_each_past_dose_once():
    plan = blueprint(TABLE, **merge(STEADY, {"time": {"start": "2019-12-31"}}))
    daily, weekly = (plan.build(step_days=days).founders.people[0].sum() for days in (1, 7))
    assert weekly == pytest.approx(daily, rel=0.01)
