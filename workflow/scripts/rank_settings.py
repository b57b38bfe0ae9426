from pathlib import Path

from polioflow.analysis.sensitivity import write_sensitivity
from polioflow.study.analyses import Sensitivity
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    write_sensitivity(
        [Path(file) for file in snakemake.input],
        Sensitivity(**snakemake.params.job["settings"]),
        Path(snakemake.output.indices),
        Path(snakemake.output.points),
    )
