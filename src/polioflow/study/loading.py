"""From a study's YAML file, and those it extends, to a checked `Study`."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from polioflow.errors import InputError
from polioflow.study.checks import scenario_problems, study_problems
from polioflow.study.model import ModelSettings
from polioflow.study.overlays import Tree, merge
from polioflow.study.problems import Problem, choices, problems_in
from polioflow.study.safe_yaml import load_yaml
from polioflow.study.settings import ScenarioHeading, StudySettings
from polioflow.study.study import ScenarioPlan, Study

STUDIES_FOLDER = Path("config/studies")
# Studies and scenarios name folders and Snakemake wildcards.
NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_-]*"
NAME_RULE = "expected a name of letters, digits, _ and -"
_NO_OVERLAY = "expected a mapping of settings; {} changes nothing"
SCENARIO_KEYS = (set(ModelSettings.model_fields) - {"time"}) | {"ensemble", "care"}


def load_study(name: str, folder: Path = STUDIES_FOLDER) -> Study:
    """Read and check the study `name`. Paths in it are relative to the current folder."""
    layers = _layers(_file_of(name, folder, asked_by=folder))
    written: Tree = {}
    overlays: Tree = {}
    _refuse_bare_scenarios(*list(layers.items())[-1])
    for file, layer in reversed(layers.items()):
        overlays = _merge_scenarios(overlays, layer, file)
        written = merge(written, {k: v for k, v in layer.items() if k != "scenarios"})
    written.setdefault("title", name)

    try:
        settings = StudySettings.model_validate(written)
    except ValidationError as error:
        raise _refusal(problems_in(error, StudySettings), layers) from None

    plans, problems = {}, []
    for scenario, overlay in (overlays or {"baseline": {}}).items():
        plan = _plan(scenario, overlay, settings)
        if isinstance(plan, list):
            problems += [problem.under("scenarios", scenario) for problem in plan]
        else:
            plans[scenario] = plan
    study = Study(name, next(iter(layers)), settings, plans)
    if problems := problems or study_problems(study):
        raise _refusal(problems, layers)
    return study


def _file_of(name: object, folder: Path, asked_by: object) -> Path:
    if not isinstance(name, str) or not re.fullmatch(NAME_PATTERN, name):
        raise InputError(f"{asked_by}: {name!r} cannot name a study; {NAME_RULE}")
    file = folder / f"{name}.yaml"
    if not file.is_file():
        known = sorted(path.stem for path in folder.glob("*.yaml"))
        hint = choices(name, known) if known else "is this the project's folder?"
        raise InputError(f"{asked_by}: there is no study {name} ({file}); {hint}")
    return file


def _layers(file: Path) -> dict[Path, Tree]:
    """The study's own file first, then each that it extends."""
    layers: dict[Path, Tree] = {}
    while True:
        layers[file] = dict(load_yaml(file))
        parent = layers[file].pop("extends", None)
        if parent is None:
            return layers
        child, file = file, _file_of(parent, file.parent, asked_by=f"{file}: extends")
        if file in layers:
            raise InputError(f"{child}: extends: {parent} leads back to this study")


def _refuse_bare_scenarios(file: Path, first_layer: Tree) -> None:
    """YAML reads `baseline:` as null, which removes a scenario; here there is none to remove."""
    scenarios = first_layer.get("scenarios")
    for name, overlay in scenarios.items() if isinstance(scenarios, Mapping) else ():
        if overlay is None:
            raise InputError(f"{file}: scenarios.{name}: {_NO_OVERLAY}")


def _merge_scenarios(inherited: Tree, layer: Tree, file: Path) -> Tree:
    own = layer.get("scenarios", {})
    if own is None:
        return {}
    if not isinstance(own, Mapping):
        raise InputError(f"{file}: scenarios: expected a mapping from names to settings")
    merged = merge(inherited, {str(name): overlay for name, overlay in own.items()}, True)
    return {name: overlay for name, overlay in merged.items() if overlay is not None}


def _plan(name: str, overlay: Any, study: StudySettings) -> ScenarioPlan | list[Problem]:
    if not re.fullmatch(NAME_PATTERN, name):
        return [Problem((), NAME_RULE)]
    if not isinstance(overlay, Mapping):
        return [Problem((), _NO_OVERLAY)]
    # Through JSON, so that keys and dates have the form that stored settings have.
    changes = to_jsonable_python(dict(overlay))
    labels = {key: changes.pop(key) for key in ScenarioHeading.model_fields if key in changes}
    if fixed := [
        key for key in changes if key in StudySettings.model_fields.keys() - SCENARIO_KEYS
    ]:
        cause = "is the same for all scenarios; change it in a study that extends this one"
        return [Problem((key,), cause) for key in fixed]
    try:
        heading = ScenarioHeading.model_validate(labels)
        base = study.model_dump(mode="json", exclude_none=True)
        settings = StudySettings.model_validate(merge(base, changes))
    except ValidationError as error:
        return problems_in(error, StudySettings)
    model_changes = {k: v for k, v in changes.items() if k in ModelSettings.model_fields}
    plan = ScenarioPlan(name, heading.title or name, heading.begins, model_changes, settings)
    return scenario_problems(plan, study) or plan


def _refusal(problems: list[Problem], layers: dict[Path, Tree]) -> InputError:
    """One error, under the file that wrote the first faulty setting."""
    files = [_written_in(problem, layers) for problem in problems]
    lines = [
        str(problem) if file == files[0] else f"{problem} (in {file})"
        for problem, file in zip(problems, files, strict=True)
    ]
    return InputError.listing(files[0], lines)


def _written_in(problem: Problem, layers: dict[Path, Tree]) -> Path:
    def depth(file: Path) -> int:
        tree: Any = layers[file]
        for reached, key in enumerate(problem.keys):
            if not isinstance(tree, Mapping):
                return len(problem.keys)
            if key not in tree:
                return reached
            tree = tree[key]
        return len(problem.keys)

    return max(layers, key=depth)
