"""Check the table that lists a study's districts."""

import re
from collections import defaultdict

import pandas as pd

from polioflow.ingest import limits
from polioflow.ingest.gazetteer import pakistan
from polioflow.ingest.journal import Journal
from polioflow.ingest.place import ONLY_PROVINCE
from polioflow.ingest.prose import counted, quoted
from polioflow.ingest.spelling import name_key, snake_case, total_scope
from polioflow.ingest.tables import numbers
from polioflow.ingest.tables.numbers import Quantity, not_given, read_numbers, require_values
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import Table
from polioflow.study.sources import TableSource

SHARES = ("ri_coverage", "sia_coverage", "ipv_coverage", "unreachable", "initial_immunity")
RATES = ("birth_rate", "death_rate")
SEEDS = ("initial_infections", "initial_exposed")
COORDINATES = {
    "lat": Quantity("a latitude in decimal degrees, from -90 to 90", -90, 90),
    "lon": Quantity("a longitude in decimal degrees, from -180 to 180", -180, 180),
    "x_km": Quantity("a distance in km"),
    "y_km": Quantity("a distance in km"),
}
_OPTIONAL = (*SHARES, *SEEDS, "importation", *RATES)
_ROLES = ("district", "place", "province", "population", "pcodes", *COORDINATES, *_OPTIONAL)
_POPULATION = Quantity("a whole number of people, 1 or more", 1, 1e10, whole=True, dash=0)


def read_district_table(
    source: TableSource, journal: Journal, has_boundaries: bool
) -> pd.DataFrame:
    """The districts, sorted by name. Coordinates may be NaN only if polygons can supply them."""
    table = read_table(source, _ROLES, journal)
    limits.check_limit(table.label, len(table.cells), limits.MOST_DISTRICTS, "districts")
    name_column = table.require("district", "place")
    province_column = table.find("province")
    population_column = table.require("population")
    frame = pd.DataFrame(
        {
            "district": table.text(name_column).str.replace(r"\s+", " ", regex=True),
            "province": _provinces(table, province_column),
            "population": read_numbers(table, population_column, _POPULATION),
        }
    )
    frame = _without_totals(table, frame, population_column)
    table.complain_where(frame["district"] == "", name_column, "the name is blank")
    unprintable = (frame["district"] + frame["province"]).str.contains(r"[\x00-\x1f\x7f]")
    table.complain_where(unprintable, None, "a name holds a control character")
    table.complain_where(frame["province"] == "", province_column, "the province is blank")
    require_values(table, population_column)
    _add_coordinates(table, frame, has_boundaries)
    _add_known_columns(table, frame)
    _add_other_columns(table, frame)
    frame = _without_repeats(table, frame)
    _check_distinct(table, frame)
    people = f"{frame['population'].sum():,.0f} people"
    table.finish(f"{counted(len(frame), 'district')} with {people}")
    whole = {name: "int64" for name in ("population", *SEEDS) if name in frame}
    return frame.astype(whole).sort_values("district", ignore_index=True)


def _provinces(table: Table, column: str | None) -> pd.Series:
    """Each province under one spelling: its commonest, whatever the order of the rows."""
    cells = table.text(column).str.replace(r"\s+", " ", regex=True)
    if (cells == "").all():
        return cells + ONLY_PROVINCE
    keys = cells.map(lambda name: getattr(pakistan().provinces.get(name_key(name)), "name", name))
    unified = cells.groupby(keys.map(name_key)).transform(lambda names: names.mode().iloc[0])
    for written, kept in sorted(set(zip(cells, unified, strict=True))):
        if written != kept:
            table.note("matched", f"Took the province {quoted(written)} to be {quoted(kept)}.")
    return unified


def _without_totals(table: Table, frame: pd.DataFrame, column: str) -> pd.DataFrame:
    labels = frame["district"].where(frame["district"] != "", frame["province"])
    scopes = {
        row: scope for row, text in labels.items() if (scope := total_scope(text)) is not None
    }
    parts = frame.drop(index=list(scopes))
    # A row named after its province or the country is a total only if it adds up as one.
    for row, name, province, people in parts.itertuples():
        national = name_key(name) in ("national", *pakistan().countries)
        if national or name_key(name) == name_key(province):
            others = parts.drop(index=row)
            others = others if national else others[others["province"] == province]
            if len(others) > 1 and others["population"].sum() == people:
                scopes[row] = "" if national else province
                parts = parts.drop(index=row)
            elif national and len(others):
                scopes[row] = ""
                parts = parts.drop(index=row)
    for row, scope in scopes.items():
        within = parts["province"].map(name_key) == name_key(scope or frame["province"][row])
        expected = parts["population"][within if within.any() else slice(None)]
        stated = frame["population"][row]
        if pd.notna(stated) and expected.notna().all() and stated != expected.sum():
            cause = f"the total is {stated:,.0f}, but its parts add up to {expected.sum():,.0f}"
            table.complain([row], column, cause)
    if scopes:
        table.note("set_aside", f"Checked {counted(len(scopes), 'total')} against the districts.")
    if parts.empty:
        table.fail("has totals but no districts")
    table.cells = table.cells.loc[parts.index]
    return parts.copy()


def _add_coordinates(table: Table, frame: pd.DataFrame, has_boundaries: bool) -> None:
    columns = {role: column for role in COORDINATES if (column := table.find(role))}
    columns = {
        role: column for role, column in columns.items() if not not_given(table, column).all()
    }
    in_km = bool(columns.keys() & {"x_km", "y_km"})
    if in_km and (has_boundaries or columns.keys() & {"lat", "lon"}):
        table.fail("x_km and y_km cannot be combined with lat and lon, or with boundaries")
    frame["lat"] = frame["lon"] = float("nan")
    pair = ("x_km", "y_km") if in_km else ("lat", "lon")
    if not columns:
        if len(frame) > 1 and not has_boundaries:
            cause = "the districts need lat and lon, or x_km and y_km, or `boundaries` in the study"
            table.complain([], None, f"{cause}; {table.describe_headers()}")
        return
    blanks = []
    for role in pair:
        column = columns.get(role) or table.fail_for_lack_of(role)
        frame[role] = read_numbers(table, column, COORDINATES[role])
        blanks.append(not_given(table, column) | numbers.says_none(table, column))
    lacking = blanks[0] ^ blanks[1] if has_boundaries else blanks[0] | blanks[1]
    table.complain_where(lacking, None, f"needs both {pair[0]} and {pair[1]}")


def _add_known_columns(table: Table, frame: pd.DataFrame) -> None:
    for role in _OPTIONAL:
        column = table.find(role)
        if column is None or not_given(table, column).all():
            continue
        if role in SHARES:
            frame[role] = numbers.read_shares(table, [column], dash=0)[column]
            require_values(table, column)
        elif role in RATES:
            frame[role] = numbers.read_rates_per_thousand(table, column)
            missing = not_given(table, column) | numbers.says_none(table, column)
            table.complain_where(missing, column, "no value is given")
        else:
            quantity = numbers.COUNT if role in SEEDS else numbers.WEIGHT
            frame[role] = read_numbers(table, column, quantity).fillna(0)
            if not_given(table, column).any():
                table.note("repaired", f"Read blanks in column {quoted(column)} as 0.")
    seeded = frame.filter(SEEDS).sum(axis=1)
    table.complain_where(seeded > frame["population"], None, "more are infected than live there")
    if column := table.find("pcodes"):
        codes = table.text(column).mask(not_given(table, column), "")
        frame["pcodes"] = codes.map(lambda text: " ".join(re.findall(r"[^\s,;|]+", text)))


def _add_other_columns(table: Table, frame: pd.DataFrame) -> None:
    table.warn_of_misspelt(table.unused())
    for column in table.unused():
        name = snake_case(column)
        if not name or name in (*frame, *COORDINATES, *_OPTIONAL, "geometry"):
            continue
        if re.fullmatch(r"(column|unnamed)_\d+", name):
            continue
        numeric = numbers.share_of_numbers(table.text(column))
        if numeric == 1:
            frame[name] = read_numbers(table, column, numbers.ANY_NUMBER)
        elif not not_given(table, column).all():
            frame[name] = table.text(column)
            if numeric > 0.5:
                table.note("warning", f"Column {quoted(column)} has text among its numbers.")


def _without_repeats(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    repeated = frame.duplicated()
    for name in frame["district"][repeated]:
        table.note("warning", f"{name} is listed twice with the same figures, and counts once.")
    return frame[~repeated]


def _check_distinct(table: Table, frame: pd.DataFrame) -> None:
    named = frame[frame["district"] != ""]
    for _, names in named["district"].groupby(named["district"].map(name_key)):
        if len(names) > 1:
            cause = (
                f"{quoted(names.iloc[0])} is listed more than once; give each district its own name"
            )
            table.complain(names.index, None, cause)
    pair = ["x_km", "y_km"] if "x_km" in frame else ["lat", "lon"]
    points = named.drop_duplicates("district").dropna(subset=pair)
    for _, same in points[points.duplicated(pair, keep=False)].groupby(pair):
        table.complain(same.index, None, "these districts lie at one point, with no distance apart")
    rows_with: dict[str, set[int]] = defaultdict(set)
    for row, codes in frame.get("pcodes", {}).items():
        for code in codes.upper().split():
            rows_with[code].add(row)
    for code, rows in rows_with.items():
        if len(rows) > 1:
            table.complain(rows, None, f"the code {code} belongs to more than one district")
