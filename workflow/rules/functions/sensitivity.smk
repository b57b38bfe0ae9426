# What the rules of sensitivity.smk share.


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
