"""Study files: what they resolve to, and what is said of their mistakes."""

from pathlib import Path

import pytest

from polioflow.errors import InputError
from polioflow.study.loading import load_study

PARENT = """
districts: districts.csv
time: {start: 2020-01-01, years: 2}
disease: {r0: 6, infectious: {distribution: normal, mean: 28, sd: 3}}
importation: {infections: 3}
measures: [{factor: 0.5}, {factor: 0.7}]
scenarios: {baseline: {}, low: {disease: {r0: 2}}}
"""
FITTED = "surveillance: districts.csv\ncalibration: {parameters: {%s: {distribution: %s}}}"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Path("config/studies")
    folder.mkdir(parents=True)
    Path("districts.csv").touch()
    (folder / "parent.yaml").write_text(PARENT)

    def load(text):
        (folder / "mine.yaml").write_text(f"extends: parent\n{text}")
        return load_study("mine")

    return load


@pytest.mark.parametrize("file", sorted(Path("config/studies").glob("*.yaml")), ids=str)
def test_shipped_studies_load(file):
    assert load_study(file.stem).scenarios


def test_extends_merges_mappings_replaces_lists_and_removes_nulls(load):
    study = load(
        "disease: {r0: 5}\nmeasures: [{factor: 0.1}]\nimportation: null\nscenarios: {low: null}"
    )
    settings = study.settings
    assert (settings.disease.r0, settings.disease.infectious.sd) == (5, 3)
    assert [measure.factor for measure in settings.measures] == [0.1]
    assert settings.importation.infections == 0
    assert list(study.scenarios) == ["baseline"]


def test_another_distribution_drops_the_old_one_s_parameters(load):
    study = load("disease: {infectious: {distribution: exponential, mean: 7}}")
    assert study.settings.disease.infectious.sd is None


def test_null_in_a_scenario_removes_the_study_s_setting(load):
    scenarios = load("scenarios: {low: {importation: null}}").scenarios
    low = scenarios["low"].settings
    assert (low.disease.r0, low.importation.infections) == (2, 0)
    assert scenarios["baseline"].settings.importation.infections == 3


def test_recipe_ignores_what_does_not_change_a_run(load):
    recipe = load("").recipe("low")
    relabelled = load(
        "title: New\nensemble: {replicates: 3}\nscenarios: {low: {title: L}, more: {}}"
    )
    assert relabelled.recipe("low") == recipe


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("disease: {R_0: 5}", "disease.R_0: unknown key; did you mean r0"),
        ("disease: {r0: -1}", "disease.r0: expected greater than or equal to 0, got -1"),
        ("disease: {r0: .nan}", "disease.r0: expected a finite number"),
        ("disease: {r0: true}", "disease.r0: is not a switch"),
        ("disease: 6", "disease: expected a mapping of settings"),
        ("ensemble: {engine: agent}", "ensemble.engine: expected 'agents', 'cohorts' or"),
        ("districts: absent.csv", "districts: no such file: absent.csv"),
        ("time: {burn_in_years: 2}", r"time: burn_in_years \(2\) must be shorter"),
        ("coupling: {model: radiation, b: 2}", "coupling: the radiation model has no use for b"),
        ("vaccination: {waning_years: 3}", "vaccination: waning_years needs effectiveness"),
        ("start: {state: equilibrium, immunity: 0.5}", "start: .* no use for immunity"),
        ("mixing: {age_bands: {edges_years: [5], contacts: [[1]]}}", "mixing.age_bands: .*2 rows"),
        (
            "ensemble: {engine: cohorts, components: [{path: districts.csv, name: X}]}",
            "ensemble: components need the agents engine",
        ),
        ("scenarios: {x: {seasonality: {amplitude: 2}}}", "scenarios.x.seasonality.amplitude: exp"),
        ("scenarios: {x: {rates: [gone.csv]}}", "scenarios.x.rates.0: no such file"),
        ("scenarios: {x: {time: {years: 1}}}", "scenarios.x.time: is the same for all"),
        ("scenarios: {../x: {}}", "scenarios.../x: expected a name"),
        ("scenarios: {x: {begins: 2030-01-01}}", "scenarios.x.begins: expected a date from"),
        (
            "scenarios: {x: {begins: 2021-01-01, coupling: {k: 0.1}}}",
            "scenarios.x.coupling: cannot",
        ),
        (
            "scenarios: {x: {importation: {places: {highest_risk: 2}}}}",
            "scenarios.x: highest_risk needs a study with a calibration",
        ),
        ("report: {scenario: lo}", "report.scenario: no scenario lo; did you mean low"),
        (FITTED % ("disease.r", "normal, mean: 1, sd: 1"), "calibration.*is not a model setting"),
        (FITTED % ("coupling.model", "normal, mean: 1, sd: 1"), "calibration.*not a numeric"),
        (
            FITTED % ("coupling.k", "uniform, low: 0, high: 2"),
            "calibration.*less than or equal to 1",
        ),
        (FITTED % ("disease.r0", "uniform, low: 1"), "calibration.*uniform prior needs high"),
    ],
)
def test_a_mistake_is_named_by_file_key_and_cause(load, text, message):
    with pytest.raises(InputError, match=f"^config/studies/mine.yaml: {message}"):
        load(text)


def test_all_mistakes_are_given_at_once_each_under_the_file_that_made_it(load):
    Path("config/studies/parent.yaml").write_text(PARENT + "colour: red\n")
    with pytest.raises(InputError, match=r"(?s)2 problems.*disease.r0.*colour.*parent.yaml"):
        load("disease: {r0: -1}")


def test_a_scenario_without_a_mapping_is_not_silently_dropped(load):
    Path("config/studies/parent.yaml").write_text(PARENT.replace("baseline: {}", "baseline: null"))
    with pytest.raises(InputError, match=r"parent\.yaml: scenarios\.baseline: expected a mapping"):
        load("")


def test_a_circle_of_extends_is_refused(load):
    Path("config/studies/parent.yaml").write_text("extends: mine")
    with pytest.raises(InputError, match="leads back"):
        load("")
