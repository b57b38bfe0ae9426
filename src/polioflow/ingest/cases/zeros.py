"""The zeros that a case file implies by leaving rows out."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from polioflow.ingest import limits
from polioflow.ingest.cases.case_file import CaseFile
from polioflow.ingest.cases.ledger import Ledger, day_number, period_at
from polioflow.ingest.prose import listed
from polioflow.ingest.tables.periods import Period


def implied_zeros(ledger: Ledger, file: CaseFile, stated: pd.DataFrame) -> list[pd.DataFrame]:
    """A row for every study place in every period that the file covers at that level."""
    reported = stated.dropna(subset="cases")
    levels = np.array([place.level for place in ledger.places])[reported["place"]]
    everywhere = {
        "district": ledger.study.study_districts,
        "province": ledger.study.study_provinces,
        "national": [ledger.study.nation],
    }
    zeros: list[pd.DataFrame] = []
    for level, candidates in everywhere.items():
        own = reported[levels == level]
        if own.empty:
            continue
        if level == "province" and own["place"].nunique() == 1:
            candidates = [ledger.places[own["place"].iloc[0]]]  # One province's own table.
        mentioned = {
            period_at(*pair) for pair in own[["start", "days"]].drop_duplicates().to_numpy()
        }
        periods = _covered(ledger, file, mentioned, is_finest=not zeros)
        size = len(periods) * len(candidates)
        span = f"figures, from {min(periods)} to {max(periods)},"
        limits.check_limit(file.label, size, limits.MOST_SERIES_ROWS, span)
        grid = {
            "place": np.repeat([ledger.number(place) for place in candidates], len(periods)),
            "start": np.tile([day_number(period.start) for period in periods], len(candidates)),
            "days": np.tile([period.days for period in periods], len(candidates)),
        }
        zeros.append(pd.DataFrame(grid))
        if size > own["place"].isin(grid["place"]).sum() and level != "national":
            ledger.journal.note(
                file.source.path,
                "read",
                f"A {level} with no row for a period that the file covers had no cases then.",
            )
    return zeros


def _covered(
    ledger: Ledger, file: CaseFile, mentioned: set[Period], is_finest: bool
) -> list[Period]:
    """Tables cover the periods that they mention, and line lists all between them."""
    shortest = min(mentioned, key=lambda period: period.days)
    first, last = min(mentioned).start, max(mentioned).start
    years = file.source.years if is_finest else None
    if years:
        first, last = min(first, date(years[0], 1, 1)), max(last, date(years[1], 12, 31))
    days = [first + timedelta(offset) for offset in range((last - first).days + 1)]
    if shortest.is_year:
        between = {Period.year(day.year) for day in days}
    elif shortest.days > 7:
        between = {Period.month(day.year, day.month) for day in days}
    else:
        step = shortest.days
        between = {Period(day, step) for day in days if (day - shortest.start).days % step == 0}
    if file.is_line_list or years:
        return sorted(mentioned | between)
    if (gaps := sorted(between - mentioned)) and is_finest:
        ledger.journal.note(
            file.source.path,
            "warning",
            f"Nothing is given for {listed(gaps, most=5)}, which counts as not reported. "
            "Set `years` if there were no cases.",
        )
    return sorted(mentioned)
