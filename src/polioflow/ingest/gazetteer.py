"""Pakistan's places as a tree, with their other spellings. Sources: resources/README.md."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from polioflow.ingest.spelling import name_key


@dataclass(eq=False)
class Entry:
    name: str
    level: str
    """country, province, region (FATA), district, or part (a town, or a recent split-off)."""
    parent: "Entry | None"
    children: list["Entry"] = field(default_factory=list, repr=False)

    def lineage(self) -> Iterator["Entry"]:
        """This place, and then each place that contains it."""
        entry: Entry | None = self
        while entry:
            yield entry
            entry = entry.parent

    @property
    def province(self) -> "Entry | None":
        return next((entry for entry in self.lineage() if entry.level == "province"), None)

    @property
    def divisions(self) -> list["Entry"]:
        """The places that together make up this one."""
        return [child for child in self.children if child.level != "part"]


@dataclass
class Gazetteer:
    """Entries by the key of each spelling. `Islamabad` is both a district and a province."""

    districts: dict[str, Entry] = field(default_factory=dict)
    provinces: dict[str, Entry] = field(default_factory=dict)
    countries: dict[str, Entry] = field(default_factory=dict)
    spellings: list[str] = field(default_factory=list)


@cache
def pakistan() -> Gazetteer:
    gazetteer = Gazetteer()
    indexes = {
        "country": gazetteer.countries,
        "province": gazetteer.provinces,
        "region": gazetteer.provinces,
    }
    entries: dict[str, Entry] = {}
    text = files(__package__).joinpath("data/pakistan_places.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        parent = entries[row["within"]] if row["within"] else None
        entry = entries[row["name"]] = Entry(row["name"], row["level"], parent)
        if parent:
            parent.children.append(entry)
        for spelling in filter(None, [entry.name, row["pcode"], *row["aliases"].split("|")]):
            indexes.get(entry.level, gazetteer.districts)[name_key(spelling)] = entry
            if spelling != row["pcode"]:
                gazetteer.spellings.append(spelling)
    return gazetteer
