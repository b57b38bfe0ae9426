# Needs the districts and the tables that the settings name. Makes scenarios/<name>.parquet.


rule scenarios:
    input:
        lambda _: [
            f"results/{name}/scenarios/{scenario}.parquet"
            for name in CHOSEN
            for scenario in STUDIES[name].scenarios
        ],


rule build_scenario:
    input:
        model_files,
        districts="results/{study}/inputs/districts.parquet",
        risk=lambda w: (
            [f"results/{w.study}/risk.parquet"]
            if STUDIES[w.study].needs_risk_ranking(w.scenario)
            else []
        ),
    output:
        "results/{study}/scenarios/{scenario}.parquet",
    log:
        "results/{study}/logs/build_scenario/{scenario}.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=500, seconds=20),
    params:
        job=lambda w: {
            "recipe": STUDIES[w.study].recipe(w.scenario),
            "files": contents(model_files(w)),
            "code": code("ingest", "scenario"),
        },
    script:
        "../scripts/build_scenario.py"
