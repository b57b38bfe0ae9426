import fcntl
import os
import shutil

import pytest
from support.projects import Project


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The tiny study, run to its report once for all workers. Tests must not change it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    project = Project(shared / "a project's folder")
    with (shared / "built.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (project.folder / "output.txt").exists():
            shutil.rmtree(project.folder, ignore_errors=True)
            project.write("output.txt", Project.start(project.folder).run())
    return project


@pytest.fixture
def project(built, tmp_path):
    """A copy of `built` to change."""
    return built.copy_to(tmp_path / "project")
