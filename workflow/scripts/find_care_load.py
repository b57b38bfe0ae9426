from pathlib import Path

from polioflow.analysis.care import write_care_load
from polioflow.study.analyses import Care
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    write_care_load(
        Path(snakemake.input[0]),
        {name: Care(**care) for name, care in snakemake.params.job["settings"].items()},
        Path(snakemake.output.summary),
        Path(snakemake.output.alerts),
        Path(snakemake.output.daily),
    )
