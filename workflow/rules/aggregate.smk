# Needs every run of a study. Makes its daily, annual, totals and series tables.


rule aggregate:
    input:
        each_study("annual.parquet"),


rule aggregate_runs:
    input:
        runs=lambda w: [
            file for name in STUDIES[w.study].scenarios for file in run_files(w.study, name)
        ],
        districts="results/{study}/inputs/districts.parquet",
    output:
        daily="results/{study}/daily.parquet",
        annual="results/{study}/annual.parquet",
        totals="results/{study}/totals.parquet",
        series="results/{study}/series.parquet",
    log:
        "results/{study}/logs/aggregate.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(usage.aggregation_megabytes, usage.aggregation_seconds),
    params:
        job=lambda w: {
            "replicates": [
                [name, ensemble_of(w.study, name).replicates]
                for name in STUDIES[w.study].scenarios
            ],
            "code": code("analysis/aggregate.py"),
        },
    script:
        "../scripts/aggregate_runs.py"
