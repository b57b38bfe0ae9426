"""Digests of code and input files, given to rules as params so that a change reruns them."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from polioflow.study.sources import DOWNLOADS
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


def contents(files: Iterable[str | Path]) -> list[str]:
    """Snakemake goes by dates, and would miss a file replaced from an older copy or an archive.

    A download needs no digest: its checksum is in its path.
    """
    return [_digest(path) for path in map(Path, files) if not path.is_relative_to(DOWNLOADS)]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def model_code() -> str:
    """All that decides what a run computes."""
    return code(
        "scenario",
        "engines",
        "ensemble",
        "jit.py",
        packages=("laser-generic", "laser-core", "numba", "numpy"),
    )
