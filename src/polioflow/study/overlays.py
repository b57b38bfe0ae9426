"""Changing settings: merging one mapping into another, and setting values by dotted path."""

import types
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from polioflow.study.model import ModelSettings

Tree = dict[str, Any]


def merge(base: Mapping[str, Any], overlay: Mapping[str, Any], keep_nulls: bool = False) -> Tree:
    """Merge mappings, replace everything else, and let null remove a key.

    With `keep_nulls` the result is an overlay itself, whose nulls are still to be applied.
    """
    # Another distribution has other parameters, so nothing of the old one is kept.
    if overlay.get("distribution") not in (None, base.get("distribution")):
        base = {}
    merged = dict(base)
    for key, value in overlay.items():
        if isinstance(value, Mapping):
            under = merged.get(key)
            merged[key] = merge(under if isinstance(under, Mapping) else {}, value, keep_nulls)
        elif value is None and not keep_nulls:
            merged.pop(key, None)
        else:
            merged[key] = value
    return merged


def with_values(settings: Mapping[str, Any], values: Mapping[str, float]) -> Tree:
    """A copy of model settings with numbers set by dotted path. Whole-number settings round."""
    changed: Any = settings
    for path, value in values.items():
        keys, whole = numeric_setting(path)
        changed = _replaced(changed, keys, round(value) if whole else float(value), path)
    return dict(changed)


def restated_in_lists(values: Mapping[str, float], base: Tree, overlay: Tree) -> dict[str, float]:
    """The values whose setting an overlay repeats, unchanged, only because it replaces a list."""

    def written(tree: Any, keys: tuple[str, ...]) -> Any:
        for key in keys:
            children = dict(enumerate(tree)) if isinstance(tree, list) else tree or {}
            tree = children.get(int(key) if isinstance(tree, list) else key)
        return tree

    paths = {path: numeric_setting(path)[0] for path in values}
    return {
        path: values[path]
        for path, keys in paths.items()
        if any(key.isdigit() for key in keys) and keys[0] != "effects"
        if written(overlay, keys) is not None and written(overlay, keys) == written(base, keys)
    }


def _replaced(tree: Any, keys: tuple[str, ...], value: float, path: str) -> Any:
    if not keys:
        return value
    key, rest = keys[0], keys[1:]
    if isinstance(tree, list):
        if int(key) >= len(tree):
            raise ValueError(f"{path} points past the end of a list of {len(tree)}")
        return [_replaced(x, rest, value, path) if i == int(key) else x for i, x in enumerate(tree)]
    tree = tree or {}
    return {**tree, key: _replaced(tree.get(key), rest, value, path)}


@cache
def numeric_setting(path: str) -> tuple[tuple[str, ...], bool]:
    """The keys of a numeric model setting, and whether it is a whole number."""
    keys: list[str] = []
    kind: Any = ModelSettings
    rest = path
    while rest:
        # A mapping's key is a place's name, which may hold dots itself.
        key, _, rest = (rest, "", "") if get_origin(kind) is dict else rest.partition(".")
        kind = child_type(kind, key)
        if kind is None:
            raise ValueError(f"{path} is not a model setting")
        keys.append(key)
    if kind not in (int, float):
        raise ValueError(f"{path} is not a numeric setting")
    return tuple(keys), kind is int


def child_type(kind: Any, key: str | int) -> Any:
    """The type of what lies under `key` in a section, list or mapping; None if nothing does."""
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        field = kind.model_fields.get(str(key))
        return plain_type(field.annotation) if field else None
    if get_origin(kind) is dict or (get_origin(kind) is list and str(key).isdigit()):
        return plain_type(get_args(kind)[-1])
    return None


def plain_type(annotation: Any) -> Any:
    """An annotation without its constraints and its `| None`."""
    while get_origin(annotation) in (Annotated, Union, types.UnionType):
        annotation = get_args(annotation)[0]
    return annotation


def sections_in(value: Any, path: str = "") -> Iterator[tuple[str, BaseModel]]:
    """Every section at or under `value`, with its dotted path."""
    children: list[tuple[Any, Any]] = []
    if isinstance(value, BaseModel):
        yield path, value
        children = list(value)
    elif isinstance(value, list):
        children = list(enumerate(value))
    for key, child in children:
        yield from sections_in(child, f"{path}.{key}" if path else str(key))
