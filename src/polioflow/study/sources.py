"""Settings that point at users' files. Paths are relative to the project folder."""

from pathlib import Path
from typing import Any

from pydantic import model_validator

from polioflow.study.base import Section


class Source(Section):
    """A file, written as its path alone or as a mapping."""

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value

    def files(self) -> list[Path]:
        """The local files that are read, sidecars included."""
        raise NotImplementedError


class TableSource(Source):
    """A table: CSV, TSV, xlsx, xls or Parquet."""

    path: str
    """The file."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""
    columns: dict[str, str] = {}
    """The file's header for each role, where it cannot be guessed: `{cases: WPV1}`."""
    filter: dict[str, str | list[str]] = {}
    """Keep only the rows with these values: `{Country: Pakistan}`."""

    def files(self) -> list[Path]:
        return [Path(self.path)]


class BoundarySource(Source):
    """District polygons."""

    path: str | None = None
    """The file."""

    def files(self) -> list[Path]:
        return [Path(self.path)] if self.path else []
