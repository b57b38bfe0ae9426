from pathlib import Path

from polioflow.analysis.outbreak import write_outbreaks
from polioflow.study.analyses import Outbreak
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    write_outbreaks(
        Path(snakemake.input[0]),
        Outbreak(**snakemake.params.job["settings"]),
        Path(snakemake.output.measures),
        Path(snakemake.output.curves),
    )
