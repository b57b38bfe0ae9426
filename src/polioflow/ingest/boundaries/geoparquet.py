"""GeoParquet that carries the same stamp as every other result file."""

import io
from pathlib import Path

import geopandas as gpd
import pyarrow.parquet as pq

from polioflow import storage


def write(frame: gpd.GeoDataFrame, path: Path, provenance: storage.Provenance) -> None:
    # geopandas builds the GeoParquet metadata only on its way to a file.
    buffer = io.BytesIO()
    frame.to_parquet(buffer, index=False, compression=None)
    storage.write_table(pq.ParquetFile(buffer).read(), path, provenance)
