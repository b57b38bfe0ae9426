from pathlib import Path

from polioflow.workflow.fits import fit_of
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    fit_of(snakemake).forecast(
        Path(snakemake.input.posterior),
        snakemake.params.job["replicates"],
        Path(snakemake.output[0]),
    )
