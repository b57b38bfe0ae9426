# Needs a study's totals, or its case series. Makes the tables in results/<study>/analysis/ for
# the comparison of strategies, outbreak measures, growth and care load. Nothing here simulates.

from polioflow.errors import InputError

ANALYSIS_TABLES = {
    "comparison": ["strategies", "strategies_over_time"],
    "outbreak": ["outbreak", "outbreak_curves"],
    "growth": ["growth", "growth_series"],
    "care": ["care", "care_alerts", "care_daily"],
    "sensitivity": ["sensitivity", "sensitivity_points"],
}


def analysis_settings(study, analysis):
    """Empty if the study does not ask for it. Those of `care` are by scenario."""
    if analysis != "care":
        return getattr(study.settings, analysis)
    plans = study.scenarios.values()
    return {plan.name: plain(plan.settings.care) for plan in plans if plan.settings.care}


def asked_for(wildcards, analysis):
    study = STUDIES[wildcards.study]
    if not (settings := analysis_settings(study, analysis)):
        raise InputError(f"{study.file}: {analysis}: missing; the file asked for needs it")
    return settings


def analysis_target(analysis):
    files = (f"analysis/{table}.parquet" for table in ANALYSIS_TABLES[analysis])
    return each_study(*files, only=lambda study: analysis_settings(study, analysis))


def analysis_tables(wildcards):
    """Those of every analysis that a study asks for."""
    return [
        f"results/{wildcards.study}/analysis/{table}.parquet"
        for analysis, tables in ANALYSIS_TABLES.items()
        if analysis_settings(STUDIES[wildcards.study], analysis)
        for table in tables
    ]


def analysis_code(*modules):
    shared = "results", "grids", "totals", "intervals"
    return code(*(f"analysis/{module}.py" for module in (*shared, *modules)))


def analysis_megabytes(size):
    return 400 + 150 * size.runs * size.days / 1e6


def analysis_seconds(size):
    return 5 + size.runs / 100


rule compare:
    input:
        analysis_target("comparison"),


rule outbreak:
    input:
        analysis_target("outbreak"),


rule growth:
    input:
        analysis_target("growth"),


rule care:
    input:
        analysis_target("care"),


rule compare_strategies:
    input:
        "results/{study}/totals.parquet",
    output:
        summary="results/{study}/analysis/strategies.parquet",
        over_time="results/{study}/analysis/strategies_over_time.parquet",
    log:
        "results/{study}/logs/compare_strategies.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(analysis_megabytes, analysis_seconds),
    params:
        job=lambda w: {
            "settings": plain(asked_for(w, "comparison")),
            "code": analysis_code("strategies", "elimination"),
        },
    script:
        "../scripts/compare_strategies.py"


rule measure_outbreaks:
    input:
        "results/{study}/totals.parquet",
    output:
        measures="results/{study}/analysis/outbreak.parquet",
        curves="results/{study}/analysis/outbreak_curves.parquet",
    log:
        "results/{study}/logs/measure_outbreaks.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(analysis_megabytes, analysis_seconds),
    params:
        job=lambda w: {
            "settings": plain(asked_for(w, "outbreak")),
            "code": analysis_code("outbreak"),
        },
    script:
        "../scripts/measure_outbreaks.py"


rule estimate_growth:
    input:
        cases="results/{study}/inputs/case_series.parquet",
        districts="results/{study}/inputs/districts.parquet",
    output:
        estimates="results/{study}/analysis/growth.parquet",
        series="results/{study}/analysis/growth_series.parquet",
    log:
        "results/{study}/logs/estimate_growth.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=500, seconds=20),
    params:
        job=lambda w: {
            "settings": plain(asked_for(w, "growth")),
            "recipe": STUDIES[w.study].recipe(),
            "code": analysis_code("growth", "generation") + code("scenario/stages.py"),
        },
    script:
        "../scripts/estimate_growth.py"


rule find_care_load:
    input:
        "results/{study}/totals.parquet",
    output:
        summary="results/{study}/analysis/care.parquet",
        alerts="results/{study}/analysis/care_alerts.parquet",
        daily="results/{study}/analysis/care_daily.parquet",
    log:
        "results/{study}/logs/find_care_load.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(analysis_megabytes, analysis_seconds),
    params:
        job=lambda w: {
            "settings": asked_for(w, "care"),
            "code": analysis_code("care"),
        },
    script:
        "../scripts/find_care_load.py"
