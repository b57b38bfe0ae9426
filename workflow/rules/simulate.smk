# Needs a scenario, and the posterior if the study is fitted. Makes runs/<scenario>/*.parquet.


rule simulate:
    input:
        lambda _: [
            file
            for name in CHOSEN
            for scenario in STUDIES[name].scenarios
            for file in run_files(name, scenario)
        ],


rule simulate_batch:
    input:
        component_files,
        blueprint="results/{study}/scenarios/{scenario}.parquet",
        posterior=posterior_of,
    output:
        "results/{study}/runs/{scenario}/{batch}.parquet",
    log:
        "results/{study}/logs/simulate/{scenario}/{batch}.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(usage.simulation_megabytes, usage.simulation_seconds),
    params:
        job=lambda w: {
            "ensemble": ensemble_of(w.study, w.scenario).model_dump(
                mode="json", exclude={"replicates"}
            ),
            "every_days": settings_of(w).output.every_days,
            "files": contents(component_files(w)),
            "code": model_code(),
        },
    script:
        "../scripts/simulate_batch.py"
