"""Checks the studies' settings, and defines what the stages' rules share."""

import sys
from pathlib import Path

from polioflow.ensemble.batches import BATCH_PATTERN, plan_batches
from polioflow.study.loading import NAME_PATTERN
from polioflow.workflow.fingerprints import code, model_code
from polioflow.workflow.project import checked_studies

STUDIES, CHOSEN = checked_studies(config, sys.argv)


wildcard_constraints:
    study=NAME_PATTERN,
    scenario=NAME_PATTERN,
    batch=BATCH_PATTERN,


def each_study(*files, only=lambda study: True):
    """A stage's target: these files of every chosen study that has the stage."""
    return lambda _: [
        f"results/{name}/{file}" for name in CHOSEN if only(STUDIES[name]) for file in files
    ]


def settings_of(wildcards):
    return STUDIES[wildcards.study].settings


def plain(section):
    """Settings as plain data, which Snakemake can compare with the last run's."""
    if isinstance(section, list):
        return [plain(entry) for entry in section]
    return section.model_dump(mode="json") if section else None


def files_of(*sources):
    return [str(file) for source in sources if source for file in source.files()]


def posterior_of(wildcards):
    fitted = settings_of(wildcards).calibration
    return [f"results/{wildcards.study}/posterior.parquet"] if fitted else []


def ensemble_of(study, scenario):
    return STUDIES[study].scenarios[scenario].settings.ensemble


def run_files(study, scenario):
    folder = Path("results", study, "runs", scenario)
    batches = plan_batches(ensemble_of(study, scenario), folder)
    return [f"{folder.as_posix()}/{batch}.parquet" for batch in batches]
