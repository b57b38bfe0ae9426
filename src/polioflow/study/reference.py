"""docs/settings.md, made from the settings' types: `python -m polioflow.study.reference`."""

import datetime as dt
import inspect
import json
from collections.abc import Iterator
from itertools import chain
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from polioflow.study.loading import SCENARIO_KEYS
from polioflow.study.overlays import plain_type
from polioflow.study.settings import ScenarioHeading, StudySettings

_WORDS = {int: "whole number", float: "number", str: "text", bool: "true or false", dt.date: "date"}
_BOUNDS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_INTRODUCTION = """\
# Settings

<!-- Made by `python -m polioflow.study.reference > docs/settings.md`. -->

A study is one file in `config/studies/`. Paths start at the project folder. Every setting is
checked before any job starts, and an unknown key is an error.

- `extends: name` starts from another study. Mappings merge, everything else is replaced, and `null`
  removes a key. A mapping that names another `distribution` replaces the old one whole.
- `scenarios` maps names to overlays, which merge in the same way. Without any there is one,
  `baseline`. An overlay may have a [heading](#scenarioheading), and may change {keys}.
- An overlay applies after a posterior draw, so a scenario can override a fitted value. An entry
  of a list that it repeats unchanged keeps its fitted value.
"""


def reference() -> str:
    keys = ", ".join(f"`{key}`" for key in sorted(SCENARIO_KEYS))
    sections = dict.fromkeys(chain(_sections(StudySettings), _sections(ScenarioHeading)))
    return "\n".join([_INTRODUCTION.format(keys=keys), *(_table(kind) for kind in sections)])


def _is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _sections(kind: Any) -> Iterator[type[BaseModel]]:
    inner = list(get_args(kind))
    if _is_section(kind):
        yield kind
        inner = [field.annotation for field in kind.model_fields.values()]
    for part in inner:
        yield from _sections(part)


def _table(section: type[BaseModel]) -> str:
    lines = [f"## {section.__name__}", "", inspect.getdoc(section) or "", ""]
    lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    for name, field in section.model_fields.items():
        value = _in_words(field.annotation, field.metadata)
        meaning = " ".join((field.description or "").split())
        lines.append(f"| `{name}` | {value} | {_default(field)} | {meaning} |")
    return "\n".join([*lines, ""])


def _in_words(annotation: Any, constraints: list[Any]) -> str:
    kind = plain_type(annotation)
    while annotation != kind:
        annotation, *extras = get_args(annotation)
        constraints = [*constraints, *(c for x in extras for c in getattr(x, "metadata", []))]
    origin, parts = get_origin(kind), get_args(kind)
    if _is_section(kind):
        return f"[{kind.__name__}](#{kind.__name__.lower()})"
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in parts)
    if origin in (list, tuple, dict):
        words = {list: "list of", tuple: "pair of", dict: "mapping to"}[origin]
        return f"{words} {_in_words(parts[-1], [])}"
    bounds = [
        f"{sign} {getattr(constraint, name)}"
        for name, sign in _BOUNDS.items()
        for constraint in constraints
        if hasattr(constraint, name)
    ]
    return f"{_WORDS.get(kind, 'anything')} {', '.join(bounds)}".strip()


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = value.model_dump(mode="json", exclude_unset=True)
    return "" if value in (None, "", [], {}) else f"`{json.dumps(value)}`".replace('"', "")


if __name__ == "__main__":
    print(reference(), end="")
