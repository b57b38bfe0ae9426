"""Where a study's districts lie in the gazetteer, and so what the gazetteer's places are to it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from polioflow.ingest.gazetteer import Entry, Gazetteer, pakistan
from polioflow.ingest.place import ONLY_PROVINCE, Place
from polioflow.ingest.spelling import name_key, place_keys


class GazetteerLink:
    """For a study that is not in Pakistan, the gazetteer is an empty one."""

    def __init__(self, province_of: Mapping[str, str], aliases: Iterable[tuple[str, str]]) -> None:
        self._province_of = province_of
        self._other_names: dict[str, list[str]] = defaultdict(list)
        for alias, name in aliases:
            self._other_names[name_key(name)].append(alias)
        full = pakistan()
        districts = self._entries(province_of, full.districts, full.provinces, full.countries)
        provinces = self._entries(sorted(set(province_of.values())), full.provinces)
        # One Hyderabad is no sign of Pakistan if it lies in Telangana.
        signs = [name for name in districts if province_of[name] in (ONLY_PROVINCE, *provinces)]
        self.in_pakistan = len(districts if len(districts) > 2 else signs) * 2 > len(province_of)
        if not self.in_pakistan:
            districts, provinces = {}, {}
        self.gazetteer = full if self.in_pakistan else Gazetteer()
        self.unrecognised = [n for n in province_of if self.in_pakistan and n not in districts]
        self._entry_of = districts
        self._district_at = {entry: name for name, entry in districts.items()}
        self._province_at = {entry: name for name, entry in provinces.items()}

    def _entries(self, names: Iterable[str], *indexes: dict[str, Entry]) -> dict[str, Entry]:
        entries: dict[str, Entry] = {}
        for name in names:
            # An alias that the gazetteer knows also says which place an unusual name is.
            for spellings in ([name], self._other_names[name_key(name)]):
                for index in indexes:
                    found = {entry for text in spellings if (entry := _lookup(index, text))}
                    if len(found) == 1:
                        entries.setdefault(name, found.pop())
        return entries

    def synonyms(self) -> list[tuple[str, str]]:
        """Pairs of the study's districts that are one place under two names."""
        pairs = ((name, self._district_at[entry]) for name, entry in self._entry_of.items())
        return [(name, other) for name, other in pairs if name != other]

    def is_divided(self, district: str) -> bool:
        return district in self._entry_of and bool(self._entry_of[district].divisions)

    def holds_all_of(self, place: Place) -> bool:
        """Whether the study has every district that the gazetteer gives a province or nation."""
        if place.level == "national":
            return all(map(self._covers, self.gazetteer.countries.values()))
        entry = _lookup(self.gazetteer.provinces, place.name)
        return entry is None or self._covers(entry)

    def same_province(self, one: Place, other: Place) -> bool:
        """FATA and KP count as one province."""
        ours, theirs = (_lookup(self.gazetteer.provinces, p.province or "") for p in (one, other))
        if ours and theirs:
            return ours.province is theirs.province
        return one.province == other.province

    def district(self, key: str) -> Place | None:
        entry = self.gazetteer.districts.get(key)
        if entry is None:
            return None
        for above in entry.lineage():
            if name := self._district_at.get(above):
                return _piece(entry, above, self._province_of[name], name, (name,))
        province = self._province_name(entry)
        # A town's district is not recorded, so it may lie in any of those of its city.
        area = entry.parent if entry.level == "part" and entry.parent else entry
        if area.divisions and (members := self._members(area)):
            return _piece(entry, area, province, area.name, members)
        # Outside the study, pieces go by their whole, so that no case counts under both.
        whole = entry
        while whole.parent and whole.parent.level == "district" and not self._members(whole.parent):
            whole = whole.parent
        return _piece(entry, whole, province, whole.name, ())

    def province(self, key: str) -> Place | None:
        entry = self.gazetteer.provinces.get(key)
        if entry is None:
            return None
        if name := self._province_at.get(entry):
            members = tuple(d for d, province in self._province_of.items() if province == name)
            return Place("province", name, members=members)
        part = entry.name if entry.level == "region" else None
        return Place("province", self._province_name(entry), None, self._members(entry), part)

    def _members(self, entry: Entry) -> tuple[str, ...]:
        return tuple(name for name, own in self._entry_of.items() if entry in own.lineage())

    def _covers(self, entry: Entry) -> bool:
        if any(above in self._district_at for above in entry.lineage()):
            return True
        return bool(entry.divisions) and all(map(self._covers, entry.divisions))

    def _province_name(self, entry: Entry) -> str | None:
        """In the study's spelling, if it has the province."""
        named = (self._province_at.get(above) for above in entry.lineage())
        return next(filter(None, named), entry.province.name if entry.province else None)


def _piece(
    entry: Entry, whole: Entry, province: str | None, name: str, members: tuple[str, ...]
) -> Place:
    part = None if entry is whole else entry.name
    return Place("district", province, name, members, part, divided=bool(whole.divisions))


def _lookup(index: dict[str, Entry], name: str) -> Entry | None:
    return next((index[key] for key in place_keys(name) if key in index), None)
