"""Checks that span several sections of a study, or look at the disk."""

import datetime as dt
from collections.abc import Iterator
from fnmatch import fnmatchcase
from operator import attrgetter
from typing import Any

from pydantic import ValidationError

from polioflow.study.analyses import CLEAR_DAYS, Comparison, Sensitivity
from polioflow.study.calibration import Calibration, Prior
from polioflow.study.model import ModelSettings
from polioflow.study.overlays import numeric_setting, with_values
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
        ("outbreak", "baseline"): settings.outbreak and settings.outbreak.baseline,
        ("sensitivity", "scenario"): settings.sensitivity and settings.sensitivity.scenario,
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
    if settings.comparison:
        problems += _comparison_problems(settings.comparison, study)
    if settings.sensitivity:
        problems += _sensitivity_problems(settings.sensitivity, study)
    return problems


def scenario_problems(plan: ScenarioPlan, study: StudySettings) -> list[Problem]:
    inherited = _missing_files(study)
    problems = [problem for problem in _missing_files(plan.settings) if problem not in inherited]
    if plan.begins:
        problems += _outside_run(("begins",), plan.begins, study)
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


def value_at(settings: ModelSettings, path: str) -> float | None:
    """The numeric setting at `path`, or None if it is not set."""
    tree: Any = model_part(settings)
    for key in numeric_setting(path)[0]:
        tree = dict(enumerate(tree)).get(int(key)) if isinstance(tree, list) else tree.get(key)
        if tree is None:
            return None
    return float(tree)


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
    if prior.range_km and not path.endswith(".district.*"):
        return "range_km is for `district.*` alone"
    if path.endswith((".province.*", ".district.*", ".year.*")):
        path = path.removesuffix("*") + str(settings.time.start.year)
    elif "*" in path:
        return "* stands only for the province, district or year of an effect"
    causes = (value_problem(settings, path, value) for value in prior.typical_values)
    return next((cause for cause in causes if cause), None)


def _outside_run(
    keys: tuple[str, ...], date: dt.date | None, settings: ModelSettings
) -> list[Problem]:
    time = settings.time
    if date is None or time.start <= date < time.stop:
        return []
    return [Problem(keys, f"expected a date from {time.start} and before {time.stop}, got {date}")]


def _comparison_problems(comparison: Comparison, study: Study) -> Iterator[Problem]:
    keys, clear_by = ("comparison", "clear_by"), comparison.clear_by
    yield from _outside_run(("comparison", "start"), comparison.start, study.settings)
    yield from _outside_run(keys, clear_by, study.settings)
    start = comparison.first_day(study.settings.time, (p.begins for p in study.scenarios.values()))
    if clear_by and (clear_by - start).days + 1 < CLEAR_DAYS:
        cause = f"expected a date 12 months or more after {start}, the first day compared"
        yield Problem(keys, f"{cause}, got {clear_by}")


def _sensitivity_problems(sensitivity: Sensitivity, study: Study) -> Iterator[Problem]:
    yield from _outside_run(("sensitivity", "start"), sensitivity.start, study.settings)
    plan = study.scenarios.get(sensitivity.scenario_among(study.scenarios))
    if plan is None:
        return
    if plan.settings.ensemble.components:
        yield Problem(("sensitivity",), "sweeps run on cohorts, which cannot honour components")
    tried = {("grid", path): values for path, values in sensitivity.grid.items()}
    for path, span in sensitivity.ranges.items():
        try:
            centre = value_at(plan.settings, path)
            # A fitted setting's centre is not known until the fit has run.
            if not (span.within and _is_fitted(path, study.settings.calibration)):
                tried["ranges", path] = list(span.ends(centre))
        except ValueError as error:
            yield Problem(("sensitivity", "ranges", path), str(error))
    for (key, path), values in tried.items():
        causes = (value_problem(plan.settings, path, value) for value in values)
        if cause := next(filter(None, causes), None):
            yield Problem(("sensitivity", key, path), cause)


def _is_fitted(path: str, calibration: Calibration | None) -> bool:
    return bool(calibration and any(fnmatchcase(path, name) for name in calibration.parameters))
