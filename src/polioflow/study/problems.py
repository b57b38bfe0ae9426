"""Pydantic's findings, put as `key: what was expected`."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from polioflow.study.overlays import child_type


class Problem(NamedTuple):
    keys: tuple[str | int, ...]
    cause: str

    def under(self, *keys: str) -> "Problem":
        return Problem((*keys, *self.keys), self.cause)

    def __str__(self) -> str:
        return f"{'.'.join(map(str, self.keys))}: {self.cause}" if self.keys else self.cause


def problems_in(error: ValidationError, section: type[BaseModel]) -> list[Problem]:
    return [Problem(detail["loc"], _cause(detail, section)) for detail in error.errors()]


def choices(wrong: object, known: Iterable[str]) -> str:
    """The likeliest meaning of a wrong name, or else all the right ones."""
    names = list(known)
    if close := difflib.get_close_matches(str(wrong).lower(), names, n=1):
        return f"did you mean {close[0]}?"
    return f"expected one of {', '.join(names)}"


def _cause(detail: Mapping[str, Any], section: type[BaseModel]) -> str:
    keys: Sequence[str | int] = detail["loc"]
    match detail["type"]:
        case "extra_forbidden":
            parent: Any = section
            for key in keys[:-1]:
                parent = child_type(parent, key)
            return f"unknown key; {choices(keys[-1], getattr(parent, 'model_fields', []))}"
        case "missing":
            return "missing; this setting is required"
        case "value_error":
            return str(detail["ctx"]["error"])
        case "model_type":
            expected = "expected a mapping of settings"
        case _:
            expected = str(detail["msg"]).replace("Input should be", "expected")
    return f"{expected}, got {reprlib.repr(detail['input'])}"
