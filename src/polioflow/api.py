"""Running a study, and reading its results, from Python."""

import json
import subprocess
import sys
from collections import deque
from collections.abc import Sequence
from contextlib import chdir
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from polioflow.errors import InputError
from polioflow.storage import read_provenance, read_table
from polioflow.study.loading import load_study
from polioflow.study.problems import choices
from polioflow.study.settings import Engine, Ensemble
from polioflow.workflow.commands import run_command, start_project

__all__ = ["InputError", "Results", "RunFailed", "init", "run"]

Folder = str | PathLike[str]
_LINES_IN_A_FAILURE = 60
# For a plain run only, since it also hides the log of a job that fails on a cluster.
_BRIEF = ("--quiet", "rules", "host")


class RunFailed(Exception):
    """A job failed. The message is the end of the workflow's output."""


def init(folder: Folder) -> Path:
    """Start a project in `folder`. No file that is already there is changed."""
    start_project(Path(folder))
    return Path(folder)


def run(
    study: str,
    project: Folder = ".",
    *,
    target: str = "all",
    arguments: Sequence[str] = (),
    progress: bool = True,
) -> "Results":
    """Bring a study up to date as far as `target`. `arguments` are options of Snakemake's."""
    options = [*(arguments or _BRIEF), "--config", f"studies={json.dumps([study])}"]
    command = run_command(Path(project), [target, *options])
    with chdir(project):
        load_study(study)
    last_lines: deque[str] = deque(maxlen=_LINES_IN_A_FAILURE)
    # Relayed, because a notebook does not show what a child process prints.
    with subprocess.Popen(
        command, cwd=project, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        for line in process.stdout or ():
            last_lines.append(line)
            if progress:
                sys.stdout.write(line)
    if process.returncode:
        raise RunFailed("".join(last_lines))
    return Results(study, project)


class Results:
    """What is stored of a study. Opening it runs nothing."""

    def __init__(self, study: str, project: Folder = ".") -> None:
        self.project = Path(project).absolute()
        self.folder = self.project / "results" / study

    def __repr__(self) -> str:
        return f"Results({self.folder.name!r}, {str(self.project)!r})"

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    @property
    def tables(self) -> list[str]:
        files = [*self.folder.glob("*.parquet"), *self.folder.glob("inputs/*.parquet")]
        return sorted(file.relative_to(self.folder).with_suffix("").as_posix() for file in files)

    def table(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """One of `tables`, such as `annual` or `inputs/surveillance`."""
        return read_table(self._file(name), columns)

    def provenance(self, name: str) -> dict[str, Any]:
        """The versions, input checksums and settings behind one of `tables`."""
        return read_provenance(self._file(name))

    def replay(
        self, replicate: int, scenario: str | None = None, engine: Engine | None = None
    ) -> pd.DataFrame:
        """Run one replicate again in this process, and return its daily table, never thinned.

        In a fitted study replicate n runs posterior draw n, also beyond the stored ensemble.
        The defaults are the first scenario and the engine that it ran on.
        """
        from polioflow.ensemble.posterior import Draws
        from polioflow.ensemble.simulate import simulate
        from polioflow.scenario.blueprint import Blueprint

        if replicate < 0:
            raise InputError(f"replicate: expected 0 or more, got {replicate}")
        stored = self.provenance("annual")["scenarios"]
        scenario = scenario or next(iter(stored))
        if scenario not in stored:
            raise InputError(f"scenario: there is no {scenario}; {choices(scenario, stored)}")
        ran = stored[scenario]
        ensemble = Ensemble(
            engine=engine or ran["engine"], seed=ran["seed"], components=ran["components"]
        )
        blueprint = Blueprint.load(self.folder / "scenarios" / f"{scenario}.parquet")
        draws = Draws(self._file("posterior")) if ran["posterior_sha256"] else None
        # The paths of users' components start at the project folder.
        with chdir(self.project):
            [table] = simulate(blueprint, ensemble, [replicate], draws=draws)
        daily: pd.DataFrame = table.to_pandas(date_as_object=False)
        return daily.astype({"scenario": "str", "district": "str"})

    def _file(self, name: str) -> Path:
        if (tables := self.tables) and name not in tables:
            raise InputError(f"{self.folder}: there is no table {name}; {choices(name, tables)}")
        return self.folder / f"{name}.parquet"
