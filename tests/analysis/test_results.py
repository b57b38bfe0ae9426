import pytest
from report.synthetic import steady, write_runs, write_surveillance

from polioflow.analysis.findings import Summary
from polioflow.analysis.results import ANNUAL, SUMMARY, SURVEILLANCE, Results
from polioflow.analysis.summary import summarise, write_summary
from polioflow.errors import InputError


@pytest.fixture
def results(tmp_path):
    return write_runs(tmp_path, {"low": steady, "high": lambda *day: 5 * steady(*day)})


def test_a_scenario_is_read_alone(results):
    whole = results.table(ANNUAL)
    rows = results.read(ANNUAL, "high", ["infections"])
    assert list(rows["infections"]) == list(whole["infections"][whole["scenario"] == "high"])


def test_a_table_left_by_earlier_settings_is_ignored(results):
    write_surveillance(results.folder, [(2021, None, None, 11, True)])
    current = Results(results.folder, [results.folder / name for name in results.names])
    assert Results(results.folder).has(SURVEILLANCE)
    assert summarise(current).reported == []


def test_the_summary_reads_back_equal_and_damage_is_named(results):
    write_summary(results)
    path = results.folder / SUMMARY
    assert Summary.read(path) == summarise(results)
    path.write_text(path.read_text()[:100])
    with pytest.raises(InputError, match=r"summary\.json: missing or damaged"):
        Summary.read(path)


def test_an_unknown_scenario_is_named(results):
    with pytest.raises(InputError, match="holds no scenario middle, only low, high"):
        results.settings("middle")
