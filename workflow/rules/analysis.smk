# Needs a study's totals, or its case series. Makes the tables in results/<study>/analysis/ for
# the comparison of strategies, outbreak measures, growth and care load. Nothing here simulates.

from polioflow.errors import InputError


def care_of(study):
    plans = study.scenarios.values()
    return {plan.name: plain(plan.settings.care) for plan in plans if plan.settings.care}


def asked_for(wildcards, analysis):
    study = STUDIES[wildcards.study]
    settings = care_of(study) if analysis == "care" else getattr(study.settings, analysis)
    if not settings:
        raise InputError(f"{study.file}: {analysis}: missing; the file asked for needs it")
    return settings


def analysis_code(*modules):
    return code(*(f"analysis/{module}.py" for module in ("totals", "intervals", *modules)))


def analysis_megabytes(size):
    return 300 + 100 * size.runs * size.days / 1e6


def analysis_seconds(size):
    return 5 + size.runs / 100


rule compare:
    input:
        each_study("analysis/strategies.parquet", only=lambda study: study.settings.comparison),


rule outbreak:
    input:
        each_study("analysis/outbreak.parquet", only=lambda study: study.settings.outbreak),


rule growth:
    input:
        each_study("analysis/growth.parquet", only=lambda study: study.settings.growth),


rule care:
    input:
        each_study("analysis/care.parquet", only=care_of),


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
