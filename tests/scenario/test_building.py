"""Scenario arrays against values worked out by other means, and the refusals of bad settings."""

import datetime as dt

import numpy as np
import pytest
from laser.core import migration
from support.studies import blueprint, districts, scenario

from polioflow.engines.run import run
from polioflow.errors import InputError
from polioflow.scenario.blueprint import Blueprint
from polioflow.scenario.mixing import coupling_weights, distances_km
from polioflow.scenario.tables import Tables
from polioflow.study.mixing import Coupling

POPULATIONS = np.array([40_000, 10_000, 90_000, 20_000])
LAT, LON = np.array([30.2, 34.0, 24.9, 31.5]), np.array([67.0, 71.5, 67.0, 74.4])
IN_DEGREES = Tables(districts(POPULATIONS, lat=LAT, lon=LON).drop(columns=["x_km", "y_km"]))
ROUNDS = {"every_days": 50, "coverage": 0.5}


def test_distances_are_haversine_or_planar():
    assert distances_km(IN_DEGREES) == pytest.approx(migration.distance(LAT, LON), rel=1e-5)
    assert distances_km(Tables(districts([1, 1], x_km=[0, 3], y_km=[0, 4])))[0, 1] == 5


def test_gravity_in_both_scalings_and_under_its_cap():
    raw = migration.gravity(POPULATIONS, distances_km(IN_DEGREES), k=1, a=0, b=0.5, c=1.5)
    by_mean = 0.1 * raw / raw.sum(axis=1).mean()
    assert coupling_weights(Coupling(k=0.1), IN_DEGREES) == pytest.approx(by_mean)
    by_row = coupling_weights(Coupling(k=0.1, scaling="row"), IN_DEGREES)
    assert by_row == pytest.approx(0.1 * raw / raw.sum(axis=1, keepdims=True))
    capped = coupling_weights(Coupling(k=0.1, max_export=0.1), IN_DEGREES)
    assert capped == pytest.approx(migration.row_normalizer(by_mean, 0.1), rel=1e-5)


def test_radiation_counts_the_people_in_between():
    line = Tables(districts([100, 200, 300], x_km=[0, 10, 30]))
    weights = coupling_weights(Coupling(model="radiation", k=0.5, scaling="row"), line)
    near, far = 100 * 200 / (100 * 300), 100 * 300 / (300 * 600)
    assert weights[0] == pytest.approx(0.5 * np.array([0, near, far]) / (near + far))


def test_season_and_measures_multiply_on_their_dates_and_places():
    built = scenario(
        districts([100, 100]),
        seasonality={"amplitude": 0.3, "peak_day": 32},
        measures=[{"start": "2020-02-01", "end": "2020-02-02", "places": ["South"], "factor": 0.5}],
    )
    assert built.multiplier[31] == pytest.approx([1.3, 0.65])
    assert (built.multiplier[:, 1] != built.multiplier[:, 0]).nonzero()[0].tolist() == [31, 32]


def test_calendar_gives_each_round_its_places_ages_and_coverage(tmp_path):
    calendar = tmp_path / "rounds.csv"
    calendar.write_text(
        "date,places,ages,coverage\n2020-01-11,North,0-23 months,60%\n2020-02-10,C,,\n"
        "2020-03-01,all,,\n2031-01-01,all,,\n"
    )
    pauses = [{"start": "2020-03-01", "end": "2020-03-01", "places": ["A"]}]
    campaigns = {"calendar": str(calendar), "coverage": 0.9, "pauses": pauses}
    doses = scenario(districts([100] * 3), vaccination={"campaigns": campaigns}).doses
    assert doses.first.tolist() == [10, 40, 60]
    assert doses.age_to.tolist() == [730, 1825, 1825]
    assert doses.coverage.tolist() == [[0.6, 0.6, 0], [0, 0, 0.9], [0, 0.9, 0.9]]


def test_concentrated_rounds_use_the_same_doses():
    def doses(**extra):
        campaigns = {"coverage": 0.8, "extra": [{"per_year": 2, **extra}]}
        built = blueprint(
            districts([10_000, 30_000, 20_000], unreachable=[0.5, 0.1, 0.1]),
            ranking=["A", "C", "B"],
            time={"years": 10, "days": 0},
            demography={"birth_rate": 30, "death_rate": 30},
            vaccination={"campaigns": campaigns},
        ).build()
        return run(built, "mean_field").doses.sum(axis=0)

    focused = doses(places={"highest_risk": 1}, concentrate=True)
    assert focused == pytest.approx([doses().sum(), 0, 0], rel=0.01)


def test_pyramid_sets_the_starting_ages(tmp_path):
    pyramid = tmp_path / "ages.csv"
    pyramid.write_text("age_from,share\n0,0.3\n5,0.5\n20,0.2\n")
    ages = {"distribution": "table", "table": str(pyramid)}
    founders = scenario(demography={"ages": ages}).founders
    younger = np.cumsum(founders.people.sum(axis=(0, 1, 2, 4))) / 20_000
    years = np.array([5, 11, 20, 35])
    assert younger[np.searchsorted(founders.age_edges[1:], years * 365)] == pytest.approx(
        [0.3, 0.5, 0.8, 1.0]
    )


def test_weekly_steps_stay_close_to_daily_ones():
    plan = blueprint(
        districts([500_000, 200_000]),
        time={"years": 3, "days": 0},
        disease={"r0": 4},
        seasonality={"amplitude": 0.3},
        demography={"birth_rate": 30, "death_rate": 7},
        start={"state": "equilibrium"},
        vaccination={"unreachable": 0.15, "campaigns": {"every_days": 73, "coverage": 0.3}},
        importation={"infections": 2, "every_days": 14},
    )
    daily, weekly = (run(plan.build(step_days=days), "mean_field") for days in (1, 7))
    assert weekly.infections.sum(axis=0) == pytest.approx(daily.infections.sum(axis=0), rel=0.02)


def test_a_scenario_outranks_a_posterior_draw_from_its_date_on():
    plan = blueprint(overlay={"disease": {"r0": 1}}, begins="2020-02-01")
    periods = plan.build({"disease.r0": 7.0}).periods
    assert periods.r0[periods.of_step][[30, 31]].tolist() == [7, 1]


def test_a_list_entry_that_a_scenario_repeats_keeps_its_fitted_value():
    overlay = {"measures": [{"factor": 0.9}, {"distancing": 0.1}]}
    plan = blueprint(overlay=overlay, measures=[{"factor": 0.9}])
    assert plan.build({"measures.0.factor": 0.3}).multiplier == pytest.approx(0.27)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"measures": [{"factor": 0, "start": "2030-01-01"}]}, "measures.0 lies outside"),
        ({"effects": {"reporting": {"year": {2002: 0.1}}}}, "effects.reporting.year.2002 lies"),
        ({"effects": {"campaigns": {"year": {2020: 0.1}}}}, "there are no campaigns"),
        ({"vaccination": {"outreach": [{"date": "2030-01-01", "share": 1}]}}, "after the run"),
        ({"vaccination": {"campaigns": {**ROUNDS, "extra": [{"per_year": 0.5}]}}}, "too short"),
    ],
)
def test_a_setting_that_can_do_nothing_is_warned_of(settings, warning):
    [note] = blueprint(**settings).provenance["notes"]
    assert note["kind"] == "warning"
    assert warning in note["text"]


def test_stored_blueprint_builds_the_same_arrays(tmp_path):
    for name, text in {
        "matrix": "from,to,weight\nA,B,0.123456789012\n",
        "rounds": "date,places,coverage\n2020-01-11,A,\n2020-02-11,all,0.4\n",
        "rates": "year,birth_rate\n2020,33.3\n",
    }.items():
        (tmp_path / f"{name}.csv").write_text(text)
    plan = blueprint(
        districts([5_000, 5_000]),
        start={"infections": 5},
        coupling={"model": "matrix", "matrix": str(tmp_path / "matrix.csv")},
        vaccination={"campaigns": {"calendar": str(tmp_path / "rounds.csv"), "coverage": 0.7}},
        rates=[str(tmp_path / "rates.csv")],
    )
    plan.save(tmp_path / "stored.parquet")
    stored = Blueprint.load(tmp_path / "stored.parquet")
    assert (run(stored.build(), "cohorts").states == run(plan.build(), "cohorts").states).all()
    assert stored.until(dt.date(2020, 1, 8)).build().steps == 7


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vaccination": {"campaigns": {"every_days": 9}}}, "campaigns.coverage: no value for A"),
        ({"vaccination": {"routine": {"coverage": 0.5}}}, "routine: coverage needs ages_days"),
        ({"start": {"immunity": 1, "infections": 2}}, "A has 0 susceptible people"),
        ({"measures": [{"factor": 0, "places": ["Atlantis"]}]}, "measures.0.places: .*Atlantis"),
        ({"effects": {"reporting": {"covariate": {"wealth": 1}}}}, "has no column wealth"),
        ({"effects": {"reporting": {"covariate": {"y_km": 1}}}}, "same in every district"),
        ({"coupling": {"k": 0.1}}, "A and B have the same coordinates"),
        ({"demography": {"population": 1}}, "leaves no one in"),
    ],
)
def test_settings_that_do_not_fit_the_tables_are_refused(settings, message):
    with pytest.raises(InputError, match=f"synthetic.yaml: scenario baseline: .*{message}"):
        blueprint(districts([100, 100], x_km=0.0), **settings)
