import numpy as np
import pytest
from analysis.study_folder import run_study, shipped_study, write_study

from polioflow.analysis.outbreak import measure_outbreaks, width_at_half_height
from polioflow.study.analyses import Outbreak


def measured(totals, **settings):
    return measure_outbreaks(totals, Outbreak(**settings)).measures.set_index(
        ["scenario", "measure"]
    )


@pytest.fixture(scope="module")
def totals(tmp_path_factory):
    return run_study(shipped_study("outbreak"), tmp_path_factory.mktemp("outbreak"))


def test_the_shipped_outbreak_has_its_known_measures(totals):
    values = measured(totals)["value"]
    known = {"final_size": 89_279, "peak": 13_499, "peak_day": 79, "width_days": 41}
    assert {name: round(values["baseline", name]) for name in known} == known
    assert round(values["measures", "final_size"]) == 526


def test_effective_r_counts_measures_and_immunity(totals):
    curves = measure_outbreaks(totals, Outbreak()).curves.groupby("scenario")["r_eff"]
    assert curves.first()["measures"] == pytest.approx(2.5 * 0.5 * (1 - 0.5 * 0.7) * 0.999)
    assert curves.last()["baseline"] == pytest.approx(2.5 * (1 - 0.89279), rel=1e-4)


def test_changes_are_from_the_chosen_baseline(totals):
    assert round(measured(totals).loc[("measures", "final_size"), "change"]) == 526 - 89_279
    reverse = measured(totals, baseline="measures")["change"]
    assert round(reverse["baseline", "final_size"]) == 89_279 - 526
    assert not reverse["measures"].any()


def test_a_larger_population_has_the_same_outbreak_per_head(totals):
    city = measured(totals).loc["city"]
    assert city.loc["final_size", "value"] == pytest.approx(500_000 * 0.8927, rel=1e-3)
    assert city.loc["final_share", "change"] == pytest.approx(0, abs=1e-3)


def test_width_is_that_of_the_wave_with_the_peak():
    day = np.arange(0, 80, 10.0)
    assert width_at_half_height(day, np.array([0, 7, 0, 4, 8, 6, 2, 0.0])) == pytest.approx(25)
    assert np.isnan(width_at_half_height(day, day))


def test_a_run_without_infection_has_no_peak_day_or_width(tmp_path):
    table = measured(run_study(write_study(tmp_path), tmp_path)).loc["baseline"]
    assert table.loc[["peak", "final_size"], "value"].tolist() == [0, 0]
    assert table.loc[["peak_day", "width_days"], "replicates"].tolist() == [0, 0]
    assert table.loc[["peak_day", "width_days"], "value"].isna().all()
