from pathlib import Path

from polioflow.ingest.districts import ingest_districts
from polioflow.study.sources import BoundarySource, TableSource
from polioflow.workflow.jobs import logged

job = snakemake.params.job
with logged(snakemake.log[0]):
    ingest_districts(
        TableSource(**job["districts"]),
        job["boundaries"] and BoundarySource(**job["boundaries"]),
        job["aliases"] and TableSource(**job["aliases"]),
        Path(snakemake.output.districts),
        Path(snakemake.output.outline),
    )
