"""A study's districts: from the user's table and boundaries to GeoParquet, and back."""

from pathlib import Path

import pandas as pd

from polioflow import storage
from polioflow.errors import InputError
from polioflow.ingest.district_table import read_district_table
from polioflow.ingest.journal import Journal
from polioflow.ingest.names import Places
from polioflow.ingest.prose import listed
from polioflow.study.sources import BoundarySource, TableSource

# In the provenance of the districts file: the province of each district drawn but not modelled.
OUTSIDE_KEY = "outside"


def ingest_districts(
    table: TableSource,
    boundaries: BoundarySource | None,
    aliases: TableSource | None,
    districts_out: Path,
    outline_out: Path,
) -> None:
    """Write the modelled districts, and the outline of the polygons that are only drawn."""
    # Imported here, so that jobs which only call `read_districts` never load geopandas.
    from polioflow.ingest.boundaries import geoparquet, join, polygons

    journal = Journal()
    districts = read_district_table(table, journal, has_boundaries=boundaries is not None)
    places = Places(districts, aliases, journal)
    if twins := places.link.synonyms():
        problems = [f"{one} and {other} are the same district" for one, other in twins]
        raise InputError.listing(table.path, problems)
    if unrecognised := places.link.unrecognised:
        journal.note(
            table.path,
            "warning",
            f"Not among Pakistan's known districts: {listed(unrecognised)}. Other files "
            "must spell them the same way, or reach them through the alias table.",
        )
    if boundaries is None:
        mapped = join.as_points(districts)
    else:
        shapes = polygons.read_polygons(boundaries, journal)
        mapped = join.with_polygons(districts, shapes, places, boundaries.local_path, journal)
    provenance = journal.provenance()
    geoparquet.write(mapped.districts, districts_out, {**provenance, OUTSIDE_KEY: mapped.outside})
    geoparquet.write(mapped.outline, outline_out, provenance)


def read_districts(path: Path) -> pd.DataFrame:
    """The districts file without its geometry."""
    with storage.table_reader(path) as file:
        columns = [name for name in file.schema_arrow.names if name != "geometry"]
    return storage.read_table(path, columns)
