from pathlib import Path

from polioflow.analysis.strategies import write_strategies
from polioflow.study.analyses import Comparison
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    write_strategies(
        Path(snakemake.input[0]),
        Comparison(**snakemake.params.job["settings"]),
        Path(snakemake.output.summary),
        Path(snakemake.output.over_time),
    )
