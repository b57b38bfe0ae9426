from pathlib import Path

from polioflow.workflow.fits import fit_of
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    fit_of(snakemake).sample(
        Path(snakemake.input.search),
        int(snakemake.wildcards.chain),
        [Path(file) for file in snakemake.input.get("earlier", [])],
        Path(snakemake.output[0]),
    )
