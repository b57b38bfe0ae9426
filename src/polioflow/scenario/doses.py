"""Routine doses and campaigns, resolved into one list of offers."""

from typing import NamedTuple

import numpy as np

from polioflow.scenario.arrays import IPV, OPV, Doses, Events, Floats, Ints
from polioflow.scenario.context import Context
from polioflow.scenario.importation import first_day, has_history
from polioflow.scenario.tables import SettingError, table_key, with_odds
from polioflow.scenario.timeline import OLDEST_YEARS
from polioflow.study.model import DAYS_PER_YEAR
from polioflow.study.vaccination import Campaigns, ExtraRounds

_KEY = "vaccination.campaigns"


class Rounds(NamedTuple):
    """Campaign rounds of one age range and vaccine, with times and ages in days."""

    days: Ints
    coverage: Floats
    """[round, district]: 0 where a round is not held, NaN where it has the usual coverage."""
    age_from: float
    age_to: float
    vaccine: int


def build_doses(context: Context) -> Doses:
    parts = [_routine(context)]
    if campaigns := context.settings.vaccination.campaigns:
        timeline = context.timeline
        factors = context.tables.factors(context.settings.effects.campaigns, timeline.years)
        planned = [*_at_interval(campaigns, context), *_from_calendar(campaigns, context)]
        planned += [_extra(extra, campaigns, context) for extra in campaigns.extra]
        for rounds in planned:
            held = _between(rounds, 0, timeline.days)
            years = timeline.year_of(held.days)
            coverage = with_odds(_coverage(held, years, campaigns, context), factors[years])
            for pause in campaigns.pauses:
                first, stop = timeline.days_of(pause)
                paused = (held.days >= first) & (held.days < stop)
                coverage[np.ix_(paused, context.tables.chosen(pause.places))] = 0.0
            offers = _offers(held._replace(coverage=coverage), context)
            parts += _sparing_the_unborn(offers, timeline.step_days)
    return joined(parts)


def _sparing_the_unborn(rounds: Doses, step_days: int) -> list[Doses]:
    """In a step of several days, a round reaches only the newborns who came before it."""
    if step_days == 1 or rounds.age_from.any():
        return [rounds]
    one, already_born = np.ones_like(rounds.age_to), (step_days + 1) / (2 * step_days)
    newborns = rounds._replace(age_to=one, coverage=rounds.coverage * already_born)
    return [newborns, rounds._replace(age_from=one)]


class History(NamedTuple):
    """The vaccination that an equilibrium start assumes."""

    routine: Doses
    """In order of age."""
    campaigns: Doses
    """One row for each distinct round."""
    round_steps: Ints
    """When rounds were held, in order, from the oldest person's birth to a cycle past the start."""
    round_rows: Ints
    cycle: int
    """The steps after which the rounds repeat."""


def usual_doses(context: Context) -> History:
    """The first year's programme carried back in time, without extras, pauses or year effects."""
    campaigns, step_days = context.settings.vaccination.campaigns, context.timeline.step_days
    repeating: list[tuple[Rounds, int]] = []
    if campaigns:
        for rounds in _from_calendar(campaigns, context):
            repeating.append((_between(rounds, 0, DAYS_PER_YEAR), DAYS_PER_YEAR))
        if (every := campaigns.every_days) and has_history(campaigns.first_day, every):
            day = np.array([first_day(campaigns.first_day, every)])
            repeating.append((_usual_rounds(day, campaigns, context), every))
    cycle = max((every for _, every in repeating), default=step_days)

    factors = context.tables.place_factors(context.settings.effects.campaigns)
    parts, repeats = [_no_doses(context)], []
    for rounds, every in repeating:
        assert campaigns
        coverage = _coverage(rounds, np.zeros_like(rounds.days), campaigns, context)
        parts.append(_offers(rounds._replace(coverage=with_odds(coverage, factors)), context))
        earliest = -(OLDEST_YEARS * DAYS_PER_YEAR // every + 1) * every
        for day in rounds.days:
            repeat = np.arange(earliest + day % every, cycle, every)
            # A series that begins one interval into the run has only just had its last round.
            repeats.append(np.where((repeat == 0) & (day > 0), -1, repeat))
    days = np.concatenate([np.zeros(0, dtype=np.int64), *repeats])
    rows = np.repeat(np.arange(len(repeats)), np.array([len(r) for r in repeats], dtype=np.int64))
    order = np.argsort(days, kind="stable")

    routine = _routine(context)
    now = np.flatnonzero((routine.first == 0) & (routine.stop > 0))
    by_age = rows_of(routine, now[np.argsort(routine.age_from[now], kind="stable")])
    return History(by_age, joined(parts), days[order] // step_days, rows[order], cycle // step_days)


def build_outreach(context: Context) -> Events:
    timeline, districts = context.timeline, len(context.population)
    visits = sorted(context.settings.vaccination.outreach, key=lambda visit: visit.date)
    days = np.array([max(timeline.day_of(visit.date), 0) for visit in visits], dtype=np.int64)
    shares = np.array([visit.share * context.tables.chosen(visit.places) for visit in visits])
    return Events(days // timeline.step_days, shares.reshape(-1, districts).astype(np.float64))


def joined(parts: list[Doses]) -> Doses:
    return Doses(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def rows_of(doses: Doses, rows: np.ndarray) -> Doses:
    return Doses(*(column[rows] for column in doses))


def _no_doses(context: Context) -> Doses:
    none = np.zeros(0, dtype=np.int64)
    return Doses(none, none, none, none, none, np.zeros(0), np.zeros((0, len(context.population))))


def _routine(context: Context) -> Doses:
    vaccination, timeline = context.settings.vaccination, context.timeline

    def compute() -> Doses:
        count = len(timeline.years)
        edges = np.searchsorted(timeline.year_of_step, np.arange(count + 1))
        parts = [_no_doses(context)]
        for key, schedule, column, vaccine, take in (
            ("routine", vaccination.routine, "ri_coverage", OPV, vaccination.take),
            ("ipv", vaccination.ipv, "ipv_coverage", IPV, vaccination.ipv.take),
        ):
            if schedule.coverage and not schedule.ages_days:
                raise SettingError(f"vaccination.{key}: coverage needs ages_days")
            for age_days in schedule.ages_days:
                given = context.by_year(schedule.coverage, column)
                coverage = context.whole(f"vaccination.{key}.coverage", given, column)
                ages = np.full(count, timeline.age_in_steps(age_days))
                kinds, takes = np.full(count, vaccine), np.full(count, float(take))
                parts.append(Doses(edges[:-1], edges[1:], ages, ages + 1, kinds, takes, coverage))
        return joined(parts)

    decided_by = vaccination.model_dump_json(include={"routine", "ipv", "take"})
    return context.tables.remember(
        (decided_by, timeline, table_key(*context.settings.rates)), compute
    )


def _offers(rounds: Rounds, context: Context) -> Doses:
    timeline, vaccination = context.timeline, context.settings.vaccination
    count, steps = len(rounds.days), rounds.days // timeline.step_days
    take = vaccination.ipv.take if rounds.vaccine == IPV else vaccination.take
    youngest = min(rounds.age_from, OLDEST_YEARS * DAYS_PER_YEAR - 1)
    return Doses(
        first=steps,
        stop=steps + 1,
        age_from=np.full(count, timeline.age_in_steps(youngest)),
        age_to=np.full(count, timeline.age_in_steps(rounds.age_to)),
        vaccine=np.full(count, rounds.vaccine),
        take=np.full(count, float(take)),
        coverage=rounds.coverage,
    )


def _between(rounds: Rounds, first: int, stop: int) -> Rounds:
    kept = (rounds.days >= first) & (rounds.days < stop)
    return rounds._replace(days=rounds.days[kept], coverage=rounds.coverage[kept])


def _coverage(rounds: Rounds, years: Ints, campaigns: Campaigns, context: Context) -> Floats:
    usual = context.by_year(campaigns.coverage, "sia_coverage")[years]
    coverage = np.where(np.isnan(rounds.coverage), usual, rounds.coverage)
    return context.whole(f"{_KEY}.coverage", coverage, "sia_coverage")


def _usual_rounds(days: Ints, campaigns: Campaigns, context: Context) -> Rounds:
    coverage = np.full((len(days), len(context.population)), np.nan)
    return Rounds(days, coverage, *_usual_ages(campaigns), OPV)


def _usual_ages(campaigns: Campaigns) -> tuple[float, float]:
    return campaigns.age_from_years * DAYS_PER_YEAR, campaigns.age_to_years * DAYS_PER_YEAR


def _at_interval(campaigns: Campaigns, context: Context) -> list[Rounds]:
    if not (every := campaigns.every_days):
        return []
    days = np.arange(first_day(campaigns.first_day, every), context.timeline.days, every)
    return [_usual_rounds(days, campaigns, context)]


def _from_calendar(campaigns: Campaigns, context: Context) -> list[Rounds]:
    if not campaigns.calendar:
        return []
    tables, key, ages = context.tables, table_key(campaigns.calendar), _usual_ages(campaigns)

    def compute() -> list[Rounds]:
        calendar = tables.others[key].fillna({"age_from_days": ages[0], "age_to_days": ages[1]})
        kinds = []
        for (young, old, vaccine), rows in calendar.groupby(
            ["age_from_days", "age_to_days", "vaccine"]
        ):
            if old <= young:
                raise SettingError(f"{_KEY}.calendar: a round starts above age_to_years")
            since = rows["date"].to_numpy("datetime64[D]") - np.datetime64(context.timeline.start)
            days, round_of_row = np.unique(since.astype(np.int64), return_inverse=True)
            coverage = np.zeros((len(days), len(tables.names)))
            columns = [tables.names.index(district) for district in rows["district"]]
            coverage[round_of_row, columns] = rows["coverage"].to_numpy(np.float64)
            kinds.append(Rounds(days, coverage, young, old, IPV if vaccine == "ipv" else OPV))
        return kinds

    return tables.remember((key, ages, context.timeline.start), compute)


def _extra(extra: ExtraRounds, campaigns: Campaigns, context: Context) -> Rounds:
    chosen, per_year = context.tables.chosen(extra.places), extra.per_year
    if extra.concentrate:
        usual = _usual_rounds(np.zeros(1, dtype=np.int64), campaigns, context)
        coverage = with_odds(
            _coverage(usual, usual.days, campaigns, context)[0],
            context.tables.place_factors(context.settings.effects.campaigns),
        )
        doses = context.population * (1 - context.unreachable) * coverage
        if not doses[chosen].sum() * DAYS_PER_YEAR >= doses.sum() * per_year > 0:
            raise SettingError(f"{_KEY}.extra: these doses would need more than a round a day")
        per_year *= doses.sum() / doses[chosen].sum()
    first, stop = context.timeline.days_of(extra)
    # Each round falls in the middle of its share of the year, so that any spell has its due.
    gap = DAYS_PER_YEAR / per_year
    rounds = _usual_rounds(np.arange(first + gap / 2, stop, gap).astype(int), campaigns, context)
    rounds.coverage[:, ~chosen] = 0.0
    return rounds
