"""A report, in no format yet. All its strings are plain text, which each renderer escapes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from polioflow.report.wording import NOTHING, number


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""
    """A few words set in bold before the text."""


@dataclass(frozen=True)
class Alert:
    """A warning, set apart so that it cannot be missed."""

    text: str
    lead: str = ""


@dataclass(frozen=True)
class Heading:
    """Of a part of a section."""

    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Paragraph]


@dataclass(frozen=True)
class Listing:
    """Preformatted text, folded away under its caption."""

    text: str
    caption: str


@dataclass(frozen=True)
class Picture:
    name: str
    """The name under which a chapter's `figures` yields it."""
    caption: str


class Column(NamedTuple):
    heading: str
    cells: list[str]
    numeric: bool


@dataclass(frozen=True, eq=False)
class Table:
    """The frame's columns are shown under their own names. Its index is not shown."""

    frame: pd.DataFrame
    caption: str
    formats: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    """How to write a column's values. Default: `wording.number` for numbers, `str` for others."""
    most_rows: int = 25
    """Any more are folded away."""

    def columns(self) -> list[Column]:
        first, *rest = (self._column(str(name), values) for name, values in self.frame.items())
        # The first column names the rows, even if it does so by year.
        return [first._replace(numeric=False), *rest]

    def _column(self, heading: str, values: pd.Series) -> Column:
        numbers = pd.api.types.is_numeric_dtype(values)
        write = self.formats.get(heading, number if numbers else str)
        cells = [NOTHING if pd.isna(value) is True else write(value) for value in values]
        # Formatted values, such as a mean with its interval, line up like numbers.
        return Column(heading, cells, numbers or all(map(_reads_as_number, cells)))


def _reads_as_number(cell: str) -> bool:
    return set(cell.replace(" to ", "")) <= set("0123456789.,%()<>+−–-× ")


@dataclass(frozen=True, eq=False)
class Export:
    """Unrounded values, written to tables/<name>.csv and linked from the page."""

    name: str
    frame: pd.DataFrame


Block = Paragraph | Alert | Heading | Bullets | Listing | Picture | Table | Export


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    description: str
    opening: Sequence[Block]
    sections: Sequence[Section]

    def blocks(self) -> list[Block]:
        return [*self.opening, *(block for section in self.sections for block in section.blocks)]
