"""What runs after each kind of change. docs/workflow.md has the same table."""

import os
import shutil

import geopandas as gpd
import pytest
import shapely
from support.projects import CASES, DISTRICTS, Project, jobs_in

from polioflow.workflow.project import PACKAGE, shipped

REPORT = {"summarise", "draw_figures", "write_report"}
AGGREGATION_ON = {"aggregate_runs", *REPORT}
SIMULATION_ON = {"simulate_batch", *AGGREGATION_ON}


def replace_keeping_date(file, content):
    """As unpacking an archive does."""
    before = file.stat()
    file.write_bytes(content)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_no_change_runs_nothing(project):
    output = project.run()
    assert "Nothing to be done" in output
    assert output.splitlines()[-1] == f"Report: {project.results / 'report.html'}"


def test_a_title_reruns_the_report_only(project):
    project.change(title="Another title")
    assert {"write_report"} <= set(project.planned()) <= REPORT


def test_a_surveillance_table_reruns_no_simulation(project):
    replace_keeping_date(project.folder / "cases.csv", CASES.replace(",3", ",4").encode())
    assert set(project.planned()) == {"ingest_surveillance", *REPORT}


def test_a_model_setting_reruns_the_simulations(project):
    project.change(disease={"r0": 4.5})
    assert set(project.planned()) == {"build_scenario", *SIMULATION_ON}


@pytest.mark.parametrize(
    ("files", "least", "most"),
    [
        ("report/templates/*", {"write_report"}, {"write_report"}),
        ("report/figures/style.py", {"draw_figures"}, {"draw_figures", "write_report"}),
        ("engines/cohorts/infection.py", SIMULATION_ON, SIMULATION_ON),
    ],
)
def test_code_reruns_the_rules_that_use_it(project, tmp_path, files, least, most):
    package = shutil.copytree(PACKAGE, tmp_path / "src/polioflow")
    for part in ("workflow", "environment.yml"):
        (tmp_path / part).symlink_to(shipped(part))
    file = min(file for file in package.glob(files) if file.is_file())
    file.write_text(file.read_text() + "\n")
    project.environment["PYTHONPATH"] = str(package.parent)
    assert least <= set(project.planned()) <= most


def test_the_laser_version_reruns_the_simulations(project, tmp_path):
    release = tmp_path / "packages/laser_generic-99.dist-info"
    release.mkdir(parents=True)
    (release / "METADATA").write_text("Metadata-Version: 2.1\nName: laser-generic\nVersion: 99\n")
    project.environment["PYTHONPATH"] = str(release.parent)
    assert set(project.planned()) == SIMULATION_ON


def test_an_ensemble_grows_by_its_new_runs_and_shrinks_without_a_trace(project, built):
    first_runs = project.results / "runs/baseline/00000-00002.parquet"
    written = first_runs.stat().st_mtime_ns

    project.change(ensemble={"replicates": 5}, scenarios={"mild": {"disease": {"r0": 2}}})
    ran = jobs_in(project.run("aggregate"))
    assert ran == {"build_scenario": 1, "simulate_batch": 2, "aggregate_runs": 1}
    assert first_runs.stat().st_mtime_ns == written
    runs = project.table("annual").groupby("scenario")["replicate"].nunique()
    assert runs.to_dict() == {"baseline": 5, "mild": 5}

    project.change(ensemble={"replicates": 2}, scenarios={"mild": None})
    assert jobs_in(project.run("aggregate")) == {"aggregate_runs": 1}
    for name in ("daily", "annual", "totals"):
        assert project.table(name).equals(built.table(name).query("replicate < 2"))
    mean = built.table("daily").query("replicate < 2")["infections"].sum() / 2
    assert project.table("series")["infections"].sum() == mean


def test_a_shapefile_is_tracked_with_its_sidecars(tmp_path):
    project = Project.start(tmp_path, boundaries="map.shp")
    names = [line.partition(",")[0] for line in DISTRICTS.splitlines()[1:]]
    squares = [shapely.box(70 + n, 30, 71 + n, 31) for n in range(3)]
    gpd.GeoDataFrame({"name": names}, geometry=squares, crs=4326).to_file(tmp_path / "map.shp")
    target = "results/tiny/inputs/districts.parquet"
    parts = ", ".join(f"map.{suffix}" for suffix in ("shp", "shx", "dbf", "prj", "cpg"))
    assert parts in project.run(target)

    projection = tmp_path / "map.prj"
    original = projection.read_bytes()
    replace_keeping_date(projection, original + b"\n")
    assert project.planned(target) == {"ingest_districts": 1}

    replace_keeping_date(projection, original)
    (tmp_path / "map.cpg").unlink()
    assert project.planned(target) == {"ingest_districts": 1}


def test_the_report_is_made_from_copied_tables_alone_even_after_a_kill(built, tmp_path):
    project = Project.start(tmp_path)
    for table in [*built.results.glob("*.parquet"), *built.results.glob("inputs/*.parquet")]:
        copy = project.results / table.relative_to(built.results)
        copy.parent.mkdir(parents=True, exist_ok=True)
        # With its date, so that it is older than the inputs, as in a fresh clone.
        shutil.copy2(table, copy)
    project.kill_once_there_is("logs/draw_figures.log", "report")
    assert set(jobs_in(project.polioflow("report"))) == REPORT
    for name in ("summary.json", "report.md"):
        assert (project.results / name).read_text() == (built.results / name).read_text()
