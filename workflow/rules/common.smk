# Checks the studies' settings, and defines what the stages' rules share.
# `snakemake --lint` wants no `def` in a file of rules, so a stage's own go in functions/<stage>.smk.

import atexit
from pathlib import Path

from snakemake.common.tbdstring import TBDString

from polioflow.ensemble.batches import BATCH_PATTERN, plan_batches
from polioflow.errors import InputError
from polioflow.study.loading import NAME_PATTERN
from polioflow.workflow import resources as usage
from polioflow.workflow.fingerprints import code, contents, model_code
from polioflow.workflow.locks import claim_run
from polioflow.workflow.project import ending_with_message, make_python_safe_for_shells, shipped
from polioflow.workflow.studies import Studies, chosen_studies

STUDIES = Studies()
CHOSEN = chosen_studies(config)
CONDA_ENVIRONMENT = shipped("environment.yml")


wildcard_constraints:
    study=NAME_PATTERN,
    scenario=NAME_PATTERN,
    batch=BATCH_PATTERN,


def each_study(*files, only=lambda study: True):
    """A stage's target: these files of every chosen study that has the stage."""
    return lambda _: [
        f"results/{name}/{file}" for name in CHOSEN if only(STUDIES[name]) for file in files
    ]


def needs(megabytes, seconds):
    """A rule's resources: `**needs(megabytes=300, seconds=lambda size: size.runs / 10)`.

    Give the use that you expect, as a number or a function of the job's `usage.Size`. The request
    adds a margin, and doubles on each retry.
    """

    def resource(to_request, expected):
        def evaluate(wildcards, attempt):
            if not callable(expected):
                return to_request(expected, attempt)
            size = usage.size_of(STUDIES[wildcards.study], dict(wildcards.items()))
            # Snakemake asks again once the job's inputs exist.
            return to_request(expected(size), attempt) if size else TBDString()

        return evaluate

    return {
        "mem_mb": resource(usage.megabytes_to_request, megabytes),
        "runtime": resource(usage.minutes_to_request, seconds),
    }


def refuse_without(study, key):
    """Ends the run with one message, which Snakemake would otherwise wrap in a traceback."""
    with ending_with_message():
        raise InputError(f"{study.file}: {key}: missing; what was asked for needs it")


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


def district_files(wildcards):
    settings = settings_of(wildcards)
    return files_of(settings.districts, settings.boundaries, settings.aliases)


def surveillance_files(wildcards):
    settings = settings_of(wildcards)
    return files_of(*settings.surveillance, settings.aliases)


def model_files(wildcards):
    return [str(file) for file in STUDIES[wildcards.study].model_files(wildcards.scenario)]


def component_files(wildcards):
    return [each.path for each in ensemble_of(wildcards.study, wildcards.scenario).components]


def url_of(wildcards, output):
    """Snakemake does not track params that take `output`, so a new address fetches nothing anew."""
    sources = (STUDIES[name].settings.boundaries for name in [*STUDIES, *CHOSEN])
    return next(source.url for source in sources if source and files_of(source) == list(output))


def run_files(study, scenario):
    folder = Path("results", study, "runs", scenario)
    batches = plan_batches(ensemble_of(study, scenario), folder)
    return [f"{folder.as_posix()}/{batch}.parquet" for batch in batches]


def name_reports(folder):
    """After Snakemake's last line. `onsuccess` comes before it, and not at all if nothing ran."""
    if workflow.scheduler and not workflow.dryrun and not list(workflow.dag.needrun_jobs()):
        for file in sorted(file for job in workflow.dag.jobs for file in job.output):
            if Path(file).name == "report.html":
                print(f"Report: {folder / file}")


make_python_safe_for_shells()
if workflow.is_main_process:
    claim_run()
    atexit.register(name_reports, Path.cwd())
