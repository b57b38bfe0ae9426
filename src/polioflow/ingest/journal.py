"""The record of what was read, matched, repaired and set aside, for the report's data section."""

import logging
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pandas as pd

from polioflow.storage import sha256_of

logger = logging.getLogger("polioflow.ingest")

NoteKind = Literal["read", "matched", "repaired", "set_aside", "warning"]


class Checked(NamedTuple):
    """A checked table, and the record of how it was read."""

    frame: pd.DataFrame
    provenance: dict[str, Any]


class Journal:
    def __init__(self) -> None:
        self._checksums: dict[str, str] = {}
        self._notes: dict[tuple[str, NoteKind, str], None] = {}  # An ordered set.

    def add_input(self, path: Path) -> None:
        self._checksums[path.as_posix()] = sha256_of(path)

    def note(self, file: str | Path, kind: NoteKind, text: str) -> None:
        entry = (Path(file).as_posix(), kind, text)
        if kind == "warning" and entry not in self._notes:
            logger.warning("%s: %s", file, text)
        self._notes[entry] = None

    def provenance(self) -> dict[str, Any]:
        return {
            "inputs": [{"path": path, "sha256": sha} for path, sha in self._checksums.items()],
            "notes": [
                {"file": file, "kind": kind, "text": text} for file, kind, text in self._notes
            ],
        }
