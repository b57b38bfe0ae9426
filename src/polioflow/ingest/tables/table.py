"""A table with headers, which collects its problems so that all are reported at once."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NoReturn

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.journal import Journal, NoteKind
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.spelling import closest, header_key, suggestion
from polioflow.ingest.tables.grid import Grid
from polioflow.ingest.tables.roles import headers_for
from polioflow.study.sources import TableSource


class CellError(ValueError):
    """What is wrong with a cell, worded to follow the cell's quoted text."""


def rows_named(rows: Iterable[int]) -> str:
    numbers = sorted(set(rows))
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers, most=4)}"


class Table:
    def __init__(
        self,
        source: TableSource,
        grid: Grid,
        cells: pd.DataFrame,
        roles: Sequence[str],
        journal: Journal,
    ) -> None:
        self.source = source
        self.cells = cells
        """Text under its header, indexed by the row number that the user sees."""
        self.format, self.sheet, self.separator = grid.format, grid.sheet, grid.separator
        self.label = f"{Path(source.path)}" + (f", sheet {grid.sheet}" if grid.sheet else "")
        self.roles, self.journal = roles, journal
        self.used: set[str] = set()
        self._problems: dict[str, int] = {}

    @property
    def headers(self) -> list[str]:
        return list(self.cells.columns)

    def unused(self) -> list[str]:
        return [header for header in self.headers if header not in self.used]

    def header(self, name: str, setting: str) -> str:
        """The header that a setting names, in any case or spacing."""
        found = [h for h in self.headers if h == name] or [
            h for h in self.headers if header_key(h) == header_key(name)
        ]
        if len(found) != 1:
            self.fail(
                f"`{setting}` names the column {quoted(name)}, which is not there"
                f"{suggestion(name, self.headers)}; {self.describe_headers()}"
            )
        return found[0]

    def find(self, role: str) -> str | None:
        """The column that plays the role, from the settings or else from its header."""
        if role in self.source.columns:
            found = [self.header(self.source.columns[role], "columns")]
        else:
            taken = {self.header(name, "columns") for name in self.source.columns.values()}
            found = headers_for(role, (h for h in self.headers if h not in taken))
        if len(found) > 1:
            self.fail(
                f"the columns {listed(map(quoted, found))} could each hold the {role}; "
                f"choose one with `columns: {{{role}: {found[0]}}}`"
            )
        self.used.update(found)
        return found[0] if found else None

    def require(self, *roles: str) -> str:
        """The column for the first of the roles that the table has."""
        for role in roles:
            if column := self.find(role):
                return column
        self.fail_for_lack_of(roles[0])

    def fail_for_lack_of(self, role: str) -> NoReturn:
        self.fail(
            f"found no column for the {role}; name it with `columns: {{{role}: HEADER}}`; "
            f"{self.describe_headers()}"
        )

    def describe_headers(self) -> str:
        return f"the columns are {listed(map(quoted, self.headers), most=30)}"

    def text(self, column: str | None) -> pd.Series:
        """A column's cells; all blank for a column that the table lacks."""
        if column is None:
            return pd.Series("", self.cells.index, dtype="str")
        self.used.add(column)
        return self.cells[column]

    def drop(self, unwanted: pd.Series) -> None:
        self.cells = self.cells[~unwanted]

    def parse(self, cells: pd.Series, parser: Callable[[str], object]) -> pd.Series:
        """Apply `parser` once to each distinct text. Refused cells become None, and problems."""
        codes, texts = pd.factorize(cells)
        values = pd.Series([None] * len(texts), dtype=object).to_numpy(copy=True)
        refused: dict[int, str] = {}
        for code, text in enumerate(texts):
            try:
                values[code] = parser(text)
            except CellError as error:
                refused[code] = f"{quoted(text)} {error}" if text else f"a blank {error}"
        if refused:
            rows = pd.Series(codes, cells.index)
            rows = rows[rows.isin(refused)]
            for code, positions in rows.groupby(rows).indices.items():
                self.complain(rows.index[positions], cells.name, refused[code])
        return pd.Series(values[codes], cells.index, dtype=object)

    def complain(self, rows: Iterable[int], column: str | None, cause: str) -> None:
        numbers = list(rows)
        where = [rows_named(numbers)] * bool(numbers) + [f"column {quoted(column or '')}"] * bool(
            column
        )
        problem = f"{', '.join(where)}: {cause}" if where else cause
        self._problems[problem] = min(numbers, default=0)

    def complain_where(self, wrong: pd.Series, column: str | None, cause: str) -> None:
        if wrong.any():
            self.complain(wrong.index[wrong], column, cause)

    def raise_problems(self) -> None:
        if self._problems:
            raise self._error()

    def fail(self, cause: str) -> NoReturn:
        self.complain([], None, cause)
        raise self._error()

    def _error(self) -> InputError:
        return InputError.listing(
            self.label, sorted(self._problems, key=self._problems.__getitem__)
        )

    def note(self, kind: NoteKind, text: str) -> None:
        self.journal.note(self.source.path, kind, text)

    def finish(self, content: str) -> None:
        """Raise the problems found, or else record what the table held."""
        self.raise_problems()
        sheet = f" (sheet {self.sheet})" if self.sheet else ""
        rows = counted(len(self.cells), "row")
        self.note("read", f"Read {rows} of {self.format}{sheet}: {content}.")
        if unused := self.unused():
            self.note("set_aside", f"Columns not used: {listed(map(quoted, unused))}.")
            self.warn_of_misspelt(unused)

    def warn_of_misspelt(self, headers: Iterable[str]) -> None:
        for header in headers:
            for role in closest(header, self.roles, least_score=85)[:1]:
                if not headers_for(role, [header]) and not headers_for(role, self.used):
                    self.note("warning", f"Column {quoted(header)} was not read as {role}.")

    def require_one_value(self, column: str | None, things: str) -> Sequence[str]:
        """Refuse a table that mixes countries or viruses, unless the filter chose them."""
        values = [value for value in self.text(column).unique() if value]
        chosen = {self.header(name, "filter") for name in self.source.filter}
        if len(values) > 1 and column not in chosen:
            self.fail(
                f"column {quoted(str(column))} holds several {things} "
                f"({listed(map(quoted, values), most=6)}); "
                f"choose with `filter: {{{column}: VALUE}}`"
            )
        return values
