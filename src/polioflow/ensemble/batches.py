"""Which replicates share a job and a file. A replicate's result does not depend on it."""

import re
from pathlib import Path

from polioflow.study.settings import Ensemble

BATCH_PATTERN = r"\d{5}-\d{5}"
# Runs in a job, from each replicate on. A few runs are spread over the cores; more share jobs,
# since starting one takes as long as a run.
_AGENT_RUNS_A_JOB = {0: 1, 10: 5, 50: 25}
_COHORT_RUNS_A_JOB = {0: 100}


def batch_name(replicates: range) -> str:
    return f"{replicates[0]:05d}-{replicates[-1]:05d}"


def replicates_in(batch: str) -> range:
    first, last = map(int, batch.split("-"))
    return range(first, last + 1)


def plan_batches(ensemble: Ensemble, folder: Path) -> list[str]:
    """Batches that cover the ensemble, made up of those already in `folder` where possible.

    So more replicates run only the new ones, and fewer run nothing. The last batch may then hold
    more than are wanted; aggregation leaves those out.
    """
    names = (file.stem for file in folder.glob("*.parquet"))
    stored = [replicates_in(name) for name in names if re.fullmatch(BATCH_PATTERN, name)]
    batches, first = [], 0
    while first < ensemble.replicates:
        limit = _end_of_job(ensemble, first)
        stops = [batch.stop for batch in stored if batch.start == first < batch.stop <= limit]
        stop = max(stops, default=min(limit, ensemble.replicates))
        batches.append(batch_name(range(first, stop)))
        first = stop
    return batches


def _end_of_job(ensemble: Ensemble, replicate: int) -> int:
    sizes = _AGENT_RUNS_A_JOB if ensemble.engine == "agents" else _COHORT_RUNS_A_JOB
    size = sizes[max(first for first in sizes if first <= replicate)]
    return (replicate // size + 1) * size
