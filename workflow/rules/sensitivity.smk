# Needs a scenario, and the posterior if the study is fitted. Makes sweeps/<method>/*.parquet, and
# from them analysis/sensitivity.parquet and analysis/sensitivity_points.parquet.


include: "functions/sensitivity.smk"


rule sensitivity:
    input:
        analysis_target("sensitivity"),


rule sweep_batch:
    input:
        blueprint=swept_scenario,
        posterior=posterior_of,
    output:
        "results/{study}/sweeps/{method}/{part}.parquet",
    log:
        "results/{study}/logs/sweep/{method}/{part}.log",
    wildcard_constraints:
        method="grid|morris|sobol",
        part=r"\d+",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(sweep_megabytes, sweep_seconds),
    params:
        job=lambda w: {
            "settings": asked_for(w, "sensitivity").for_method(w.method),
            "code": model_code()
            + code("analysis/sweep.py", "analysis/designs.py", packages=("SALib", "scipy")),
        },
    script:
        "../scripts/sweep_batch.py"


rule rank_settings:
    input:
        sweep_files,
    output:
        indices="results/{study}/analysis/sensitivity.parquet",
        points="results/{study}/analysis/sensitivity_points.parquet",
    log:
        "results/{study}/logs/rank_settings.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=500, seconds=30),
    params:
        job=lambda w: {
            "settings": plain(asked_for(w, "sensitivity")),
            "code": analysis_code("sensitivity", "designs"),
        },
    script:
        "../scripts/rank_settings.py"
