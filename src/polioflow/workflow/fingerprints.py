"""Digests of code, given to rules as params so that a change to it reruns them."""

import hashlib
from functools import cache
from importlib.metadata import version

from polioflow.workflow.project import PACKAGE


@cache
def code(*parts: str, packages: tuple[str, ...] = ()) -> str:
    """`parts` are files or folders of the polioflow package; `packages` count by version."""
    digest = hashlib.sha256(" ".join(f"{name} {version(name)}" for name in packages).encode())
    for part in parts:
        path = PACKAGE / part
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if "__pycache__" not in file.parts and not file.is_dir():
                digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def model_code() -> str:
    """All that decides what a run computes."""
    return code(
        "scenario",
        "engines",
        "ensemble",
        "jit.py",
        packages=("laser-generic", "laser-core", "numba", "numpy"),
    )
