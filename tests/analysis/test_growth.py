import numpy as np
import pandas as pd
import pytest
from analysis.study_folder import run_study, shipped_study
from support.statistics import LIMIT

from polioflow.analysis.generation import exact_r0, generation_interval, mean_days
from polioflow.analysis.growth import estimate_growth, study_series, write_growth
from polioflow.errors import InputError
from polioflow.ingest.surveillance import ingest_surveillance
from polioflow.storage import read_provenance, read_table
from polioflow.study.analyses import Growth
from polioflow.study.model import Disease, Reporting
from polioflow.study.sources import TableSource

MODEL = shipped_study("outbreak").settings.model_copy(
    update={"reporting": Reporting(infections_per_case=1)}
)
EVERY_DAY = Growth(start="2025-01-01", end="2026-01-01")


def series_of(cases, days=1):
    days = np.broadcast_to(days, len(cases))
    starts = pd.Timestamp("2025-01-01") + pd.to_timedelta(np.cumsum(days) - days, unit="D")
    return pd.DataFrame({"start": starts, "days": days, "cases": np.rint(cases).astype(int)})


def estimated(series, settings, population=1e12):
    found = estimate_growth(series, settings, MODEL, population)
    return found.estimates.set_index("quantity"), found.notes


@pytest.fixture(scope="module")
def totals(tmp_path_factory):
    return run_study(shipped_study("outbreak"), tmp_path_factory.mktemp("growth"), ["baseline"])


def test_r0_is_recovered_from_a_case_table_simulated_by_the_shipped_outbreak(totals, tmp_path):
    simulated = read_table(totals).assign(cases=lambda t: t["infections"].round().astype(int))
    simulated[["date", "cases"]].to_csv(tmp_path / "cases.csv", index=False)
    districts, cases = totals.parent / "inputs/districts.parquet", tmp_path / "cases.parquet"
    source = TableSource(path=str(tmp_path / "cases.csv"))
    ingest_surveillance([source], districts, None, tmp_path / "yearly.parquet", cases)
    out = tmp_path / "growth.parquet"
    write_growth(cases, districts, Growth(), MODEL, "synthetic.yaml", out, tmp_path / "s.parquet")

    found = read_table(out).set_index("quantity")
    # The 2% who are infected by the end of the window take up to 2% off it.
    assert 2.5 * 0.98 < found.loc["r0_exact", "value"] <= 2.5
    assert found.loc["r0_exact", "low"] < 2.5 < found.loc["r0_exact", "high"]
    assert found.loc["r0_linear", "high"] < 2.5
    assert read_provenance(out)["warnings"] == []


def test_fitting_into_depletion_is_warned_of(totals):
    series = series_of(read_table(totals)["infections"])
    found, notes = estimated(series, Growth(end="2025-03-15"), population=100_000)
    assert found.loc["r0_exact", "high"] < 2.5
    depletion, unsteady = notes["warnings"]
    assert "underestimated" in depletion and "not steady" in unsteady


@pytest.mark.parametrize("rate", [-0.05, 0, 0.1])
def test_the_exact_relation_has_its_closed_forms(rate):
    geometric = generation_interval(MODEL.disease)
    gain = np.expm1(rate)
    closed_form = (1 + 5 * gain) * (1 + 7 * gain)
    assert exact_r0(rate, geometric) == pytest.approx(closed_form, rel=1e-4)
    assert mean_days(geometric) == pytest.approx(12, rel=1e-5)

    stays = ({"distribution": "fixed", "mean": days} for days in (3, 4))
    fixed = generation_interval(Disease(r0=1, latent=next(stays), infectious=next(stays)))
    assert exact_r0(rate, fixed) == pytest.approx(1 / np.exp(-rate * np.arange(4, 8)).mean())


def test_periods_of_unequal_length_give_the_daily_rate():
    days = np.array([1, 7, 31, 28, 7, 1])
    cumulative = 1e7 * np.exp(0.04 * np.append(0, np.cumsum(days)))
    found, _ = estimated(series_of(np.diff(cumulative), days), EVERY_DAY)
    assert found.loc["growth_rate", "value"] == pytest.approx(0.04, rel=1e-5)
    assert found.loc["doubling_days", "value"] == pytest.approx(np.log(2) / 0.04, rel=1e-5)


def test_intervals_hold_the_rate_nine_times_in_ten_with_overdispersed_counts():
    random, trials = np.random.default_rng(1), 120
    means, held = 20 * np.exp(0.08 * np.arange(25)), 0
    for _ in range(trials):
        # Four times the Poisson variance; intervals that ignored it would hold 60%.
        found, _ = estimated(series_of(random.negative_binomial(means / 3, 1 / 4)), EVERY_DAY)
        held += found.loc["growth_rate", "low"] < 0.08 < found.loc["growth_rate", "high"]
    assert abs(held / trials - 0.9) < LIMIT * np.sqrt(0.9 * 0.1 / trials)


def test_a_falling_series_never_doubles():
    found, _ = estimated(series_of(900 * np.exp(-0.05 * np.arange(30))), EVERY_DAY)
    assert found.loc["doubling_days", "value"] == np.inf
    assert found.loc["r0_exact", "high"] < 1


def test_too_short_a_series_is_refused():
    with pytest.raises(InputError, match=r"3 periods or more.*growth\.start"):
        estimated(series_of([1, 2, 4]), Growth())


def test_each_case_counts_once_and_only_in_periods_that_all_places_report():
    def place(level, district, cases, modelled=True):
        labels = {"level": level, "province": "North", "district": district, "modelled": modelled}
        return series_of(cases).assign(**labels)

    reported = [
        place("district", "A", [1, 2, 9]),
        place("district", "B", [3, 4]),
        place("district", "Elsewhere", [50, 50, 50], modelled=False),
        place("province", None, [4, 6]),
    ]
    assert study_series(pd.concat(reported))["cases"].tolist() == [4, 6]
    with pytest.raises(InputError, match="by day, week or month"):
        study_series(reported[2])
