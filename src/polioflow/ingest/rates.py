"""Birth rates, death rates and vaccine coverage by year and place."""

from collections.abc import Sequence

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.journal import Checked, Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place_columns import PLACE_ROLES, PlaceColumns, narrowest
from polioflow.ingest.prose import listed, quoted
from polioflow.ingest.tables.numbers import read_rates_per_thousand, read_shares
from polioflow.ingest.tables.periods import period_headers, read_periods
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.roles import headers_for
from polioflow.ingest.tables.table import Table
from polioflow.study.sources import TableSource

QUANTITIES = ("birth_rate", "death_rate", "ri_coverage", "sia_coverage", "ipv_coverage")
_ROLES = (*PLACE_ROLES, "year", *QUANTITIES, "quantity", "value")
_KEY = ["year", "district", "quantity"]
_DTYPES = {"year": "int64", "district": "str", "quantity": "str", "value": "float64"}


def read_rates(
    sources: Sequence[TableSource], districts: pd.DataFrame, aliases: TableSource | None
) -> Checked:
    """Columns year, district, quantity and value, each from the finest level that gives it."""
    journal = Journal()
    places = Places(districts, aliases, journal)
    frames = [_read_file(source, places, journal) for source in sources]
    if not frames:
        return Checked(pd.DataFrame(columns=list(_DTYPES)).astype(_DTYPES), journal.provenance())
    frame, clashing = narrowest(pd.concat(frames, ignore_index=True), _KEY, "value")
    problems = {
        f"{quantity} in {year}: "
        + listed(f"{c.value:g} ({c.file}, row {c.row})" for c in claims.itertuples())
        + " disagree": None
        for (year, _, quantity, _), claims in clashing.groupby([*_KEY, "breadth"])
    }
    if problems:
        raise InputError.listing(listed(clashing["file"].unique()), list(problems))
    frame = frame[list(_DTYPES)].astype(_DTYPES).sort_values(_KEY, ignore_index=True)
    return Checked(frame, journal.provenance())


def _read_file(source: TableSource, places: Places, journal: Journal) -> pd.DataFrame:
    table = read_table(source, _ROLES, journal)
    year_column = table.find("year")
    own_columns = {quantity: column for quantity in QUANTITIES if (column := table.find(quantity))}
    if year_column is None:
        across = {h: p.start.year for h, p in period_headers(table).items() if p.is_year}
        if not across:
            table.fail_for_lack_of("year")
        values = _labelled_values(table, list(across))
        values["year"] = values["column"].map(across)
    else:
        years = _years(table, year_column)
        if own_columns:
            parts = [_values(table, quantity, [column]) for quantity, column in own_columns.items()]
            values = pd.concat(parts)
        else:
            column = table.find("value") or table.fail(
                f"found no column for any of {listed(QUANTITIES)}; name one as in "
                f"`columns: {{birth_rate: HEADER}}`; {table.describe_headers()}"
            )
            values = _labelled_values(table, [column])
        values["year"] = values["row"].map(years)
    reached = PlaceColumns(table, places).districts_by_row()
    table.raise_problems()
    if values.empty:
        table.fail("holds no values")
    span = f"{values['year'].min()} to {values['year'].max()}"
    table.finish(f"{listed(values['quantity'].unique())} from {span}")
    return values.merge(reached, on="row").assign(file=table.label)


def _years(table: Table, column: str) -> pd.Series:
    periods = read_periods(table, table.text(column)).dropna()
    return periods.map(lambda period: period.start.year)


def _values(table: Table, quantity: str, columns: list[str]) -> pd.DataFrame:
    """Columns row, column, quantity and value, without the blanks."""
    if quantity.endswith("_rate"):
        wide = pd.DataFrame({column: read_rates_per_thousand(table, column) for column in columns})
    else:
        wide = read_shares(table, columns)
    long = wide.rename_axis(index="row", columns="column").stack().dropna()
    return long.rename("value").reset_index().assign(quantity=quantity)


def _quantity_named(text: str) -> str | None:
    return next((quantity for quantity in QUANTITIES if headers_for(quantity, [text])), None)


def _labelled_values(table: Table, columns: list[str]) -> pd.DataFrame:
    """Values whose quantity is named by the settings, by a column, or by the sheet."""
    first = table.headers[0]
    label_column = table.find("quantity")
    if label_column is None and any(map(_quantity_named, table.cells[first].unique())):
        label_column = first
    if table.source.quantity:
        table.require_one_value(label_column, "quantities")
        return _values(table, table.source.quantity, columns)
    labels = table.text(label_column).replace("", table.sheet or "")
    quantities = labels.map(_quantity_named)
    if quantities.isna().all():
        table.fail(
            f"does not say what its values are; set `quantity` to one of {listed(QUANTITIES)}"
        )
    if unknown := list(labels[quantities.isna()].unique()):
        table.note("warning", f"Rows for {listed(map(quoted, unknown))} were not used.")
    all_rows, parts = table.cells, []
    for quantity, rows in all_rows.groupby(quantities):
        table.cells = rows
        parts.append(_values(table, quantity, columns))
    table.cells = all_rows[quantities.notna()]
    return pd.concat(parts)
