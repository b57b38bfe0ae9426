import subprocess
import sys

import pandas as pd
import pytest

import polioflow
from polioflow import storage
from polioflow.cli import main


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, polioflow.cli; print({'pandas', 'numba', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_init_never_overwrites(tmp_path, capsys):
    own = tmp_path / "config/config.yaml"
    own.parent.mkdir()
    own.write_text("studies: [mine]\n")
    main(["init", str(tmp_path)])
    assert own.read_text() == "studies: [mine]\n"
    assert f"Kept {own}" in capsys.readouterr().out
    assert {file.name for file in tmp_path.iterdir()} == {
        "Snakefile",
        "config",
        "profiles",
        "resources",
    }


def test_running_outside_a_project_says_how_to_start_one(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="1"):
        main(["run", "--cores", "1"])
    assert "polioflow init DIR" in capsys.readouterr().err


def test_a_study_runs_from_python(project, built, capsys):
    (project.results / "annual.parquet").unlink()
    results = polioflow.run("tiny", project.folder, target="aggregate")
    assert "steps (100%) done" in capsys.readouterr().out
    assert results.table("annual").equals(built.table("annual"))
    assert {"annual", "inputs/surveillance"} <= set(results.tables)
    with pytest.raises(polioflow.InputError, match=r"no table anual; .*annual"):
        results.table("anual")


def test_failures_are_raised_with_their_cause(project):
    project.write("cases.csv", "district,year,cases\nAsh,2020,-3\n")
    with pytest.raises(polioflow.RunFailed, match=r'Error: cases\.csv: row 2, column "cases"'):
        polioflow.run("tiny", project.folder, target="ingest", progress=False)
    project.change(disease={"r0": -1})
    with pytest.raises(polioflow.InputError, match=r"disease\.r0"):
        polioflow.run("tiny", project.folder)


def test_a_replay_equals_the_stored_replicate(built):
    stored = built.table("daily").query("replicate == 2").reset_index(drop=True)
    pd.testing.assert_frame_equal(polioflow.Results("tiny", built.folder).replay(2), stored)


def test_a_replay_of_a_fitted_study_runs_its_own_draw(project):
    posterior, annual = project.results / "posterior.parquet", project.results / "annual.parquet"
    storage.write_table(pd.DataFrame({"draw": [0, 1], "disease.r0": [4.0, 0.0]}), posterior, {})
    stamp = storage.read_provenance(annual)
    stamp["scenarios"]["baseline"]["posterior_sha256"] = storage.sha256_of(posterior)
    storage.write_table(project.table("annual"), annual, stamp)
    results = polioflow.Results("tiny", project.folder)
    assert results.replay(0)["infections"].sum() > 0 == results.replay(1)["infections"].sum()
