"""A coupling matrix between districts."""

import pandas as pd

from polioflow.ingest.journal import Checked, Journal
from polioflow.ingest.names import Places, whole_districts
from polioflow.ingest.place import Place
from polioflow.ingest.place_columns import describe_matches
from polioflow.ingest.prose import counted, listed
from polioflow.ingest.spelling import total_scope
from polioflow.ingest.tables.numbers import Quantity, read_numbers, require_values, share_of_numbers
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.roles import is_remark
from polioflow.ingest.tables.table import CellError, Table
from polioflow.study.sources import TableSource

_COUPLING = Quantity("a share from 0 to 1", 0, 1, dash=0, percent=True)
_ROUNDING = 1e-9
_OUTSIDE = ""


def read_matrix(
    source: TableSource, districts: pd.DataFrame, aliases: TableSource | None
) -> Checked:
    """A square frame in the districts' order: rows are `from`, and columns `to`."""
    journal = Journal()
    names = list(districts["district"])
    table = read_table(source, ("from", "to", "weight"), journal)
    matcher = _Matcher(Places(districts, aliases, journal))
    is_long = table.find("from") and table.find("to")
    links = _long(table, matcher) if is_long else _square(table, matcher, names)
    if (links["weight"].isna() & (links["from"] != links["to"])).any():
        table.note("repaired", "Read cells without a value as 0.")
    links = links.dropna()
    links = links[(links["from"] != _OUTSIDE) & (links["to"] != _OUTSIDE)]
    _check(table, links.drop_duplicates(["from", "to", "weight"]))
    if outside := sorted({place.name for place in matcher.found.values() if not place.members}):
        table.note("set_aside", f"Outside the study, and not used: {listed(outside)}.")
    if text := describe_matches(matcher.found):
        table.note("matched", text)
    table.finish(f"{counted((links['weight'] > 0).sum(), 'link')} between districts")
    square = links.drop_duplicates(["from", "to"]).pivot(
        index="from", columns="to", values="weight"
    )
    square = square.reindex(index=names, columns=names).fillna(0).astype("float64")
    return Checked(square.rename_axis(index=None, columns=None), journal.provenance())


class _Matcher:
    def __init__(self, places: Places) -> None:
        self.places = places
        self.found: dict[str, Place] = {}

    def __call__(self, name: str) -> str:
        place = self.found[name] = self.places.match(name)
        members = whole_districts(place)
        if members and not place.is_study_district:
            raise CellError("is not a single district")
        return members[0] if members else _OUTSIDE


def _long(table: Table, matcher: _Matcher) -> pd.DataFrame:
    ends = {end: table.parse(table.text(table.require(end)), matcher) for end in ("from", "to")}
    column = table.require("weight")
    require_values(table, column)
    weights = read_numbers(table, column, _COUPLING)
    return pd.DataFrame({**ends, "weight": weights, "row": table.cells.index})


def _square(table: Table, matcher: _Matcher, names: list[str]) -> pd.DataFrame:
    headers = table.headers[:1] + [h for h in table.headers[1:] if not is_remark(h)]
    label_column = next((h for h in headers if not share_of_numbers(table.cells[h])), headers[0])
    headers.remove(label_column)
    table.drop(table.text(label_column).map(lambda label: total_scope(label) == "").astype(bool))
    origins = table.parse(table.text(label_column), matcher)
    destinations = {}
    for header in headers:
        try:
            if total_scope(header) != "":
                destinations[header] = matcher(header)
        except CellError as error:
            table.complain([], header, f"the header {error}")
    for side, present in (("row", set(origins)), ("column", set(destinations.values()))):
        if missing := [name for name in names if name not in present]:
            table.complain([], None, f"the matrix has no {side} for {listed(missing)}")
    if not destinations:
        table.fail(
            f"is neither square nor has columns from, to and weight; {table.describe_headers()}"
        )
    links = [
        pd.DataFrame({"from": origins, "to": to, "weight": read_numbers(table, header, _COUPLING)})
        for header, to in destinations.items()
    ]
    return pd.concat(links).rename_axis("row").reset_index()


def _check(table: Table, links: pd.DataFrame) -> None:
    for link in links[(links["from"] == links["to"]) & (links["weight"] > 0)].itertuples():
        table.complain([link.row], None, f"the weight from {link.to} to itself must be 0")
    clashing = links[links.duplicated(["from", "to"], keep=False)]
    for (origin, destination), rows in clashing.groupby(["from", "to"])["row"]:
        table.complain(rows, None, f"different weights are given from {origin} to {destination}")
    for origin, own in links[links["from"] != links["to"]].groupby("from"):
        if (total := own["weight"].sum()) > 1 + _ROUNDING:
            table.complain(
                own["row"], None, f"the weights from {origin} add up to {total:.10g}, more than 1"
            )
