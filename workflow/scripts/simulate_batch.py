from pathlib import Path

from polioflow.ensemble.batches import replicates_in
from polioflow.ensemble.simulate import simulate_batch
from polioflow.workflow.jobs import logged

job = snakemake.params.job
with logged(snakemake.log[0]):
    simulate_batch(
        Path(snakemake.input.blueprint),
        job["ensemble"],
        replicates_in(snakemake.wildcards.batch),
        job["every_days"],
        Path(snakemake.output[0]),
        *map(Path, snakemake.input.posterior),
    )
