from pathlib import Path

from polioflow.analysis.sweep import sweep_batch
from polioflow.study.analyses import Sensitivity
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    sweep_batch(
        Path(snakemake.input.blueprint),
        Sensitivity(**snakemake.params.job["settings"]),
        snakemake.wildcards.method,
        int(snakemake.wildcards.part),
        Path(snakemake.output[0]),
        *map(Path, snakemake.input.posterior),
    )
