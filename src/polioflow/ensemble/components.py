"""Loading the components that users write for the agent model."""

import runpy
import traceback
from functools import partial
from typing import Any

import polioflow.jit  # noqa: F401 (gives LASER a writable cache before a component imports it)
from polioflow.engines.run import ComponentFactory
from polioflow.errors import InputError
from polioflow.study.settings import Component


def load_component(component: Component) -> ComponentFactory:
    try:
        defined = runpy.run_path(component.path)
    except Exception as error:
        raise fault_in(component, error) or InputError(f"{component.path}: {error}") from None
    if not callable(getattr(defined.get(component.name), "step", None)):
        raise InputError(
            f"{component.path}: expected a class {component.name} with a method step(tick)"
        )
    return partial(_make, component, defined[component.name])


def fault_in(component: Component, error: Exception) -> InputError | None:
    """The error as a message that names the line of the user's file, if it arose there."""
    frames = traceback.extract_tb(error.__traceback__)
    if lines := [frame.lineno for frame in frames if frame.filename == component.path]:
        return InputError(f"{component.path}: line {lines[-1]}: {type(error).__name__}: {error}")
    return None


def _make(component: Component, kind: Any, model: Any) -> Any:
    try:
        return kind(model, **component.arguments)
    except TypeError as error:
        raise fault_in(component, error) or InputError(f"{component.path}: {error}") from None
