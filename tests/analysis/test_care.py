import datetime as dt

import numpy as np
import pytest
from analysis.study_folder import run_study, shipped_study, write_study

from polioflow.analysis.care import care_load, occupied_beds
from polioflow.storage import read_table
from polioflow.study.analyses import Care


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    study = shipped_study("outbreak")
    totals = run_study(study, tmp_path_factory.mktemp("city"), only=["baseline", "city"])
    return totals, study.scenarios["city"].settings.care


def load_with(city, **changes):
    totals, care = city
    return care_load(totals, {"city": care.model_copy(update=changes)})


def test_a_patient_takes_a_bed_for_the_stay():
    assert occupied_beds(np.array([[4.0, 0, 2]]), 2.5).tolist() == [[4, 4, 4, 2, 1]]


@pytest.mark.parametrize("stay", [10, 3.25, 0.5])
def test_bed_days_equal_admissions_times_stay(city, stay):
    load = load_with(city, stay_days=stay)
    assert load.summary["bed_days"].tolist() == pytest.approx(load.summary["admissions"] * stay)
    occupied = load.daily.groupby("ward")["load"].sum()
    assert occupied.tolist() == pytest.approx(load.summary["bed_days"])


def test_admissions_and_deaths_are_shares_of_new_cases(city):
    totals, care = city
    new = read_table(totals).query("scenario == 'city'")["infections"].sum()
    wards = load_with(city).summary.set_index("ward")
    assert wards["scenario"].tolist() == ["city", "city"]
    assert wards.loc["all", "admissions"] == pytest.approx(new * care.admission_share)
    assert wards.loc["all", "deaths"] == pytest.approx(new * care.fatality_ratio)
    assert wards.loc["critical", "peak"] == pytest.approx(0.15 * wards.loc["all", "peak"])
    paralytic = load_with(city, cases="paralytic").summary["admissions"][0]
    assert paralytic == pytest.approx(new / 200 * care.admission_share)


def test_alerts_need_and_the_day_to_act_follow_the_load(city):
    totals, care = city
    new = read_table(totals).query("scenario == 'city'").set_index("date")["infections"]
    beds = (new * care.admission_share).rolling(10, min_periods=1).sum()
    load = load_with(city)
    ward = load.summary.iloc[0]
    assert load.alerts["days_above"].tolist() == [(beds > n).sum() for n in (700, 850, 1000)]
    assert ward["need"] == pytest.approx(1.2 * beds.max())
    assert ward["act_by"] == (beds >= 800).idxmax().date() - dt.timedelta(14)
    assert load_with(city, delay_days=6).summary["act_by"][0] == ward["act_by"] + dt.timedelta(6)


def test_there_is_no_day_to_act_if_the_beds_suffice(city):
    load = load_with(city, beds=100_000, critical_beds=100)
    assert load.summary["action_chance"].tolist() == [0, 1]
    assert load.summary["act_by"].isna().tolist() == [True, False]
    assert not load.alerts.query("ward == 'all'")["days_above"].any()


def test_thinned_stochastic_runs_keep_the_totals_and_give_a_cautious_date(tmp_path):
    care = Care(admission_share=0.1, stay_days=10, beds=50)
    summaries = []
    for every_days in (1, 7):
        study = write_study(
            tmp_path,
            ensemble={"engine": "cohorts", "replicates": 10},
            start={"infections": 10},
            output={"every_days": every_days},
        )
        summaries.append(care_load(run_study(study, tmp_path), {"baseline": care}).summary.iloc[0])
    daily, weekly = summaries
    assert weekly["bed_days"] == pytest.approx(daily["admissions"] * 10)
    assert abs(weekly["act_by"] - daily["act_by"]) <= dt.timedelta(7)
    assert daily["act_by_cautious"] < daily["act_by"]
