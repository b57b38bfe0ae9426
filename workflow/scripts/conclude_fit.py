from pathlib import Path

from polioflow.workflow.fits import fit_of
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    fit_of(snakemake).conclude(
        Path(snakemake.input.search),
        [Path(file) for file in snakemake.input.get("stages", [])],
        Path(snakemake.output.posterior),
        Path(snakemake.output.parameters),
    )
