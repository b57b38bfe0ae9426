# Needs the districts and the reported cases. Makes posterior.parquet and risk.parquet, and for the
# target `validate` forecasts.parquet. A fit's own files are in fit/all/, and those of the fit behind
# a year's forecast in fit/before<year>/.

from polioflow.workflow.validation import fit_code, is_current, validation_digest

FIT_INPUTS = {
    "blueprint": "results/{study}/fit/blueprint.parquet",
    "surveillance": "results/{study}/inputs/surveillance.parquet",
    "case_series": "results/{study}/inputs/case_series.parquet",
}


wildcard_constraints:
    fit=r"all|before\d{4}",
    chain=r"\d+",
    stage=r"\d+",


def calibration_of(wildcards):
    return settings_of(wildcards).calibration


def fit_job(wildcards):
    return {
        "settings": calibration_of(wildcards).of_the_fit(),
        "code": fit_code(),
    }


def forecast_job(wildcards):
    return {**fit_job(wildcards), "replicates": calibration_of(wildcards).forecast_replicates}


def stage_files(wildcards, chains, stages):
    folder = f"results/{wildcards.study}/fit/{wildcards.get('fit', 'all')}"
    return [f"{folder}/chain{chain}-stage{stage}.parquet" for chain in chains for stage in stages]


def kept_stages(wildcards):
    calibration = calibration_of(wildcards)
    chains = calibration.sampler.chains if calibration.method == "posterior" else 0
    return stage_files(wildcards, range(chains), range(1, calibration.sampler.stages))


def is_validated(study):
    return study.settings.calibration and study.settings.calibration.validation


def validation_tables(wildcards):
    """For the report: the forecasts' scores, if they are asked for now or are up to date."""
    study, scores = STUDIES[wildcards.study], f"results/{wildcards.study}/forecast_scores.parquet"
    wanted = is_validated(study) and ("validate" in sys.argv or is_current(Path(scores), study))
    return [scores] if wanted else []


def validated_reports(_):
    if not any(is_validated(STUDIES[name]) for name in CHOSEN):
        sys.exit(f"Error: {', '.join(CHOSEN)}: calibration.validation: no years to validate")
    return each_study("forecasts.parquet", "report.html", only=is_validated)(_)


def fit_needs(runs):
    """The resources of a job that runs the model `runs(calibration, parameters)` times."""

    def seconds(size):
        calibration = size.settings.calibration
        # An entry with * stands for several parameters.
        parameters = sum(10 if "*" in path else 1 for path in calibration.parameters)
        each = 0.005 + 3e-7 * size.district_days / calibration.step_days
        return usage.COMPILATION_SECONDS + each * runs(calibration, parameters)

    return needs(lambda size: 550 + 150 * size.district_days / 1e6, seconds)


rule calibrate:
    input:
        each_study(
            "posterior.parquet", "risk.parquet", only=lambda study: study.settings.calibration
        ),


rule validate:
    input:
        validated_reports,


use rule build_scenario as build_fit_blueprint with:
    input:
        lambda w: [str(file) for file in STUDIES[w.study].model_files()],
        districts="results/{study}/inputs/districts.parquet",
    output:
        FIT_INPUTS["blueprint"],
    log:
        "results/{study}/logs/fit/blueprint.log",
    localrule: True
    params:
        job=lambda w: {
            "recipe": STUDIES[w.study].recipe(),
            "files": contents(STUDIES[w.study].model_files()),
            "code": code("ingest", "scenario"),
        },


rule search_fit:
    input:
        **FIT_INPUTS,
    output:
        "results/{study}/fit/{fit}/search.parquet",
    log:
        "results/{study}/logs/fit/{fit}/search.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **fit_needs(lambda _, parameters: parameters * (200 + parameters)),
    params:
        job=fit_job,
    script:
        "../scripts/search_fit.py"


rule sample_stage:
    input:
        **FIT_INPUTS,
        search="results/{study}/fit/{fit}/search.parquet",
        earlier=lambda w: stage_files(w, [w.chain], range(int(w.stage))),
    output:
        "results/{study}/fit/{fit}/chain{chain}-stage{stage}.parquet",
    log:
        "results/{study}/logs/fit/{fit}/chain{chain}-stage{stage}.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **fit_needs(lambda fit, parameters: fit.sampler.steps * fit.sampler.walkers_for(parameters)),
    params:
        job=fit_job,
    script:
        "../scripts/sample_stage.py"


rule conclude_fit:
    input:
        **FIT_INPUTS,
        search="results/{study}/fit/all/search.parquet",
        stages=kept_stages,
    output:
        posterior="results/{study}/posterior.parquet",
        parameters="results/{study}/parameters.parquet",
    log:
        "results/{study}/logs/fit/all/conclude.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **fit_needs(lambda fit, _: fit.draws),
    params:
        job=fit_job,
    script:
        "../scripts/conclude_fit.py"


use rule conclude_fit as conclude_earlier_fit with:
    input:
        **FIT_INPUTS,
        search="results/{study}/fit/{fit}/search.parquet",
        stages=kept_stages,
    output:
        posterior="results/{study}/fit/{fit}/posterior.parquet",
        parameters="results/{study}/fit/{fit}/parameters.parquet",
    log:
        "results/{study}/logs/fit/{fit}/conclude.log",


rule rank_districts:
    input:
        **FIT_INPUTS,
        posterior="results/{study}/posterior.parquet",
    output:
        "results/{study}/risk.parquet",
    log:
        "results/{study}/logs/fit/all/risk.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **fit_needs(lambda fit, _: 4 * fit.forecast_replicates),
    params:
        job=forecast_job,
    script:
        "../scripts/rank_districts.py"


rule forecast_year:
    input:
        **FIT_INPUTS,
        posterior="results/{study}/fit/{fit}/posterior.parquet",
    output:
        "results/{study}/fit/{fit}/forecast.parquet",
    log:
        "results/{study}/logs/fit/{fit}/forecast.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **fit_needs(lambda fit, _: 4 * fit.forecast_replicates),
    params:
        job=forecast_job,
    script:
        "../scripts/forecast_year.py"


rule score_forecasts:
    input:
        years=lambda w: [
            f"results/{w.study}/fit/before{year}/forecast.parquet"
            for year in sorted(set(calibration_of(w).validation.years))
        ],
        districts="results/{study}/inputs/districts.parquet",
        surveillance="results/{study}/inputs/surveillance.parquet",
    output:
        forecasts="results/{study}/forecasts.parquet",
        scores="results/{study}/forecast_scores.parquet",
    log:
        "results/{study}/logs/fit/scores.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=600, seconds=30),
    params:
        job=lambda w: {"digest": validation_digest(STUDIES[w.study])},
    script:
        "../scripts/score_forecasts.py"
