"""What the command line and the Python API both do: start a project, and call Snakemake on it."""

import sys
from collections.abc import Sequence
from pathlib import Path

from polioflow.errors import InputError
from polioflow.workflow.project import shipped

PROJECT_PARTS = ("Snakefile", "config", "profiles", "resources")
REPORT_RULES = ("summarise", "draw_figures", "write_report")


def start_project(folder: Path) -> list[Path]:
    """Copy the project files that `folder` lacks. Returns those it had, which are left alone."""
    # Imported late, so that `polioflow run` does not wait for pandas and pyarrow.
    from polioflow.storage import replacing

    root, kept = shipped(""), []
    for part in map(shipped, PROJECT_PARTS):
        for source in sorted(part.rglob("*")) if part.is_dir() else [part]:
            if source.is_dir():
                continue
            target = folder / source.relative_to(root)
            if target.exists() or target.is_symlink():
                kept.append(target)
            else:
                with replacing(target) as scratch:
                    scratch.write_bytes(source.read_bytes())
    return kept


def run_command(project: Path, arguments: Sequence[str]) -> list[str]:
    """The Snakemake command, to be run in `project`."""
    if not (project / "Snakefile").is_file():
        raise InputError(
            f"{project.absolute()}: no Snakefile here; go to a project's folder, "
            "or start one with `polioflow init DIR`"
        )
    # -P keeps the project's own files from hiding Python modules of the same name.
    return [sys.executable, "-P", "-m", "snakemake", *arguments]


def report_command(project: Path, arguments: Sequence[str]) -> list[str]:
    """No other rule may run, so the tables are taken as they are, whatever their dates."""
    only = ["--forcerun", *REPORT_RULES, "--allowed-rules", "report", *REPORT_RULES]
    return run_command(project, ["report", *arguments, *only])
