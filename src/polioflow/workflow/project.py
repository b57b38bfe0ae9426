"""Where the workflow's files are, and which studies a run is about."""

import os
import re
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from polioflow.errors import InputError
from polioflow.study.loading import load_study
from polioflow.study.study import Study

PACKAGE = Path(__file__).parent.parent


def shipped(path: str) -> Path:
    """A file that comes with polioflow: packed into a wheel, or at the top of a checkout."""
    packed = PACKAGE / "shipped"
    return (packed if packed.is_dir() else PACKAGE.parent.parent) / path


@contextmanager
def ending_with_message() -> Iterator[None]:
    """End the program on a fault that the user can mend, with its message and no traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None


class Studies(dict[str, Study]):
    """Studies by name. Each is checked when a rule first asks for it, so before any job starts."""

    def __missing__(self, name: str) -> Study:
        with ending_with_message():
            self[name] = load_study(name)
        return self[name]


def chosen_studies(config: Mapping[str, Any]) -> list[str]:
    """The studies that the stages' targets build."""
    with ending_with_message():
        if unknown := sorted(set(config) - {"studies"}):
            raise InputError(
                f"config/config.yaml or --config: {unknown[0]}: unknown key; expected studies "
                "(a study's settings go in config/studies/)"
            )
        names = config.get("studies")
        if isinstance(names, str | int):
            names = re.split(r"[,\s]+", str(names).strip())
        if not names or not isinstance(names, list):
            raise InputError("config/config.yaml: studies: expected a list of study names")
    return [str(name) for name in names]


def make_python_safe_for_shells() -> None:
    """Snakemake writes Python's path into commands unquoted, which fails if it has a space."""
    if shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, *os.get_exec_path()])
