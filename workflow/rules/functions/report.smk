# What the rules of report.smk share.

# The tables that the report reads, each with the studies that have it.
REPORT_TABLES = {
    "inputs/districts.parquet": lambda settings: True,
    "inputs/outline.parquet": lambda settings: True,
    "annual.parquet": lambda settings: True,
    "totals.parquet": lambda settings: True,
    "series.parquet": lambda settings: True,
    "inputs/surveillance.parquet": lambda settings: settings.surveillance,
    "posterior.parquet": lambda settings: settings.calibration,
    "parameters.parquet": lambda settings: settings.calibration,
    "risk.parquet": lambda settings: settings.calibration
    and settings.calibration.resolution == "year",
}


def report_tables(wildcards):
    settings = settings_of(wildcards)
    return (
        [
            f"results/{wildcards.study}/{name}"
            for name, has in REPORT_TABLES.items()
            if has(settings)
        ]
        + analysis_tables(wildcards)
        + validation_tables(wildcards)
    )


def report_look(wildcards):
    """All that figures and sections take from the study's file, and not from its tables."""
    study = STUDIES[wildcards.study]
    return {
        "options": plain(study.settings.report),
        "scenario_titles": {name: plan.title for name, plan in study.scenarios.items()},
    }


def report_megabytes(size):
    """One scenario's tables are in memory at a time."""
    rows_of_a_run = size.rows / size.districts + size.district_days / 365
    return 500 + (250 * size.settings.ensemble.replicates * rows_of_a_run + 400 * size.rows) / 1e6


def report_seconds(size):
    return 30 + size.runs * (0.02 + 1e-5 * size.rows / size.districts)
