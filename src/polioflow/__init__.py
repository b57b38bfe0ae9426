"""A reproducible workflow for spatial polio models.

>>> results = polioflow.run("outbreak", project=polioflow.init("my project"))
>>> results.table("annual")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from polioflow.api import InputError, Results, RunFailed, init, run

__all__ = ["InputError", "Results", "RunFailed", "init", "run"]


def __getattr__(name: str) -> Any:
    # Every job imports this package, and should pay only for what it uses.
    if name in __all__:
        return getattr(import_module("polioflow.api"), name)
    raise AttributeError(f"module 'polioflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
