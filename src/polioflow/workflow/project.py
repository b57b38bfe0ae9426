"""Where the workflow's files are, and which studies a run is about."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from polioflow.errors import InputError
from polioflow.study.loading import NAME_PATTERN, load_study
from polioflow.study.study import Study

PACKAGE = Path(__file__).parent.parent


def shipped(path: str) -> Path:
    """A file that comes with polioflow: packed into a wheel, or at the top of a checkout."""
    packed = PACKAGE / "shipped"
    return (packed if packed.is_dir() else PACKAGE.parent.parent) / path


class Studies(dict[str, Study]):
    """Studies by name, each loaded when it is first asked for."""

    def __missing__(self, name: str) -> Study:
        self[name] = load_study(name)
        return self[name]


def checked_studies(
    config: Mapping[str, Any], arguments: Sequence[str]
) -> tuple[Studies, list[str]]:
    """All studies, and the names of the chosen ones.

    Those, and any whose files the command line asks for, are checked now, before any job starts.
    """
    studies = Studies()
    try:
        chosen = _chosen(config)
        for name in _named_in(arguments) or chosen:
            studies[name]
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None
    return studies, chosen


def _chosen(config: Mapping[str, Any]) -> list[str]:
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


def _named_in(arguments: Iterable[str]) -> list[str]:
    found = (re.match(rf"(?:\./)?results/({NAME_PATTERN})/", argument) for argument in arguments)
    return [match[1] for match in found if match and match[1] != "downloads"]
