"""Checks that span several sections of a study, or look at the disk."""

from operator import attrgetter

from pydantic import ValidationError

from polioflow.study.calibration import Calibration, Prior
from polioflow.study.model import ModelSettings
from polioflow.study.overlays import with_values
from polioflow.study.problems import Problem, choices, problems_in
from polioflow.study.settings import StudySettings
from polioflow.study.study import ScenarioPlan, Study, files_named_in, model_part

# What an engine holds constant through a run, so a scenario cannot change it on a date.
SET_ONCE = (
    "disease.latent",
    "disease.infectious",
    "coupling",
    "mixing",
    "demography.population",
    "demography.ages",
    "start",
    "vaccination.effectiveness",
    "vaccination.waning_years",
    "reporting.overdispersion",
    "ensemble.components",
)


def study_problems(study: Study) -> list[Problem]:
    settings = study.settings
    problems = _missing_files(settings)
    named = {
        ("report", "scenario"): settings.report.scenario,
        ("comparison", "baseline"): settings.comparison and settings.comparison.baseline,
    }
    for keys, name in named.items():
        if name and name not in study.scenarios:
            problems.append(Problem(keys, f"no scenario {name}; {choices(name, study.scenarios)}"))
    if study.needs_risk_ranking():
        problems.append(
            Problem((), "highest_risk comes from the fit, so only a scenario can use it")
        )
    elif not settings.calibration:
        problems += [
            Problem(("scenarios", name), "highest_risk needs a study with a calibration")
            for name in study.scenarios
            if study.needs_risk_ranking(name)
        ]
    if settings.calibration:
        found = _calibration_problems(settings.calibration, settings)
        problems += [problem.under("calibration") for problem in found]
    return problems


def scenario_problems(plan: ScenarioPlan, study: StudySettings) -> list[Problem]:
    inherited = _missing_files(study)
    problems = [problem for problem in _missing_files(plan.settings) if problem not in inherited]
    if plan.begins:
        if not study.time.start <= plan.begins < study.time.stop:
            span = f"from {study.time.start} and before {study.time.stop}"
            problems.append(Problem(("begins",), f"expected a date {span}, got {plan.begins}"))
        problems += [
            Problem(tuple(key.split(".")), "cannot change during a run; remove it, or `begins`")
            for key in SET_ONCE
            if attrgetter(key)(plan.settings) != attrgetter(key)(study)
        ]
    return problems


def value_problem(settings: ModelSettings, path: str, value: float) -> str | None:
    """Why the numeric setting at `path` cannot take `value`, if it cannot."""
    if path.startswith("time."):
        return "the span of the run cannot be varied"
    try:
        ModelSettings.model_validate(with_values(model_part(settings), {path: value}))
    except ValidationError as error:
        return problems_in(error, ModelSettings)[0].cause
    except ValueError as error:
        return str(error)
    return None


def _missing_files(settings: StudySettings) -> list[Problem]:
    downloaded = settings.boundaries and settings.boundaries.path is None
    return [
        Problem(tuple(key.split(".")), f"no such file: {file} (paths start at the project folder)")
        for key, file in files_named_in(settings)
        if not file.is_file() and not (downloaded and key == "boundaries")
    ]


def _calibration_problems(calibration: Calibration, settings: StudySettings) -> list[Problem]:
    problems = [
        Problem(("parameters", path), cause)
        for path, prior in calibration.parameters.items()
        if (cause := _prior_problem(path, prior, settings))
    ]
    years = settings.time.calendar_years
    asked = [("first_year", calibration.first_year), ("last_year", calibration.last_year)]
    if calibration.validation:
        asked += [("validation.years", year) for year in calibration.validation.years]
    for key, year in asked:
        if year is not None and year not in years:
            cause = f"expected a year of the run, {years[0]} to {years[-1]}, got {year}"
            problems.append(Problem(tuple(key.split(".")), cause))
    if settings.ensemble.components:
        problems.append(Problem((), "the fit runs on cohorts, which cannot honour components"))
    return problems


def _prior_problem(path: str, prior: Prior, settings: StudySettings) -> str | None:
    if prior.persistence and not path.endswith(".year.*"):
        return "persistence is for `year.*` alone"
    if path.endswith((".province.*", ".district.*", ".year.*")):
        path = path.removesuffix("*") + str(settings.time.start.year)
    elif "*" in path:
        return "* stands only for the province, district or year of an effect"
    causes = (value_problem(settings, path, value) for value in prior.typical_values)
    return next((cause for cause in causes if cause), None)
