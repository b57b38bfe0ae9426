"""The care stage: from new cases to occupied beds, against capacity."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from polioflow.analysis.intervals import LEVEL, LOW, spread
from polioflow.analysis.totals import Totals, read_totals
from polioflow.scenario.arrays import Floats
from polioflow.storage import write_table
from polioflow.study.analyses import Care

_DATE_COLUMNS = ("date", "peak_date", "act_by", "act_by_cautious", "first_date")


class CareLoad(NamedTuple):
    summary: pd.DataFrame
    """By scenario and ward."""
    alerts: pd.DataFrame
    """By scenario, ward and alert level."""
    daily: pd.DataFrame
    """By scenario, ward and date."""
    notes: dict[str, Any]


def write_care_load(
    totals: Path, settings: Mapping[str, Care], summary: Path, alerts: Path, daily: Path
) -> None:
    load = care_load(totals, settings)
    for frame, path in ((load.summary, summary), (load.alerts, alerts), (load.daily, daily)):
        table = pa.Table.from_pandas(frame, preserve_index=False)
        # A column of dates that never came would have no type.
        fields = [f.with_type(pa.date32()) if f.name in _DATE_COLUMNS else f for f in table.schema]
        write_table(table.cast(pa.schema(fields)), path, load.notes)


def care_load(totals: Path, settings: Mapping[str, Care]) -> CareLoad:
    """`settings` holds those of each scenario that has any."""
    summary, alerts, daily = [], [], []
    for scenario, care in settings.items():
        runs = read_totals(totals, scenario, ("infections", "imported", "expected_cases"))
        for ward in _wards(runs, care):
            keys = {"scenario": scenario, "ward": ward.name}
            summary.append(keys | ward.summary())
            alerts += [keys | alert for alert in ward.alerts()]
            daily.append(pd.DataFrame(keys | ward.daily()))
    notes = {
        "settings": {name: care.model_dump(mode="json") for name, care in settings.items()},
        "start": runs.after_burn_in.isoformat(),
        "level": LEVEL,
        "every_days": runs.provenance["every_days"],
    }
    return CareLoad(
        pd.DataFrame(summary), pd.DataFrame(alerts), pd.concat(daily, ignore_index=True), notes
    )


def occupied_beds(admissions: Floats, stay_days: float) -> Floats:
    """[replicate, day], on until the last patient leaves. A part of a day takes part of a bed."""
    still_in = np.minimum(stay_days - np.arange(math.ceil(stay_days)), 1.0)
    return np.array([np.convolve(row, still_in) for row in admissions])


@dataclass(frozen=True)
class _Ward:
    """The arrays are [replicate, day], from `start`."""

    name: str
    capacity: float | None
    care: Care
    start: dt.date
    admissions: Floats
    load: Floats
    deaths: float

    def summary(self) -> dict[str, Any]:
        peak = self.load.max(axis=1)
        reaches = self.load >= self.care.action_level * (self.capacity or math.inf)
        due = _first_day(reaches) - self.care.lead_days
        return {
            "capacity": self.capacity or math.nan,
            "admissions": self.admissions.sum(axis=1).mean(),
            "bed_days": occupied_beds(self.admissions, self.care.stay_days).sum(axis=1).mean(),
            "deaths": self.deaths,
            **spread(peak, "peak"),
            "peak_date": self._date(np.where(peak > 0, self.load.argmax(axis=1), np.inf)),
            **spread(peak * self.care.buffer, "need"),
            "action_chance": reaches.any(axis=1).mean() if self.capacity else math.nan,
            "act_by": self._date(due),
            "act_by_cautious": self._date(due, LOW),
        }

    def alerts(self) -> Iterator[dict[str, Any]]:
        if self.capacity is None:
            return
        for level in self.care.alert_levels:
            above = self.load > level * self.capacity
            yield {
                "level": level,
                "chance": above.any(axis=1).mean(),
                **spread(above.sum(axis=1).astype(np.float64), "days_above"),
                "first_date": self._date(_first_day(above)),
            }

    def daily(self) -> dict[str, Any]:
        return {
            "date": (np.datetime64(self.start) + np.arange(self.load.shape[1])).tolist(),
            "admissions": self.admissions.mean(axis=0),
            **spread(self.load, "load"),
        }

    def _date(self, days: Floats, share: float = 0.5) -> dt.date | None:
        """The date by which this share of the replicates have had their day, if they ever do."""
        day = np.sort(days)[math.ceil(share * len(days)) - 1]
        return self.start + dt.timedelta(day) if np.isfinite(day) else None


def _first_day(happens: NDArray[np.bool_]) -> Floats:
    return np.where(happens.any(axis=1), happens.argmax(axis=1), np.inf)


def _wards(runs: Totals, care: Care) -> Iterator[_Ward]:
    by_row = runs["infections"] + runs["imported"]
    if care.cases == "paralytic":
        by_row = runs["expected_cases"]
    cases = np.repeat(by_row / runs.days, runs.days, axis=1)
    start = runs.after_burn_in
    days = slice((start - runs.time.start).days, cases.shape[1])
    admissions = np.pad(cases * care.admission_share, ((0, 0), (care.delay_days, 0)))
    admitted, load = admissions[:, days], occupied_beds(admissions, care.stay_days)[:, days]
    deaths = cases[:, days].sum(axis=1).mean() * care.fatality_ratio
    yield _Ward("all", care.beds, care, start, admitted, load, deaths)
    if share := care.critical_share:
        yield _Ward(
            "critical", care.critical_beds, care, start, admitted * share, load * share, math.nan
        )
