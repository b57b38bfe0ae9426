"""Match place names to a study's districts and provinces. A near miss is never applied."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.gazetteer import Entry, Gazetteer, pakistan
from polioflow.ingest.journal import Journal, listed, quoted
from polioflow.ingest.spelling import FOOTNOTE_MARK, closest, name_key
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import CellError, Table
from polioflow.study.sources import TableSource

Level = Literal["district", "province", "national"]

ONLY_PROVINCE = "All"
OUTSIDE = "outside"
_NATION_WORDS = {"national", "nation", "nationwide", "countrywide", "all"}
_TITLES = re.compile(
    r"^(district|distt?\.?) (of )?|[ ,(]+((tribal )?district|distt?\.?|agency|province)\)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Place:
    """What a name stands for."""

    level: Level
    province: str | None = None
    district: str | None = None
    members: tuple[str, ...] = ()
    """The study's districts that it holds or lies in. A place outside the study has none."""
    part: str | None = None
    """Set if the name is only a piece of the place: Karachi East of Karachi, FATA of KP."""
    alias: str | None = None
    """Set if the user's alias table made the match."""
    divided: bool = False
    """Whether the place's parts make up all of it, so that a figure for it includes theirs."""

    @property
    def name(self) -> str:
        return self.district or self.province or "the nation"


class Places:
    """The places of one study. The gazetteer joins in only if the study lies in Pakistan.

    `outside` gives the province, if known, of further districts that are not in the study.
    """

    def __init__(
        self,
        districts: pd.DataFrame,
        aliases: TableSource | None = None,
        journal: Journal | None = None,
        outside: Mapping[str, str | None] | None = None,
    ) -> None:
        self.province_of: dict[str, str] = dict(
            zip(districts["district"], districts["province"], strict=True)
        )
        self.nation = Place("national", members=tuple(self.province_of))
        self._known: dict[Level, dict[str, Place]] = {"district": {}, "province": {}}
        self._aliases: dict[str, Place] = {}
        for name, province in self.province_of.items():
            self._known["district"][name_key(name)] = Place("district", province, name, (name,))
        for province, names in districts.groupby("province")["district"]:
            self._known["province"][name_key(province)] = Place(
                "province", province, members=tuple(names)
            )
        self.study_districts = list(self._known["district"].values())
        self.study_provinces = list(self._known["province"].values())

        alias_table = aliases and read_table(
            aliases, ("alias", "name", "province"), journal or Journal()
        )
        self._bind_gazetteer(_alias_pairs(alias_table) if alias_table else [])
        for place, codes in zip(self.study_districts, districts.get("pcodes", ()), strict=False):
            for code in (codes := codes.split() if isinstance(codes, str) else []):
                coded = replace(place, part=code) if len(codes) > 1 else place
                if not self.find(code, "district") or len(codes) == 1:
                    self._known["district"].setdefault(name_key(code), coded)
        if alias_table:
            self._add_aliases(alias_table)
        if not self.in_pakistan:
            for name, province in (outside or {}).items():
                if self.find(name, "district") is None:
                    self._add_outside(name, province)

    def districts_in(self, name: str) -> list[str]:
        """The study's districts that a district's or province's name stands for."""
        try:
            members = self.whole_districts(self.match(name))
            if not members:
                raise CellError("is a known place, but outside the study")
        except CellError as error:
            raise InputError(f"{quoted(name)} {error}") from None
        return list(members)

    @staticmethod
    def whole_districts(place: Place) -> tuple[str, ...]:
        """The place's districts, for a figure that cannot be added up from pieces."""
        if place.part and place.members == (place.district,):
            raise CellError(
                f"is only a part of {place.district}; name the whole district, or add an alias"
            )
        return place.members

    def match(self, name: str, level: Level = "district") -> Place:
        """The place of that name, at `level` if it could be at several."""
        if place := self.find(name, level) or self.find(name, "district", "province", "national"):
            return place
        spellings = {text: entry.name for text, entry in self._gazetteer.spellings.items()}
        spellings |= {p.name: p.name for known in self._known.values() for p in known.values()}
        near = [self.find(text, level, "district", "province") for text in closest(name, spellings)]
        names = dict.fromkeys(quoted(place.name) for place in near if place)
        hint = f" (did you mean {' or '.join(names)}?)" if names else ""
        raise CellError(f"is not a known place{hint}; correct it, or add it to the alias table")

    def find(self, name: str, *levels: Level) -> Place | None:
        keys = _keys(name)
        for key in keys:
            for level in levels:
                if place := self._find_key(key, level):
                    return place
        return None

    def is_modelled(self, place: Place) -> bool:
        """Whether the place lies wholly inside the study."""
        if place.level == "district" or not place.members:
            return bool(place.members)
        strays = [
            other
            for known in self._known.values()
            for other in known.values()
            if not other.members and (place.level == "national" or other.province == place.province)
        ]
        if place.level == "national":
            return not strays and all(map(self._covers, self._gazetteer.countries.values()))
        entry = _lookup(self._gazetteer.provinces, place.name)
        return not strays and (entry is None or self._covers(entry))

    def same_province(self, one: Place, other: Place) -> bool:
        """Whether two places share a province. FATA and KP count as one."""
        ours, theirs = (
            _lookup(self._gazetteer.provinces, place.province or "") for place in (one, other)
        )
        if ours and theirs:
            return ours.province is theirs.province
        return one.province == other.province

    def agree(self, district: Place, province: Place) -> bool:
        """Whether a district may be listed under a province."""
        unplaced = district.province is None
        return (
            unplaced or district.name in province.members or self.same_province(district, province)
        )

    def _find_key(self, key: str, level: Level) -> Place | None:
        alias = self._aliases.get(key)
        if alias and alias.level == level:
            return alias
        if level == "national":
            return self.nation if key in _NATION_WORDS or key in self._gazetteer.countries else None
        if place := self._known[level].get(key):
            entry = self._entry_of.get(place.district or "")
            return replace(place, divided=True) if entry and entry.divisions else place
        if level == "district":
            entry = self._gazetteer.districts.get(key)
            return entry and self._district_place(entry)
        entry = self._gazetteer.provinces.get(key)
        return entry and self._province_place(entry)

    def _bind_gazetteer(self, alias_pairs: Iterable[tuple[str, str]]) -> None:
        gazetteer = pakistan()
        spellings: dict[str, list[str]] = defaultdict(list)
        for alias, name in alias_pairs:
            spellings[name_key(name)].append(alias)

        def entry_for(name: str, *indexes: dict[str, Entry]) -> Entry | None:
            # An alias that the gazetteer knows also says which place an unusual name is.
            for texts in ([name], spellings[name_key(name)]):
                for index in indexes:
                    found = {_lookup(index, text) for text in texts} - {None}
                    if len(found) == 1:
                        return found.pop()
            return None

        indexes = gazetteer.districts, gazetteer.provinces, gazetteer.countries
        entries = {name: entry for name in self.province_of if (entry := entry_for(name, *indexes))}
        provinces = {
            entry: name
            for name in sorted(set(self.province_of.values()))
            if (entry := entry_for(name, gazetteer.provinces))
        }
        # Hyderabad in Telangana is no sign of Pakistan, and neither is Amritsar in Punjab.
        placed = [
            name
            for name in entries
            if self.province_of[name] in (ONLY_PROVINCE, *provinces.values())
        ]
        self.in_pakistan = len(placed) * 2 > len(self.province_of) or (
            len(entries) >= 3 and len(entries) * 2 > len(self.province_of)
        )
        self._gazetteer = gazetteer if self.in_pakistan else Gazetteer()
        self._entry_of = entries if self.in_pakistan else {}
        self._district_at = {entry: name for name, entry in self._entry_of.items()}
        self._province_at = provinces if self.in_pakistan else {}

    def _members(self, entry: Entry) -> tuple[str, ...]:
        return tuple(name for name, own in self._entry_of.items() if entry in own.lineage())

    def _covers(self, entry: Entry) -> bool:
        if any(above in self._district_at for above in entry.lineage()):
            return True
        return bool(entry.divisions) and all(map(self._covers, entry.divisions))

    def _province_name(self, entry: Entry) -> str | None:
        named = (self._province_at.get(above) for above in entry.lineage())
        return next(filter(None, named), entry.province and entry.province.name)

    def _district_place(self, entry: Entry) -> Place:
        for above in entry.lineage():
            if name := self._district_at.get(above):
                part = None if above is entry else entry.name
                divided = bool(above.divisions)
                return Place("district", self.province_of[name], name, (name,), part, None, divided)
        province = self._province_name(entry)
        # A town's district is not recorded, so it may lie in any of those of its city.
        area = entry.parent if entry.level == "part" and entry.parent else entry
        if area.divisions and (members := self._members(area)):
            if area is not entry:
                raise CellError(
                    f"lies in {area.name}, which the study divides into {listed(members)}; "
                    "say in the alias table which of them holds it"
                )
            return Place("district", province, entry.name, members)
        whole = entry
        while whole.parent and whole.parent.level == "district" and not self._members(whole.parent):
            whole = whole.parent
        part = None if whole is entry else entry.name
        return Place("district", province, whole.name, (), part, None, bool(whole.divisions))

    def _province_place(self, entry: Entry) -> Place:
        if name := self._province_at.get(entry):
            return self._known["province"][name_key(name)]
        part = entry.name if entry.level == "region" else None
        return Place("province", self._province_name(entry), None, self._members(entry), part)

    def _add_outside(self, name: str, province_name: str | None) -> None:
        province = self.find(province_name, "province") if province_name else None
        if province_name and not province:
            province = Place("province", province_name)
            self._known["province"][name_key(province_name)] = province
        if name:
            place = Place("district", province and province.province, name)
            self._known["district"][name_key(name)] = place

    def _add_aliases(self, table: Table) -> None:
        provinces = table.text(table.find("province"))
        meanings: dict[str, str] = {}
        for row, (alias, name) in zip(table.cells.index, _alias_pairs(table), strict=True):
            key = name_key(alias)
            own = [p for p in self.study_districts if name_key(p.name) == key]
            if not alias or not name:
                table.complain([row], None, f"needs both an alias and a name, or `{OUTSIDE}`")
            elif meanings.setdefault(key, name_key(name)) != name_key(name):
                table.complain([row], None, f"{quoted(alias)} already has another meaning")
            elif own:
                if key != name_key(name):
                    table.complain(
                        [row], None, f"{quoted(alias)} is itself a district of the study"
                    )
            elif name_key(name) == OUTSIDE:
                is_province = key == name_key(provinces[row])
                self._add_outside("" if is_province else alias, provinces[row] or None)
            else:
                try:
                    self._aliases[key] = replace(self.match(name), alias=key)
                except CellError as error:
                    table.complain([row], None, f"{quoted(name)} {str(error).partition(';')[0]}")
        table.finish("other names for places")


def _alias_pairs(table: Table) -> list[tuple[str, str]]:
    aliases, names = table.text(table.require("alias")), table.text(table.require("name"))
    return list(zip(aliases, names, strict=True))


def _keys(name: str) -> list[str]:
    """The name's key, and then its key without a footnote mark or a word such as `Agency`."""
    name = name[:300]
    bare = _TITLES.sub("", FOOTNOTE_MARK.sub("", " ".join(name.split())))
    return list(dict.fromkeys([name_key(name), name_key(bare)]))


def _lookup(index: dict[str, Entry], name: str) -> Entry | None:
    return next((index[key] for key in _keys(name) if key in index), None)
