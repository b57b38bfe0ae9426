from pathlib import Path

from polioflow.calibrate.validation import score_forecasts
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    score_forecasts(
        [Path(file) for file in snakemake.input.years],
        Path(snakemake.input.districts),
        Path(snakemake.input.surveillance),
        Path(snakemake.output.forecasts),
        Path(snakemake.output.scores),
        snakemake.params.job["digest"],
    )
