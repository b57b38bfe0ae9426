# Needs a scenario, and the posterior if the study is fitted. Makes sweeps/<method>/*.parquet, and
# from them analysis/sensitivity.parquet and analysis/sensitivity_points.parquet.


def sweep_megabytes(size):
    return 600 + 150 * size.district_days / 1e6


def sweep_seconds(size):
    settings = size.settings.sensitivity
    points = max(count / settings.jobs(method) for method, count in settings.points.items())
    each = 0.02 + 3e-6 * size.district_days * settings.replicates
    return usage.COMPILATION_SECONDS + points * each


def swept_scenario(wildcards):
    name = asked_for(wildcards, "sensitivity").scenario_among(STUDIES[wildcards.study].scenarios)
    return f"results/{wildcards.study}/scenarios/{name}.parquet"


def sweep_files(wildcards):
    settings = asked_for(wildcards, "sensitivity")
    return [
        f"results/{wildcards.study}/sweeps/{method}/{part}.parquet"
        for method in settings.points
        for part in range(settings.jobs(method))
    ]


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
