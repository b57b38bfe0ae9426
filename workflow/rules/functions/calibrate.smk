# What the rules of calibrate.smk share.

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
    return settings_of(wildcards).calibration or refuse_without(
        STUDIES[wildcards.study], "calibration"
    )


def fit_job(wildcards):
    return {
        "settings": calibration_of(wildcards).of_the_fit(),
        "code": fit_code(),
    }


def chain_job(wildcards):
    return {**fit_job(wildcards), "settings": calibration_of(wildcards).of_the_chains()}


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


def validation_years(wildcards):
    if not (validation := calibration_of(wildcards).validation):
        refuse_without(STUDIES[wildcards.study], "calibration.validation")
    return sorted(set(validation.years))


def validation_tables(wildcards):
    """For the report: the forecasts' scores, if they are asked for now or are up to date."""
    study, scores = STUDIES[wildcards.study], f"results/{wildcards.study}/forecast_scores.parquet"
    wanted = is_validated(study) and ("validate" in sys.argv or is_current(Path(scores), study))
    return [scores] if wanted else []


def validated_reports(_):
    if not any(is_validated(STUDIES[name]) for name in CHOSEN):
        refuse_without(STUDIES[CHOSEN[0]], "calibration.validation")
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
