"""The reported counts that a fit explains: each year at the finest level reported."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from polioflow.scenario.arrays import Floats, Ints
from polioflow.storage import read_table
from polioflow.study.calibration import Calibration
from polioflow.study.model import Time

COLUMNS = ["year", "start", "days", "level", "province", "district", "cases"]


def read_reports(yearly: Path, series: Path, resolution: str) -> pd.DataFrame:
    """Counts for places wholly within the study, each with the span that it covers."""
    dated = read_table(series) if resolution == "as_reported" else None
    return reports_of(read_table(yearly), dated)


def reports_of(yearly: pd.DataFrame, dated: pd.DataFrame | None = None) -> pd.DataFrame:
    years = yearly["year"].to_numpy(np.int64) - 1970
    starts, stops = (
        (years + later).astype("datetime64[Y]").astype("datetime64[D]") for later in (0, 1)
    )
    reports = yearly.assign(start=starts, days=(stops - starts).astype(np.int64))
    reports = reports[reports["modelled"]]
    if dated is not None and dated["modelled"].any():
        dated = dated[dated["modelled"]].assign(year=lambda rows: rows["start"].dt.year)
        place = ["year", "level", "province", "district"]
        both = reports.merge(dated[place].drop_duplicates(), how="left", indicator=True)
        reports = pd.concat([dated, both[both["_merge"] == "left_only"]])
    return reports[COLUMNS].reset_index(drop=True)


def fitted_reports(
    reports: pd.DataFrame, calibration: Calibration, time: Time, before: int | None = None
) -> pd.DataFrame:
    """The rows that enter a fit. A forecast's fit has only those that end `before` its year."""
    first = time.anniversary(time.burn_in_years)
    if calibration.first_year:
        first = max(dt.date(calibration.first_year, 1, 1), time.start)
    stop = min([time.stop, *(dt.date(year, 1, 1) for year in _year_limits(calibration, before))])
    ends = reports["start"] + pd.to_timedelta(reports["days"], unit="D")
    within = (reports["start"] >= pd.Timestamp(first)) & (ends <= pd.Timestamp(stop))
    return finest(reports[within])


def _year_limits(calibration: Calibration, before: int | None) -> list[int]:
    last = [calibration.last_year + 1] if calibration.last_year else []
    return last + ([before] if before else [])


def finest(reports: pd.DataFrame) -> pd.DataFrame:
    """Drop a province's count for a year in which its districts report, and so for the nation."""
    level, places = reports["level"], pd.MultiIndex.from_frame(reports[["year", "province"]])
    by_districts = (level == "province") & places.isin(places[level == "district"])
    by_parts = (level == "national") & reports["year"].isin(reports["year"][level != "national"])
    return reports[~by_districts & ~by_parts].reset_index(drop=True)


def members_of(reports: pd.DataFrame, districts: pd.DataFrame) -> Floats:
    """[report, district]: 1 where the report covers the district."""
    covered = np.ones((len(reports), len(districts)), dtype=np.bool_)
    for level in ("district", "province"):
        rows = (reports["level"] == level).to_numpy()
        covered[rows] = reports[level].to_numpy()[rows, None] == districts[level].to_numpy()
    return covered.astype(np.float64)


@dataclass(frozen=True)
class Observations:
    """Reports as arrays. Those of single districts come first, and the wider ones after."""

    spans: Ints
    """[span, first day or day after the last]: the distinct spans, in days from the start."""
    span: Ints
    cases: Floats
    district: Ints
    """Of each single-district report."""
    members: Floats
    """[wider report, district]"""

    @property
    def all_by_district(self) -> bool:
        """Whether every district that any report covers has a report of its own too."""
        return bool(np.isin(self.members.nonzero()[1], self.district).all())

    @classmethod
    def of(cls, reports: pd.DataFrame, districts: pd.DataFrame, start: dt.date) -> "Observations":
        members = members_of(reports, districts)
        single = members.sum(axis=1) == 1
        order = np.argsort(~single, kind="stable")
        first = (reports["start"] - pd.Timestamp(start)).dt.days.to_numpy()
        days = np.column_stack([first, first + reports["days"].to_numpy()])
        spans, span = np.unique(days[order], axis=0, return_inverse=True)
        cases = reports["cases"].to_numpy(np.float64)[order]
        return cls(spans, span.ravel(), cases, members[single].argmax(axis=1), members[~single])


def sum_over_spans(by_step: Floats, spans: Ints, step_days: int) -> Floats:
    """[span, district]. A step that a span cuts through is shared by its days."""
    running = np.cumsum(by_step, axis=0)
    steps = np.minimum(spans // step_days, len(by_step) - 1)
    still_to_come = 1 - (spans / step_days - steps)
    up_to = running[steps] - by_step[steps] * still_to_come[..., None]
    return np.asarray(np.maximum(up_to[:, 1] - up_to[:, 0], 0.0))
