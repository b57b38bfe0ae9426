from pathlib import Path

from polioflow.ingest.download import download
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    download(snakemake.params.url, snakemake.wildcards.sha256, Path(snakemake.output[0]))
