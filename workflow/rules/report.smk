# Needs a study's Parquet tables. Makes summary.json, figures/, tables/ and the report.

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


report: "../report/workflow.rst"


rule figures:
    input:
        each_study("figures"),


rule report:
    input:
        each_study("report.html"),


rule summarise:
    input:
        report_tables,
    output:
        report(
            "results/{study}/summary.json",
            caption="../report/summary.rst",
            category="{study}",
            subcategory="Report",
        ),
    log:
        "results/{study}/logs/summarise.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(report_megabytes, report_seconds),
    params:
        job=lambda w: {
            "years": plain(settings_of(w).report)["years"],
            "code": code("analysis", "ingest/case_totals.py"),
        },
    script:
        "../scripts/summarise.py"


rule draw_figures:
    input:
        tables=report_tables,
        summary="results/{study}/summary.json",
    output:
        report(
            directory("results/{study}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
            subcategory="Figures",
        ),
    log:
        "results/{study}/logs/draw_figures.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(report_megabytes, report_seconds),
    params:
        job=lambda w: {
            **report_look(w),
            "code": code(
                "analysis",
                "report/figures",
                "report/contents.py",
                "report/context.py",
                "report/wording.py",
                packages=("matplotlib",),
            ),
        },
    script:
        "../scripts/draw_figures.py"


rule write_report:
    input:
        tables=report_tables,
        summary="results/{study}/summary.json",
        figures="results/{study}/figures",
    output:
        html=report(
            "results/{study}/report.html",
            caption="../report/page.rst",
            category="{study}",
            subcategory="Report",
        ),
        markdown="results/{study}/report.md",
        tables=directory("results/{study}/tables"),
    log:
        "results/{study}/logs/write_report.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(report_megabytes, report_seconds),
    params:
        job=lambda w: {
            **report_look(w),
            "title": settings_of(w).title,
            "description": settings_of(w).description,
            "code": code("analysis", "report"),
        },
    script:
        "../scripts/write_report.py"
