"""The place that each row of a table is about, from its district, province and country."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from polioflow.ingest.names import Places, whole_districts
from polioflow.ingest.place import ONLY_PROVINCE, Level, Place
from polioflow.ingest.prose import counted, listed, quoted
from polioflow.ingest.spelling import name_key
from polioflow.ingest.tables.table import CellError, Table

PLACE_ROLES = ("district", "province", "country", "place", "code")
# Tried in this order, and only on text that is no name as it stands.
_LIST_SEPARATORS = (r"[;\n]", r",", r"\|", r"\s(?:and|&)\s|[/+]")


class PlaceColumns:
    """Finds a table's place columns, matches their names, and records the matches."""

    def __init__(self, table: Table, places: Places) -> None:
        self.table, self.places = table, places
        self.district = table.find("district") or table.find("code")
        self.province = table.find("province")
        self._country = table.find("country")
        if self.district is None and "place" in table.source.columns:
            self.district = table.find("place")
        self.mixed = self.district is None and self.province is None
        """Whether the header leaves the level of its places open."""
        if self.mixed:
            self.district = table.find("place") or self._column_of_places()
        elif self.district is None and (column := self._column_of_places()):
            table.fail(
                f"column {quoted(column)} names places too; say which column to go by, with "
                f"`columns: {{district: {column}}}` or `columns: {{province: {self.province}}}`"
            )
        if self.district and self.district not in table.used:
            table.used.add(self.district)
            table.note("matched", f"Took the places from column {quoted(self.district)}.")
        self._matches: dict[str, Place] = {}

    @property
    def exist(self) -> bool:
        return bool(self.district or self.province)

    def _column_of_places(self) -> str | None:
        """A column of known places under an unknown header, lest they pass for the nation."""
        if "province" in self.table.source.columns:
            return None
        for column in self.table.unused():
            cells = self.table.cells[column].iloc[:200].unique()
            names = [re.split(r"[,;\n]", cell)[0] for cell in cells if cell]
            known = sum(bool(self.places.find(name, "district", "province")) for name in names)
            if known * 2 > len(names) and not all(name.isdigit() for name in names):
                return column
        return None

    def check_country(self) -> None:
        column = self._country
        for name in self.table.require_one_value(column, "countries"):
            if self.places.link.in_pakistan and not self.places.find(name, "national"):
                self.table.fail(
                    f"column {quoted(str(column))} says {quoted(name)}, but the study's districts "
                    "are in Pakistan"
                )

    def level_of(self, names: Iterable[str]) -> Level:
        """The level of most names, which decides for one such as Islamabad that has two."""
        find = self.places.find
        lead = sum(bool(find(name, "district")) - bool(find(name, "province")) for name in names)
        return "province" if lead < 0 else "district"

    def match(self, name: str, level: Level) -> Place:
        place = self._matches[name] = self.places.match(name, level)
        return place

    def check_province(self, place: Place, province_name: str) -> None:
        """A district under the wrong province may be another district of the same name."""
        has_provinces = set(self.places.province_of.values()) != {ONLY_PROVINCE}
        if place.level != "district" or not (has_provinces or self.places.link.in_pakistan):
            return
        province = self.places.match(province_name, "province")
        if province.level == "province" and not self.places.agree(place, province):
            raise CellError(f"is not the province of {place.name}, which is in {place.province}")

    def districts_by_row(self, several: bool = False) -> pd.DataFrame:
        """One row for each study district that a row applies to: row, district, breadth.

        Breadth is 0 for a district, 1 for a province and 2 for the nation, which a blank means.
        """
        table = self.table
        self.check_country()
        if not self.exist:
            table.note("read", "No column names a district or province, so rows apply to all.")
        names = table.text(self.district)
        level = self.level_of(names.unique()) if self.mixed else "district"
        provinces = table.text(self.province)
        general = (names == "") | ((names.str.lower() == "all") & (provinces != ""))

        def parse(text: str, level: Level) -> list[Place]:
            found = self._split(text, level, several) if text else [self.places.nation]
            for place in found:
                whole_districts(place)
            return found

        found = pd.concat(
            [
                table.parse(names[~general], lambda text: parse(text, level)),
                table.parse(provinces[general], lambda text: parse(text, "province")),
            ]
        ).dropna()
        for row in found.index.intersection(names.index[~general & (provinces != "")]):
            try:
                if len(found[row]) == 1:
                    self.check_province(found[row][0], provinces[row])
            except CellError as error:
                table.complain([row], self.province, f"{quoted(provinces[row])} {error}")
        breadth = {"district": 0, "province": 1, "national": 2}
        rows = [
            (row, district, breadth[place.level])
            for row, row_places in found.sort_index().items()
            for place in row_places
            for district in place.members
        ]
        outside = {p.name for row_places in found for p in row_places if not p.members}
        if outside:
            table.note("set_aside", f"Outside the study, and not used: {listed(sorted(outside))}.")
        self.note_matches()
        frame = pd.DataFrame(rows, columns=["row", "district", "breadth"])
        return frame.astype({"row": "int64", "district": "str", "breadth": "int64"})

    def _split(self, text: str, level: Level, several: bool) -> list[Place]:
        if several and not self.places.find(text, "district", "province", "national"):
            for separator in _LIST_SEPARATORS:
                if len(pieces := re.split(separator, text)) > 1:
                    found, causes = [], []
                    for piece in filter(None, map(str.strip, pieces)):
                        try:
                            found += self._split(piece, level, several)
                        except CellError as error:
                            causes.append(f"{quoted(piece)}, which {error}")
                    if causes or not found:
                        raise CellError(f"holds {'; and '.join(causes) or 'no name'}")
                    return found
        return [self.match(text, level)]

    def note_matches(self) -> None:
        if text := describe_matches(self._matches):
            self.table.note("matched", text)


def describe_matches(matches: Mapping[str, Place]) -> str | None:
    """A sentence on the names that needed more than a change of case or punctuation."""
    renamed = [
        f"{name} to {place.name}" + (" (a part of it)" if place.part else "")
        for name, place in sorted(matches.items())
        if place.level != "national" and name_key(name) != name_key(place.name)
    ]
    if not renamed:
        return None
    return f"Matched {counted(len(renamed), 'name')} through aliases: {listed(renamed, most=60)}."


def narrowest(frame: pd.DataFrame, key: list[str], value: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row for each key, from the narrowest place that gives it; and the rows that clash."""
    groups = frame.groupby([*key, "breadth"], dropna=False)[value]
    clashing = frame[groups.transform("nunique") > 1]
    return frame.sort_values(["breadth", value]).drop_duplicates(key), clashing
