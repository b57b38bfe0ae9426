import datetime as dt

import numpy as np
import pandas as pd
import pytest
from analysis.study_folder import run_study, shipped_study, write_study
from support.studies import districts

from polioflow.analysis.strategies import compare_strategies
from polioflow.storage import read_table
from polioflow.study.analyses import Comparison

BEGINS = dt.date(2021, 1, 1)


@pytest.fixture(scope="module")
def totals(tmp_path_factory):
    """Importation keeps alive a virus that vaccination would otherwise end."""
    folder = tmp_path_factory.mktemp("strategies")
    more = {"campaigns": {"extra": [{"per_year": 4}]}}
    study = write_study(
        folder,
        time={"years": 4, "days": 0},
        ensemble={"engine": "cohorts", "replicates": 12},
        output={"every_days": 28},
        demography={"birth_rate": 40, "death_rate": 10},
        start={"immunity": 0.85},
        vaccination={"campaigns": {"every_days": 365, "coverage": 0.5}},
        importation={"infections": 2},
        scenarios={
            "baseline": {},
            "twin": {"begins": BEGINS},
            "rounds": {"begins": BEGINS, "vaccination": more},
            "sealed": {"begins": BEGINS, "importation": {"infections": 0}},
            "reseeded": {"ensemble": {"seed": 2, "replicates": 5}},
            "larger": {"demography": {"population": 50_000}},
        },
    )
    return run_study(study, folder)


@pytest.fixture(scope="module")
def compared(totals):
    return compare_strategies(totals, Comparison())


@pytest.fixture(scope="module")
def summary(compared):
    return compared.summary.set_index("scenario")


def test_a_scenario_equal_to_the_baseline_averts_exactly_nothing(summary):
    twin = summary.loc["twin"]
    assert twin["infections"] > 0 and twin["cases_averted_unpaired_margin"] > 0
    ends = ("", "_low", "_high", "_margin")
    assert all(
        twin[f"{kind}_averted{end}"] == 0 for kind in ("infections", "cases") for end in ends
    )
    assert twin["extra_doses"] == 0 and np.isnan(twin["doses_per_case_averted"])


def test_totals_count_from_the_day_that_scenarios_begin(totals, summary):
    annual = read_table(totals.with_name("annual.parquet")).query("year >= 2021")
    sums = annual.groupby(["scenario", "replicate"])[
        ["infections", "expected_cases", "doses"]
    ].sum()
    saved = sums.loc["baseline"] - sums.loc["rounds"]
    rounds = summary.loc["rounds"]
    assert rounds["infections"] == pytest.approx(sums.loc["rounds", "infections"].mean())
    assert rounds["infections_averted"] == pytest.approx(saved["infections"].mean())
    # Of 12 pairs, the interval reaches the largest.
    assert rounds["cases_averted_high"] == pytest.approx(saved["expected_cases"].max())
    cost = -saved["doses"].mean() / saved["expected_cases"].mean()
    assert rounds["doses_per_case_averted"] == pytest.approx(cost)
    assert rounds["doses_per_case_averted_low"] < cost < rounds["doses_per_case_averted_high"]


def test_doses_that_differ_by_chance_are_no_cost(summary):
    assert summary.loc["sealed", "cases_averted"] > 0
    assert np.isnan(summary.loc["sealed", "doses_per_case_averted"])


def test_elimination_comes_with_the_end_of_importation(compared, summary):
    assert summary.loc["baseline", "clear_chance"] == 0
    assert summary.loc["sealed", "imported"] == 0
    assert summary.loc["sealed", "clear_chance"] > 0.5
    chance = compared.over_time.query("scenario == 'sealed'").set_index("date")["clear_chance"]
    assert not chance[: dt.date(2021, 12, 30)].any()
    assert chance.iloc[-1] == summary.loc["sealed", "clear_chance"]


def test_an_earlier_deadline_lowers_the_chance(totals, summary):
    early = compare_strategies(totals, Comparison(clear_by=dt.date(2022, 1, 31))).summary
    chance = early.set_index("scenario").loc["sealed", "clear_chance"]
    assert chance < summary.loc["sealed", "clear_chance"]


def test_a_start_within_a_row_moves_to_the_row_s_first_day(totals):
    assert compare_strategies(totals, Comparison(start="2021-02-10")).notes["start"] == "2021-01-29"


def test_scenarios_that_do_not_pair_are_marked(compared, summary):
    assert summary.loc["reseeded", ["pairs", "same_seeds"]].tolist() == [5, False]
    assert compared.notes["other_populations"] == ["larger"] and "larger" not in summary.index


def test_imported_infections_are_told_from_local_ones(tmp_path):
    study = write_study(
        tmp_path,
        time={"days": 400},
        disease={"r0": 0},
        ensemble={"engine": "cohorts", "replicates": 2},
        importation={"infections": 1},
    )
    (row,) = compare_strategies(run_study(study, tmp_path), Comparison()).summary.itertuples()
    assert (row.infections, row.imported) == (0, 13)
    assert (row.clear_chance, row.clear_chance_with_imported) == (1, 0)
    # Two clear runs of two: the lower end solves p² = 0.05.
    assert row.clear_chance_low == pytest.approx(0.05**0.5)


def test_pairing_narrows_the_interval_in_a_shipped_study(tmp_path):
    study = shipped_study("opv")
    totals = run_study(study, tmp_path, only=["baseline", "more_rounds"], replicates=6)
    row = compare_strategies(totals, study.settings.comparison).summary.iloc[1]
    assert row["cases_averted_margin"] < row["cases_averted_unpaired_margin"] / 2


def test_more_rounds_level_off_and_reaching_the_unreachable_does_not(tmp_path):
    def rounds(per_year):
        return {"vaccination": {"campaigns": {"extra": [{"per_year": per_year}]}}}

    def outreach(share):
        return {"vaccination": {"outreach": [{"date": BEGINS, "share": share}]}}

    steps = {f"rounds_{n}": rounds(4 * n) for n in (1, 2, 3)}
    steps |= {f"reach_{n}": outreach(0.15 * n) for n in (1, 2, 3)}
    study = write_study(
        tmp_path,
        districts([1_000_000]),
        time={"years": 21, "days": 0},
        output={"every_days": 366},
        disease={"r0": 8},
        demography={"birth_rate": 35, "death_rate": 8},
        start={"state": "equilibrium"},
        vaccination={"unreachable": 0.4, "campaigns": {"every_days": 365, "coverage": 0.6}},
        importation={"infections": 5},
        scenarios={"baseline": {}, **{name: {"begins": BEGINS, **steps[name]} for name in steps}},
    )
    summary = compare_strategies(run_study(study, tmp_path), Comparison()).summary
    averted = pd.Series(summary["infections_averted"].to_numpy(), summary["scenario"])
    by_rounds, by_reach = (np.diff(averted.filter(like=k), prepend=0) for k in ("rounds", "reach"))
    assert 0 < by_rounds[2] < by_rounds[0] / 10
    assert by_reach[2] > 0.9 * by_reach[0] > 0
    assert summary["clear_chance"].isna().all()
