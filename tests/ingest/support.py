"""Short ways to write synthetic inputs and to read them. All figures in these tests are made up."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import pandas as pd
import pytest

from polioflow import storage
from polioflow.errors import InputError
from polioflow.ingest.districts import ingest_districts, read_districts
from polioflow.ingest.surveillance import ingest_surveillance
from polioflow.study.sources import BoundarySource, TableSource

RESOURCES = Path(__file__).parents[2] / "resources"
PAKISTAN13 = TableSource(path=str(RESOURCES / "pakistan13/districts.csv"))
PAKISTAN = TableSource(
    path=str(RESOURCES / "pakistan/districts.csv"), columns={"population": "population_2017"}
)
DISTRICTS, OUTLINE = Path("districts.parquet"), Path("outline.parquet")
ABROAD = "district,province,population,x_km,y_km\nAsh,North,10,0,0\nBirch,North,20,1,0\nCedar,South,30,2,0"  # noqa: E501


def table(content, name="table.csv", **settings):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return TableSource(path=name, **settings)


def _source(given, name):
    return table(given, name) if isinstance(given, str | bytes) else given


def study(districts=PAKISTAN13, boundaries=None, aliases=None):
    """Ingest a district table, given as text or as a source."""
    boundaries = boundaries and BoundarySource.model_validate(boundaries)
    aliases = _source(aliases, "aliases.csv")
    ingest_districts(_source(districts, "districts.csv"), boundaries, aliases, DISTRICTS, OUTLINE)
    return read_districts(DISTRICTS)


def shapes():
    return gpd.read_parquet(DISTRICTS).set_index("district").geometry


class Cases(NamedTuple):
    yearly: pd.DataFrame
    series: pd.DataFrame

    def at(self, level, zeros=False):
        """{(place, year): cases} at one level."""
        rows = self.yearly[(self.yearly["level"] == level) & (zeros | (self.yearly["cases"] > 0))]
        places = rows["district"].fillna(rows["province"]).fillna("nation")
        return dict(zip(zip(places, rows["year"], strict=True), rows["cases"], strict=True))

    def periods(self):
        """(start, days, cases) of the series' rows that have cases."""
        rows = self.series[self.series["cases"] > 0]
        return [(f"{row.start:%Y-%m-%d}", row.days, row.cases) for row in rows.itertuples()]


@cache
def _pakistan13_file():
    study()
    return DISTRICTS.read_bytes()


def cases(*files, aliases=None):
    """Ingest case tables for the study ingested last, or else for the 13 districts."""
    if not DISTRICTS.exists():
        DISTRICTS.write_bytes(_pakistan13_file())
    sources = [_source(file, f"cases{number}.csv") for number, file in enumerate(files, 1)]
    yearly, series = Path("yearly.parquet"), Path("series.parquet")
    ingest_surveillance(sources, DISTRICTS, _source(aliases, "aliases.csv"), yearly, series)
    return Cases(storage.read_table(yearly), storage.read_table(series))


def notes(result, kind):
    """The notes of one kind, from a result file or a checked table, as one text."""
    is_file = isinstance(result, str | Path)
    provenance = storage.read_provenance(Path(result)) if is_file else result.provenance
    return "\n".join(note["text"] for note in provenance["notes"] if note["kind"] == kind)


def refusal(read, *arguments, **settings):
    with pytest.raises(InputError) as caught:
        read(*arguments, **settings)
    return str(caught.value)
