"""The `polioflow` command."""

import argparse
import os
import shlex
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from polioflow.workflow.commands import report_command, run_command, start_project
from polioflow.workflow.project import ending_with_message

_SNAKEMAKE_COMMANDS = {"run": run_command, "report": report_command}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    options, others = parser.parse_known_args(arguments)
    with ending_with_message():
        if options.command in _SNAKEMAKE_COMMANDS:
            command = _SNAKEMAKE_COMMANDS[options.command](Path(), others)
            # Snakemake takes this process over, so that signals and the exit status are its own.
            os.execv(sys.executable, command)
        _init(parser.parse_args(arguments).folder)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="polioflow",
        description="From district boundaries and case tables to a polio model and its report.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('polioflow')}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="start a project folder; never overwrites a file")
    init.add_argument("folder", metavar="DIR", type=Path)
    for name, purpose in {
        "run": "run the workflow in the current folder",
        "report": "make the report again from the Parquet tables, and run nothing else",
    }.items():
        commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            epilog="Choose studies with `--config studies=NAME`.",
            usage="%(prog)s [Snakemake's arguments]",
            allow_abbrev=False,
        )
    return parser


def _init(folder: Path) -> None:
    for file in start_project(folder):
        print(f"Kept {file}, which was already there")
    print(f"The project is ready. Next: cd {shlex.quote(str(folder))} && polioflow run")
