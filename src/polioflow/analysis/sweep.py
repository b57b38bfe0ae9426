"""A sweep's runs: one scenario on the cohort engine, at each point of a design."""

import datetime as dt
import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from polioflow.analysis.designs import Bounds, design
from polioflow.engines.run import run
from polioflow.engines.seeds import Seed
from polioflow.ensemble.cases import expected_cases
from polioflow.errors import InputError
from polioflow.scenario.arrays import INFECTIOUS, Scenario
from polioflow.scenario.blueprint import Blueprint, Values
from polioflow.storage import read_table, write_table
from polioflow.study.analyses import Method, Outcome, Sensitivity
from polioflow.study.checks import value_at
from polioflow.study.overlays import numeric_setting, with_values

OUTCOMES = get_args(Outcome)

log = logging.getLogger(__name__)


def sweep_batch(
    blueprint_file: Path,
    settings: Sensitivity,
    method: Method,
    part: int,
    out: Path,
    posterior: Path | None = None,
) -> None:
    blueprint = Blueprint.load(blueprint_file)
    centre = read_table(posterior).drop(columns="draw").median().to_dict() if posterior else {}
    bounds = bounds_of(blueprint, settings, method, centre)
    points = design(settings, method, bounds).iloc[part :: settings.jobs(method)]
    provenance = {
        "method": method,
        "scenario": blueprint.recipe["scenario"],
        "settings": settings.for_method(method),
        "bounds": bounds,
        "posterior_median": centre,
        "start": _first_day(blueprint, settings).isoformat(),
    }
    table = sweep(blueprint, settings, points, centre).reset_index(names="point")
    write_table(table, out, provenance)


def bounds_of(
    blueprint: Blueprint, settings: Sensitivity, method: Method, centre: Values
) -> Bounds:
    if method == "grid":
        return {path: (min(values), max(values)) for path, values in settings.grid.items()}
    central, bounds = blueprint.settings(centre), {}
    for path, span in settings.ranges.items():
        try:
            bounds[path] = span.ends(value_at(central, path))
        except ValueError as error:
            raise InputError(f"{blueprint.where}: sensitivity.ranges.{path}: {error}") from None
    return bounds


def sweep(
    blueprint: Blueprint, settings: Sensitivity, points: pd.DataFrame, centre: Values
) -> pd.DataFrame:
    """`points` with a column for each outcome. `centre` sets what the points leave alone."""
    seeds = [Seed(settings.seed, replicate) for replicate in range(settings.replicates)]
    start, rows = _first_day(blueprint, settings), []
    for number, point in zip(points.index, points.to_dict("records"), strict=True):
        log.info("point %d: %s", number, point)
        try:
            scenario = _scenario_at(blueprint, point, centre)
        except InputError as error:
            values = ", ".join(f"{path} {value:g}" for path, value in point.items())
            raise InputError(f"{error} (sensitivity, at {values})") from None
        rows.append(np.mean([_outcomes(scenario, settings.engine, s, start) for s in seeds], 0))
    return points.join(pd.DataFrame(rows, points.index, OUTCOMES))


def _first_day(blueprint: Blueprint, settings: Sensitivity) -> dt.date:
    time, begins = blueprint.settings().time, blueprint.recipe["begins"]
    usual = dt.date.fromisoformat(begins) if begins else time.anniversary(time.burn_in_years)
    return settings.start or usual


def _scenario_at(blueprint: Blueprint, point: Values, centre: Values) -> Scenario:
    """The overlay applies last, so a setting of the scenario's own has to be varied in it."""
    recipe = blueprint.recipe
    own = {path: value for path, value in point.items() if _is_overlaid(path, recipe)}
    shared = {path: value for path, value in point.items() if path not in own}
    varied = replace(blueprint, recipe={**recipe, "overlay": with_values(recipe["overlay"], own)})
    return varied.build({**centre, **shared})


def _is_overlaid(path: str, recipe: Mapping[str, Any]) -> bool:
    """Whether the overlay gives the setting, the list that holds it, or all of its section."""
    overlay, base = recipe["overlay"], recipe["base"]
    for key in numeric_setting(path)[0]:
        if key not in overlay:
            return False
        overlay, base = overlay[key], base.get(key)
        if base is None or not isinstance(overlay, Mapping):
            break
    return True


def _outcomes(scenario: Scenario, engine: str, seed: Seed, start: dt.date) -> list[float]:
    counts, first = run(scenario, engine, seed), (start - scenario.start).days
    infectious = counts.states[INFECTIOUS, first:-1].sum(axis=1)
    outcomes = {
        "infections": counts.infections[first:].sum(),
        "cases": expected_cases(scenario, counts.unprotected)[first:].sum(),
        "peak": infectious.max(),
        "peak_day": first + infectious.argmax(),
        "doses": counts.doses[first:].sum(),
    }
    return [float(outcomes[name]) for name in OUTCOMES]
