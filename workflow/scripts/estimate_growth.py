from pathlib import Path

from polioflow.analysis.growth import write_growth
from polioflow.study.analyses import Growth
from polioflow.study.model import ModelSettings
from polioflow.workflow.jobs import logged

job = snakemake.params.job
with logged(snakemake.log[0]):
    write_growth(
        Path(snakemake.input.cases),
        Path(snakemake.input.districts),
        Growth(**job["settings"]),
        ModelSettings(**job["recipe"]["base"]),
        job["recipe"]["file"],
        Path(snakemake.output.estimates),
        Path(snakemake.output.series),
    )
