"""The package as users get it. Dependencies are borrowed from this environment, not fetched."""

import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from support.projects import Project

CHECKOUT = Path(__file__).parents[2]
LOCK = (CHECKOUT / "requirements.lock.txt").read_text().splitlines()


def call(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def test_a_wheel_runs_a_study_in_an_empty_folder_with_spaces(tmp_path):
    environment = tmp_path / "my python"
    venv.create(environment, symlinks=True)
    python = str(environment / "bin/python")
    [packages] = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=CHECKOUT,
        check=True,
    )
    options = ["--no-deps", "--no-index", "--ignore-installed", "--disable-pip-version-check"]
    subprocess.run([python, "-m", "pip", "install", *options, *tmp_path.glob("*.whl")], check=True)

    folder = tmp_path / "my project"
    subprocess.run([environment / "bin/polioflow", "init", folder], check=True)
    project = Project(folder, python).add_tiny_study(ensemble={"engine": "mean_field"})
    project.change(ensemble={"replicates": 1})
    # No cache knows this copy of the kernels, and so small a study is done sooner without them.
    project.environment["NUMBA_DISABLE_JIT"] = "1"
    assert project.run().splitlines()[-1] == f"Report: {project.results / 'report.html'}"
    assert str(packages) in call(python, "-c", "import polioflow; print(polioflow.__file__)").stdout
    assert (folder / "profiles/slurm/config.yaml").is_file()


def test_the_lock_pins_what_the_package_asks_for():
    assert [line for line in LOCK if not re.fullmatch(r"[\w.-]+==[\w.]+( ; .*)?", line)] == []
    pins = [pin for pin in map(Requirement, LOCK) if not pin.marker or pin.marker.evaluate()]
    pinned = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    asked = map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"])
    assert [str(each) for each in asked if pinned[each.name] not in each.specifier] == []


def test_conda_users_get_the_locked_packages():
    dependencies = yaml.safe_load((CHECKOUT / "environment.yml").read_text())["dependencies"]
    assert dependencies[-1] == {"pip": LOCK}


def test_a_set_up_that_failed_does_not_look_finished(tmp_path):
    for name in ("requirements.lock.txt", "pyproject.toml"):
        (tmp_path / name).touch()
    # It passes the version check and makes no environment, so the step after that fails.
    make = ["make", "--file", CHECKOUT / "Makefile", "PYTHON=true"]
    assert call(*make, "env", cwd=tmp_path).returncode != 0
    (leftover := tmp_path / ".venv/half_a_package").touch()
    assert call(*make, "env", cwd=tmp_path).returncode != 0
    assert not leftover.exists()
