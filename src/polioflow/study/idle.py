"""Settings that are valid, but can do nothing in this run.

They are warned of and not refused, since a study may extend another with a shorter run.
"""

import datetime as dt
from collections.abc import Iterator

from polioflow.study.model import DAYS_PER_YEAR, Effect, ModelSettings
from polioflow.study.overlays import sections_in
from polioflow.study.places import Spell
from polioflow.study.vaccination import ExtraRounds, Outreach


def idle_settings(settings: ModelSettings) -> Iterator[str]:
    """A sentence for each."""
    time = settings.time
    for key, section in sections_in(settings):
        if isinstance(section, Spell):
            first = section.start or time.start
            stop = section.end + dt.timedelta(1) if section.end else time.stop
            if first >= time.stop or stop <= time.start:
                yield f"{key} lies outside the run's dates, and does nothing."
            elif (
                isinstance(section, ExtraRounds)
                and not section.concentrate
                and (stop - first).days * section.per_year <= DAYS_PER_YEAR / 2
            ):
                yield f"{key} is too short for a round at {section.per_year:g} a year."
        elif isinstance(section, Outreach) and section.date >= time.stop:
            yield f"{key} comes after the run, and does nothing."
        elif isinstance(section, Effect):
            for year in sorted(section.year.keys() - set(time.calendar_years)):
                yield f"{key}.year.{year} lies outside the run's years, and does nothing."
    if settings.effects.campaigns != Effect() and not settings.vaccination.campaigns:
        yield "effects.campaigns does nothing, since there are no campaigns."
