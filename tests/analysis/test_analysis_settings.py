import pytest
from analysis.study_folder import write_study

from polioflow.errors import InputError

CARE = {"admission_share": 0.1, "stay_days": 5, "beds": 100}
GRID = {"disease.r0": [2, 3]}


def ranged(span, path="seasonality.amplitude"):
    return {"sensitivity": {"ranges": {"disease.r0": [2, 3], path: span}, "morris": {}}}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"comparison": {"baseline": "basline"}}, "comparison.baseline: no scenario basline"),
        ({"comparison": {"start": "2019-01-01"}}, "comparison.start: expected a date from 2020"),
        ({"comparison": {"clear_by": "2020-06-01"}}, "clear_by: expected a date 12 months or more"),
        ({"outbreak": {"baseline": "none"}}, "outbreak.baseline: no scenario none"),
        ({"growth": {}}, "growth needs surveillance"),
        ({"growth": {"start": "2020-02-01", "end": "2020-01-01"}}, "growth: end (2020-01-01) must"),
        ({"care": {**CARE, "critical_beds": 10}}, "care: critical_beds needs a critical_share"),
        ({"scenarios": {"a": {"care": {"beds": 5}}}}, "scenarios.a.care.stay_days: missing"),
        ({"sensitivity": {}}, "sensitivity: expected a grid, or ranges"),
        ({"sensitivity": {"grid": GRID, "scenario": "b"}}, "sensitivity.scenario: no scenario b"),
        ({"sensitivity": {"grid": GRID, "sobol": {}}}, "ranges go with morris or sobol"),
        ({"sensitivity": {"grid": GRID, "replicates": 5}}, "set engine: cohorts"),
        ({"sensitivity": {"grid": GRID, "start": "2030-01-01"}}, "sensitivity.start: expected a"),
        ({"sensitivity": {"grid": {"disease.r0": [2, -1]}}}, "grid.disease.r0: expected greater"),
        ({"sensitivity": {"grid": {"disease.r0": [2, 2]}}}, "a value of disease.r0 twice"),
        ({"sensitivity": {"grid": {"disease.ro": [2, 3]}}}, "disease.ro is not a model setting"),
        ({"sensitivity": {"sobol": {"samples": 100}}}, "power of 2, such as 64 or 128"),
        (ranged([0.5, 0.1]), "high must be above low"),
        (ranged([0.5, 1.5]), "ranges.seasonality.amplitude: expected less than or equal to 1"),
        (ranged({"within": 0.1}), "within needs the setting to have a value other than 0"),
        (ranged({"within": 0.1}, "measures.0.factor"), "within needs the setting to have a value"),
        (ranged([1, 2], "time.years"), "the span of the run cannot be varied"),
    ],
)
def test_a_faulty_analysis_is_refused_when_the_study_loads(tmp_path, settings, message):
    with pytest.raises(InputError) as refusal:
        write_study(tmp_path, **settings)
    assert "synthetic.yaml" in str(refusal.value) and message in str(refusal.value)


def test_a_scenario_changes_or_removes_care_without_touching_its_runs(tmp_path):
    scenarios = {"usual": {}, "surge": {"care": {"beds": 300}}, "without": {"care": None}}
    study = write_study(tmp_path, care=CARE, scenarios=scenarios)
    cares = [plan.settings.care for plan in study.scenarios.values()]
    assert [care and care.beds for care in cares] == [100, 300, None]
    assert study.recipe("surge")["overlay"] == {}
