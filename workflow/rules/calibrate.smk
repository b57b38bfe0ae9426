# Needs the districts and the reported cases. Makes posterior.parquet and risk.parquet, and for the
# target `validate` forecasts.parquet. A fit's own files are in fit/all/, and those of the fit behind
# a year's forecast in fit/before<year>/.


include: "functions/calibrate.smk"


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
        job=chain_job,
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
        job=chain_job,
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
            f"results/{w.study}/fit/before{year}/forecast.parquet" for year in validation_years(w)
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
