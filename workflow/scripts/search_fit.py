from pathlib import Path

from polioflow.workflow.fits import fit_of
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    fit_of(snakemake).search(Path(snakemake.output[0]))
