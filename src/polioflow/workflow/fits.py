"""From a calibration rule's job to the fit that it is part of."""

from pathlib import Path
from typing import Any

from polioflow.calibrate.jobs import Fit


def fit_of(job: Any) -> Fit:
    """`job` is the `snakemake` object of a rule's script."""
    year = job.wildcards.get("fit", "all").removeprefix("before")
    return Fit(
        Path(job.input.blueprint),
        Path(job.input.surveillance),
        Path(job.input.case_series),
        job.params.job["settings"],
        before=None if year == "all" else int(year),
    )
