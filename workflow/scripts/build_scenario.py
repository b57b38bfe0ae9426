from pathlib import Path

from polioflow.scenario.prepare import write_blueprint
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    write_blueprint(
        snakemake.params.job["recipe"],
        Path(snakemake.input.districts),
        Path(snakemake.output[0]),
        *map(Path, snakemake.input.get("risk", [])),
    )
