# Needs a study's totals, or its case series. Makes the tables in results/<study>/analysis/ for
# the comparison of strategies, outbreak measures, growth and care load. Nothing here simulates.


include: "functions/analysis.smk"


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
