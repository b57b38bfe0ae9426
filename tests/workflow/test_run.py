"""A small study through the real workflow."""

import re

import pytest
from support.projects import Project, jobs_in

from polioflow.workflow.use import uses_in_last_run


def test_a_run_shows_progress_and_names_the_report_last(built):
    output = (built.folder / "output.txt").read_text()
    assert re.search(r"^1 of \d+ steps", output, re.MULTILINE)
    assert output.splitlines()[-1] == f"Report: {built.results / 'report.html'}"
    assert "Three synthetic districts" in (built.results / "report.html").read_text()


def test_the_tables_hold_every_replicate_district_and_year(built):
    annual = built.table("annual")
    assert annual.groupby(["replicate", "district", "year"]).size().tolist() == [1] * 3 * 3 * 2
    assert annual["infections"].sum() == built.table("daily")["infections"].sum() > 0


def test_no_job_uses_more_memory_than_it_requests(built):
    uses = uses_in_last_run(built.folder)
    assert len(uses) == jobs_in((built.folder / "output.txt").read_text()).total()
    assert [use for use in uses if use.megabytes > use.requested_megabytes] == []


def test_every_job_of_the_shipped_studies_has_a_log_memory_and_time(tmp_path):
    project = Project.start(tmp_path)
    studies = ",".join(file.stem for file in tmp_path.glob("config/studies/*.yaml"))
    output = project.run("all", "validate", "--dry-run", "--config", f"studies={studies}")
    jobs = re.findall(r"^rule \w+:\n(?: .*\n)+", output, re.MULTILINE)
    working = [job for job in jobs if "output:" in job]
    assert len(working) > 50
    assert [
        job for job in working if not all(k in job for k in ("log:", "mem_mb", "runtime"))
    ] == []


@pytest.mark.parametrize(
    ("change", "target", "message"),
    [
        ({"disease": {"r00": 3}}, "all", "disease.r00: unknown key"),
        (
            {"districts": "gone.csv"},
            "results/tiny/annual.parquet",
            "districts: no such file: gone.csv",
        ),
    ],
)
def test_bad_settings_give_one_message_before_any_job(tmp_path, change, target, message):
    output = Project.start(tmp_path, **change).run(target, fails=True)
    assert output.splitlines()[-1].startswith(f"Error: config/studies/tiny.yaml: {message}")
    assert output.count("Error") == 1
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_snakemakes_own_report_has_captions(project):
    project.run("--report", "run.html")
    page = (project.folder / "run.html").read_text()
    assert "diagnostics.png" in page
    assert "The numbers and verdicts of study" in page
