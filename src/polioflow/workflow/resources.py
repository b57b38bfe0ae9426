"""What a job is expected to use, from the size of its study, and what to request for it.

`benchmarks/resources.py` sets these figures against measured use.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from polioflow.ensemble.batches import replicates_in
from polioflow.errors import InputError
from polioflow.study.settings import StudySettings
from polioflow.study.study import Study

MEMORY_MARGIN = 1.5
# On a cluster, two Snakemake processes stand around each job and count towards its memory.
SNAKEMAKE_MEGABYTES = 400
# Nodes differ more in speed than in memory use, and shared file systems start Python slowly.
TIME_MARGIN = 3
START_UP_SECONDS = 60
COMPILATION_SECONDS = 60
# Above that of any country, for when only a rate table knows the real one.
_HIGHEST_BIRTH_RATE = 50


@dataclass(frozen=True)
class Size:
    """How large one job's share of a study is."""

    settings: StudySettings
    """With the changes of the job's scenario, if it has one."""
    districts: int
    people: float
    birth_rate: float
    runs: int
    """Those of the job's batch, else all of the study's."""

    @property
    def days(self) -> int:
        return (self.settings.time.stop - self.settings.time.start).days

    @property
    def district_days(self) -> int:
        return self.districts * self.days

    @property
    def rows(self) -> float:
        """In one run's table."""
        return self.district_days / self.settings.output.every_days

    @property
    def agents(self) -> float:
        """Everyone who ever lives, if none died: the dead keep their place but have no children."""
        return self.people * math.exp(min(self.birth_rate / 1000 * self.days / 365, 10))


Estimate = float | Callable[[Size], float]


def size_of(study: Study, wildcards: Mapping[str, Any]) -> Size | None:
    """None until the study's districts have been ingested."""
    # Imported late, so that parsing the Snakefile loads neither pandas nor pyarrow.
    from polioflow.storage import table_reader

    try:
        with table_reader(Path("results", study.name, "inputs", "districts.parquet")) as file:
            wanted = {"population", "birth_rate"}.intersection(file.schema_arrow.names)
            columns = file.read(sorted(wanted)).to_pydict()
    except InputError:
        return None
    plan = study.scenarios.get(wildcards.get("scenario", ""))
    settings = plan.settings if plan else study.settings
    birth_rate = settings.demography.birth_rate
    if birth_rate is None:
        listed = max(filter(None, columns.get("birth_rate", [])), default=0)
        birth_rate = _HIGHEST_BIRTH_RATE if settings.rates else listed
    if "batch" in wildcards:
        runs = len(replicates_in(wildcards["batch"]))
    else:
        runs = sum(each.settings.ensemble.replicates for each in study.scenarios.values())
    people = settings.demography.population or sum(columns["population"])
    return Size(settings, len(columns["population"]), people, birth_rate, runs)


def megabytes_to_request(expected: float, attempt: int) -> int:
    return math.ceil(expected * MEMORY_MARGIN + SNAKEMAKE_MEGABYTES) << (attempt - 1)


def minutes_to_request(expected_seconds: float, attempt: int) -> int:
    return math.ceil((expected_seconds + START_UP_SECONDS) * TIME_MARGIN / 60) << (attempt - 1)


def simulation_megabytes(size: Size) -> float:
    tables = (150 * size.district_days + 400 * size.rows) / 1e6
    if size.settings.ensemble.engine == "agents":
        return 500 + tables + 9 * size.agents / 1e6
    return 500 + tables


def simulation_seconds(size: Size) -> float:
    each = 3e-6 * size.district_days
    if size.settings.ensemble.engine == "agents":
        each += size.agents * (3e-8 + 1e-11 * size.days) + 1e-4 * size.days
    return COMPILATION_SECONDS + size.runs * each


def aggregation_megabytes(size: Size) -> float:
    return 250 + 800 * size.rows / 1e6


def aggregation_seconds(size: Size) -> float:
    return size.runs * (0.01 + 2e-6 * size.rows)
