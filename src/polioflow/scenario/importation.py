"""When and where infections arrive from outside."""

import numpy as np

from polioflow.scenario.arrays import Events, Floats
from polioflow.scenario.context import Context
from polioflow.study.model import DAYS_PER_YEAR


def build_importations(context: Context) -> Events:
    settings, timeline = context.settings, context.timeline
    every = settings.importation.every_days
    stop = timeline.days if settings.importation.infections else 0
    days = np.arange(first_day(settings.importation.first_day, every), stop, every)
    factors = context.tables.factors(settings.effects.importation, timeline.years)
    sizes = (_usual_size(context) * factors)[timeline.year_of(days)]
    return Events(days // timeline.step_days, sizes)


def usual_importation(context: Context) -> Floats:
    """[district]: infections a step before the start, without the effects of years."""
    importation = context.settings.importation
    if not has_history(importation.first_day, importation.every_days):
        return np.zeros_like(context.population)
    factors = context.tables.place_factors(context.settings.effects.importation)
    return _usual_size(context) * factors * context.timeline.step_days / importation.every_days


def first_day(setting: int | None, every_days: int) -> int:
    return every_days if setting is None else setting


def has_history(setting: int | None, every_days: int) -> bool:
    """Whether a series at an interval was going on before the run, or is begun within it."""
    return first_day(setting, every_days) <= max(every_days, DAYS_PER_YEAR)


def _usual_size(context: Context) -> Floats:
    importation, tables = context.settings.importation, context.tables
    if importation.places or "importation" not in tables.columns:
        weights = tables.chosen(importation.places).astype(np.float64)
    else:
        weights = tables.column_or(None, "importation")
    if importation.per_people:
        weights = weights * context.population / importation.per_people
    return importation.infections * weights
