"""Which studies a run is about."""

import re
from collections.abc import Mapping
from typing import Any

from polioflow.errors import InputError
from polioflow.study.loading import load_study
from polioflow.study.study import Study
from polioflow.workflow.project import ending_with_message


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
