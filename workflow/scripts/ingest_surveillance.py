from pathlib import Path

from polioflow.ingest.surveillance import ingest_surveillance
from polioflow.study.sources import TableSource
from polioflow.workflow.jobs import logged

job = snakemake.params.job
with logged(snakemake.log[0]):
    ingest_surveillance(
        [TableSource(**source) for source in job["sources"]],
        Path(snakemake.input.districts),
        job["aliases"] and TableSource(**job["aliases"]),
        Path(snakemake.output.yearly),
        Path(snakemake.output.series),
    )
