"""From settings and tables to a `Scenario`."""

import numpy as np

from polioflow.scenario.arrays import Floats, Periods, Scenario
from polioflow.scenario.context import Context
from polioflow.scenario.doses import build_doses, build_outreach
from polioflow.scenario.founders import build_founders
from polioflow.scenario.importation import build_importations
from polioflow.scenario.mixing import build_mixing
from polioflow.scenario.stages import infectious_stage, latent_stage
from polioflow.scenario.tables import Tables
from polioflow.scenario.timeline import timeline_of
from polioflow.study.model import DAYS_PER_YEAR, ModelSettings


def build_scenario(settings: ModelSettings, tables: Tables, step_days: int = 1) -> Scenario:
    outreach_dates = tuple(visit.date for visit in settings.vaccination.outreach)
    timeline = timeline_of(settings.time, step_days, outreach_dates)
    context = Context(settings, tables, timeline)
    periods = _periods(context)
    latent = latent_stage(settings.disease.latent, step_days)
    infectious = infectious_stage(settings.disease.infectious, step_days)
    mixing = build_mixing(settings, tables, timeline)
    return Scenario(
        districts=tables.names,
        start=settings.time.start,
        step_days=step_days,
        multiplier=_multiplier(context),
        periods=periods,
        latent=latent,
        infectious=infectious,
        mixing=mixing,
        founders=build_founders(context, mixing, periods.births[0], (latent, infectious)),
        doses=build_doses(context),
        importations=build_importations(context),
        outreach=build_outreach(context),
        immunised_state=context.immunised_state,
        breakthrough=context.breakthrough,
        waning=context.waning,
        overdispersion=settings.reporting.overdispersion,
    )


def _multiplier(context: Context) -> Floats:
    settings, timeline = context.settings, context.timeline
    angle = 2 * np.pi * (timeline.day_of_year - settings.seasonality.peak_day) / DAYS_PER_YEAR
    effects = context.tables.factors(settings.effects.transmission, timeline.years)
    multiplier: Floats = effects[timeline.year_of_step]
    multiplier *= (1 + settings.seasonality.amplitude * np.cos(angle))[:, None]
    for measure in settings.measures:
        in_force = timeline.share_of_steps(*timeline.days_of(measure))
        factor = 1 - in_force + in_force * measure.multiplier
        multiplier[:, context.tables.chosen(measure.places)] *= factor[:, None]
    return multiplier


def _periods(context: Context) -> Periods:
    settings, timeline = context.settings, context.timeline
    demography, years = settings.demography, timeline.period_year
    births = context.rate("demography.birth_rate", demography.birth_rate, "birth_rate")[years]
    deaths = context.rate("demography.death_rate", demography.death_rate, "death_rate")[years]
    of_a_year = timeline.step_days / DAYS_PER_YEAR

    unreachable = np.tile(context.unreachable, (len(years), 1))
    for visit in settings.vaccination.outreach:
        since = np.array([date >= visit.date for date in timeline.period_dates])
        unreachable[np.ix_(since, context.tables.chosen(visit.places))] *= 1 - visit.share

    reporting = context.tables.factors(settings.effects.reporting, timeline.years)[years]
    return Periods(
        of_step=timeline.period_of_step,
        r0=np.full(len(years), float(settings.disease.r0)),
        births=np.expm1(np.log1p(births / 1000) * of_a_year),
        deaths=-np.expm1(np.log1p(-deaths / 1000) * of_a_year),
        unreachable=unreachable,
        case_chance=np.minimum(reporting / settings.reporting.infections_per_case, 1.0),
    )
