"""What a change reruns in a fitted study that asks for every analysis."""

import re

import pytest
from support.projects import Project

REPORT = {"summarise", "draw_figures", "write_report"}
READERS_OF_TOTALS = {"compare_strategies", "measure_outbreaks", "find_care_load"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Its results are empty files that Snakemake has recorded as made, which plans alike."""
    project = Project.start(
        tmp_path_factory.mktemp("finished"),
        calibration={
            "parameters": {"disease.r0": {"distribution": "uniform", "low": 2, "high": 6}}
        },
        comparison={},
        outbreak={},
        growth={},
        care={"admission_share": 0.1, "stay_days": 5, "beds": 100},
        sensitivity={
            "grid": {"disease.r0": [2, 3]},
            "ranges": {"disease.r0": [2, 3], "start.immunity": [0.5, 0.7]},
            "morris": {},
        },
    )
    for listed in re.findall(r"^ +output: (.*)", project.run("--dry-run"), re.M):
        for file in (project.folder / name for name in listed.split(", ")):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.mkdir() if not file.suffix else file.touch()
    project.run("--touch", "--forceall")
    return project


@pytest.fixture
def project(finished, tmp_path):
    return finished.copy_to(tmp_path / "project")


def test_a_new_scenario_runs_alone_with_no_new_fit_or_sweep(project):
    project.change(scenarios={"masks": {"begins": "2021-01-01", "measures": [{"factor": 0.5}]}})
    once_each = {"build_scenario", "simulate_batch", "aggregate_runs"} | READERS_OF_TOTALS | REPORT
    assert project.planned() == dict.fromkeys(once_each, 1)


def test_analysis_settings_rerun_no_simulation_but_the_sweep_that_they_change(project):
    project.change(
        comparison={"clear_by": "2021-06-30"},
        growth={"depletion": 0.05},
        scenarios={"baseline": {"care": {"beds": 50}}},
        sensitivity={"outcome": "peak", "morris": {"trajectories": 5}},
    )
    analyses = {"compare_strategies", "estimate_growth", "find_care_load", "rank_settings"}
    assert project.planned() == dict.fromkeys({"sweep_batch"} | analyses | REPORT, 1)
