"""Match place names to a study's districts and provinces. A near miss is never applied."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.gazetteer_link import GazetteerLink
from polioflow.ingest.journal import Journal
from polioflow.ingest.place import Level, Place
from polioflow.ingest.prose import quoted
from polioflow.ingest.spelling import closest, name_key, place_keys
from polioflow.ingest.tables.reader import read_table
from polioflow.ingest.tables.table import CellError, Table
from polioflow.study.sources import TableSource

OUTSIDE = "outside"
LEVELS: tuple[Level, ...] = ("district", "province", "national")
# A column of the wrong thing can hold thousands of unknown names, of which few are shown.
_MOST_SUGGESTIONS = 500
_NATION_WORDS = {"national", "nation", "nationwide", "countrywide", "all"}


class Places:
    """The places of one study, found by the user's aliases, its own names, then the gazetteer.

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
        roles = ("alias", "name", "province")
        alias_table = read_table(aliases, roles, journal or Journal()) if aliases else None
        self.link = GazetteerLink(self.province_of, _alias_pairs(alias_table))
        self.nation = Place("national", members=tuple(self.province_of))
        self.study_districts = [
            Place("district", province, name, (name,), divided=self.link.is_divided(name))
            for name, province in self.province_of.items()
        ]
        self.study_provinces = [
            Place("province", province, members=tuple(names))
            for province, names in districts.groupby("province")["district"]
        ]
        self._suggestions_made = 0
        self._aliases: dict[str, Place] = {}
        self._known: dict[tuple[Level, str], Place] = {
            (place.level, name_key(place.name)): place
            for place in (*self.study_districts, *self.study_provinces)
        }
        if "pcodes" in districts:
            self._add_codes(districts["pcodes"].fillna(""))
        if alias_table:
            self._add_aliases(alias_table)
        if not self.link.in_pakistan:
            for name, province in (outside or {}).items():
                if self.find(name, "district") is None:
                    self._add_outside(name, province)

    def districts_in(self, name: str) -> list[str]:
        """The study's districts that a district's or province's name stands for."""
        try:
            members = whole_districts(self.match(name))
            if not members:
                raise CellError("is a known place, but outside the study")
        except CellError as error:
            raise InputError(f"{quoted(name)} {error}") from None
        return list(members)

    def find(self, name: str, *levels: Level) -> Place | None:
        """The place of that name at the first of the levels that has one."""
        found = (self._find_key(key, level) for key in place_keys(name) for level in levels)
        return next(filter(None, found), None)

    def match(self, name: str, level: Level = "district") -> Place:
        """The place of that name, at `level` if it could be at several."""
        place = self.find(name, level, *LEVELS)
        if place is None:
            raise CellError(
                f"is not a known place{self._suggestion(name, level)}; correct it, or add it to "
                "the alias table"
            )
        # Peshawar must not be set aside because the study spells it Peshawer.
        presumed_outside = not place.members and place not in self._known.values()
        unrecognised = self.link.unrecognised if presumed_outside else []
        if unrecognised and (near := closest(place.name, unrecognised, least_score=80)):
            raise CellError(
                f"is not in the study, which has {quoted(near[0])}; say in the alias table that "
                f"it means that district, or `{OUTSIDE}`"
            )
        return place

    def whole(self, place: Place) -> Place:
        """The place itself, whatever part of it or alias was named."""
        if place.level == "province" and place.part:
            place = self.find(place.name, "province") or place
        return replace(place, part=None, alias=None, divided=False)

    def is_modelled(self, place: Place) -> bool:
        """Whether the place lies wholly inside the study."""
        if place.level == "district" or not place.members:
            return bool(place.members)
        has_part_outside = any(
            not other.members and (place.level == "national" or other.province == place.province)
            for other in self._known.values()
        )
        return not has_part_outside and self.link.holds_all_of(place)

    def agree(self, district: Place, province: Place) -> bool:
        """Whether a district may be listed under a province."""
        return (
            district.province is None
            or district.name in province.members
            or self.link.same_province(district, province)
        )

    def _find_key(self, key: str, level: Level) -> Place | None:
        if (alias := self._aliases.get(key)) and alias.level == level:
            return alias
        if level == "national":
            is_nation = key in _NATION_WORDS or key in self.link.gazetteer.countries
            return self.nation if is_nation else None
        in_gazetteer = self.link.district if level == "district" else self.link.province
        return self._known.get((level, key)) or in_gazetteer(key)

    def _suggestion(self, name: str, level: Level) -> str:
        self._suggestions_made += 1
        if self._suggestions_made > _MOST_SUGGESTIONS:
            return ""
        spellings = [*self.link.gazetteer.spellings, *(p.name for p in self._known.values())]
        near = (self.find(spelling, level, *LEVELS) for spelling in closest(name, spellings))
        names = dict.fromkeys(quoted(place.part or place.name) for place in near if place)
        return f" (did you mean {' or '.join(names)}?)" if names else ""

    def _add_codes(self, pcodes: pd.Series) -> None:
        for place, codes in zip(self.study_districts, pcodes.str.split(), strict=True):
            for code in codes:
                # The gazetteer's reading stands where it agrees, since it knows parts by name.
                known = self.find(code, "district")
                if known is None or known.district != place.district:
                    coded = replace(place, part=code) if len(codes) > 1 else place
                    self._known.setdefault(("district", name_key(code)), coded)

    def _add_outside(self, name: str | None, province_name: str | None) -> None:
        province = self.find(province_name, "province") if province_name else None
        if province_name and not province:
            province = Place("province", province_name)
            self._known["province", name_key(province_name)] = province
        if name:
            place = Place("district", province.province if province else None, name)
            self._known["district", name_key(name)] = place

    def _add_aliases(self, table: Table) -> None:
        provinces = table.text(table.find("province"))
        own_keys = set(map(name_key, self.province_of))
        meanings: dict[str, str] = {}
        for row, (alias, name) in zip(table.cells.index, _alias_pairs(table), strict=True):
            key, meaning = name_key(alias), name_key(name)
            if not alias or not name:
                table.complain([row], None, f"needs both an alias and a name, or `{OUTSIDE}`")
            elif meanings.setdefault(key, meaning) != meaning:
                table.complain([row], None, f"{quoted(alias)} already has another meaning")
            elif key == meaning:
                continue
            elif key in own_keys:
                table.complain([row], None, f"{quoted(alias)} is itself a district of the study")
            elif meaning == OUTSIDE:
                is_province = key == name_key(provinces[row])
                self._add_outside(None if is_province else alias, provinces[row])
            elif place := self.find(name, *LEVELS):
                self._aliases[key] = replace(place, alias=key)
            else:
                hint = self._suggestion(name, "district")
                table.complain([row], None, f"{quoted(name)} is not a known place{hint}")
        table.finish("other names for places")


def whole_districts(place: Place) -> tuple[str, ...]:
    """The place's districts, for a figure that cannot be added up from pieces."""
    if place.level == "district" and place.part and place.members:
        raise CellError(f"is only a part of {place.name}; name the whole district, or add an alias")
    return place.members


def _alias_pairs(table: Table | None) -> list[tuple[str, str]]:
    if table is None:
        return []
    aliases, names = table.text(table.require("alias")), table.text(table.require("name"))
    return list(zip(aliases, names, strict=True))
