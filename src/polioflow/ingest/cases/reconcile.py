"""Merge case files into one figure for each place and period, with no case counted twice."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.cases.case_file import CaseFile
from polioflow.ingest.cases.ledger import Ledger, day_number, period_at, years_of
from polioflow.ingest.cases.levels import check_levels
from polioflow.ingest.cases.zeros import implied_zeros
from polioflow.ingest.journal import Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.prose import listed

_KEY = ["place", "start", "days"]
_DTYPES = dict.fromkeys([*_KEY, "file", "row"], "int32") | {"cases": "float64", "implied": "bool"}


class Merged(NamedTuple):
    yearly: pd.DataFrame
    series: pd.DataFrame
    places: list[Place]
    """What `place` indexes in both frames."""


def reconcile(files: Sequence[CaseFile], study: Places, journal: Journal) -> Merged:
    ledger = Ledger(files, study, journal)
    frames = [_figures(ledger, number) for number in range(len(files))]
    nothing = pd.DataFrame(columns=list(_DTYPES)).astype(_DTYPES)
    figures = _once_each(ledger, pd.concat([nothing, *frames], ignore_index=True))
    days = figures["days"]
    series = figures[days == 1]
    for coarser in (figures[days == 7], figures[days.between(28, 31)]):
        series = _merge(ledger, series, coarser, keep_finer=True)
    _check_no_overlap(ledger, series)
    yearly, series = check_levels(ledger, _by_year(ledger, series, figures[days >= 365]), series)
    if ledger.problems:
        raise InputError.listing(listed(file.label for file in files), ledger.problems)
    return Merged(yearly, series, ledger.places)


def _figures(ledger: Ledger, number: int) -> pd.DataFrame:
    file = ledger.files[number]
    codes, periods = pd.factorize(file.counts["period"])
    stated = pd.DataFrame(
        {
            "place": np.array([ledger.number(p) for p in file.places])[file.counts["place"]],
            "start": np.array([day_number(period.start) for period in periods])[codes],
            "days": np.array([period.days for period in periods])[codes],
            "cases": file.counts["cases"],
            "row": file.counts["row"],
        }
    )
    zeros = implied_zeros(ledger, file, stated) if file.source.unlisted == "zero" else []
    frames = [
        stated.assign(implied=False),
        *(z.assign(cases=0, row=0, implied=True) for z in zeros),
    ]
    figures = pd.concat(frames, ignore_index=True).drop_duplicates(_KEY)
    return figures.dropna(subset="cases").assign(file=number).astype(_DTYPES)


def _once_each(ledger: Ledger, figures: pd.DataFrame) -> pd.DataFrame:
    """Stated figures must agree, and take the place of zeros that are only implied."""
    if len(ledger.files) < 2:
        return figures
    figures = figures.sort_values("implied", kind="stable")
    kept = figures.groupby(_KEY)["cases"].transform("first")
    repeated, differs = figures.duplicated(_KEY), figures["cases"] != kept
    disputed = figures[differs & ~figures["implied"]][_KEY].drop_duplicates().head(1000)
    for _, same in figures[~figures["implied"]].merge(disputed).groupby(_KEY):
        claims = [ledger.describe(figure) for _, figure in same.iterrows()]
        ledger.conflict(same.iloc[0], f"the files disagree: {listed(claims)}")
    agreeing = figures[repeated & ~differs & ~figures["implied"]]
    _check_same_pieces(ledger, figures[~figures["implied"] & ~differs & (figures["cases"] > 0)])
    ledger.note_for(agreeing, False, "Counted once: {figures} that another file gives too.")
    overruled = figures[differs & figures["implied"]]
    ledger.note_for(
        overruled,
        True,
        "Another file has cases where this one has no row ({figures}). They were used.",
    )
    return figures[~repeated]


def _check_same_pieces(ledger: Ledger, figures: pd.DataFrame) -> None:
    """One case in Karachi East and one in Karachi West are equal, but not the same case."""
    shared = figures[figures.duplicated(_KEY, keep=False)].drop_duplicates(["place", "file"])
    for number, files in shared.groupby("place")["file"]:
        place = ledger.places[number]
        for one, other in combinations((ledger.files[file] for file in files), 2):
            ours, theirs = one.pieces.get(place), other.pieces.get(place)
            if ours and theirs and not ours & theirs:
                ledger.problems.append(
                    f"{place.name}: {one.label} gives {listed(sorted(ours))}, and "
                    f"{other.label} {listed(sorted(theirs))}; put the parts of one place in "
                    "one file"
                )


def _merge(
    ledger: Ledger, finer: pd.DataFrame, coarser: pd.DataFrame, keep_finer: bool
) -> pd.DataFrame:
    """Check shorter periods against the longer ones that hold them, and keep one of the two."""
    if finer.empty or coarser.empty:
        return pd.concat([finer, coarser])
    middles = finer.assign(
        at=(finer["start"] + finer["days"] // 2).astype("int32"), index=finer.index
    )
    holders = coarser.assign(
        at=coarser["start"], end=coarser["start"] + coarser["days"], holder=coarser.index
    )
    held = pd.merge_asof(
        middles.sort_values("at"),
        holders[["place", "at", "end", "holder"]].sort_values("at"),
        on="at",
        by="place",
    ).query("at < end")
    held = held.astype({"holder": "int64"})
    sums = held.groupby("holder").agg(
        {"cases": "sum", "days": "sum", "file": "first", "implied": "all"}
    )
    both = coarser.loc[sums.index]
    complete = sums["days"] >= both["days"]
    wrong = (sums["cases"] > both["cases"]) | (complete & (sums["cases"] < both["cases"]))
    # A zero that is only implied yields to a figure that is stated.
    for holder in sums.index[wrong & ~both["implied"] & ~sums["implied"]][:1000]:
        parts = ledger.describe(pd.Series({**sums.loc[holder], "row": 0}))
        whole = ledger.describe(both.loc[holder])
        ledger.conflict(
            both.loc[holder], f"{whole} is given, but its shorter periods add up to {parts}"
        )
    ledger.note_for(
        both[~wrong & ~both["implied"]],
        False,
        "Counted once: {figures} also given for shorter periods.",
    )
    ledger.note_for(
        both[wrong & both["implied"]],
        True,
        "Shorter periods have cases where this file has no row ({figures}). They were used.",
    )
    use_finer = (wrong & both["implied"]) | (complete & ~wrong & keep_finer)
    unwanted = held["index"][~held["holder"].map(use_finer)]
    return pd.concat([finer.drop(index=unwanted), coarser.drop(index=sums.index[use_finer])])


def _check_no_overlap(ledger: Ledger, series: pd.DataFrame) -> None:
    if (series["days"] == 1).all():
        return
    ordered = series.sort_values(["place", "start"])
    before = ordered.shift()
    overlaps = (ordered["place"] == before["place"]) & (
        ordered["start"] < before["start"] + before["days"]
    )
    for index, figure in ordered[overlaps].drop_duplicates("place").iterrows():
        other = before.loc[index]
        period = period_at(other["start"], other["days"])
        ledger.conflict(
            figure,
            f"{ledger.describe(figure)} overlaps {ledger.describe(other)} for {period}; "
            "keep one of the two",
        )


def _by_year(ledger: Ledger, series: pd.DataFrame, whole_years: pd.DataFrame) -> pd.DataFrame:
    figures = _merge(ledger, series, whole_years, keep_finer=False)
    sums = {"cases": "sum", "days": "sum", "file": "first", "row": "first", "implied": "all"}
    yearly = figures.groupby(["place", years_of(figures).rename("year")]).agg(sums).reset_index()
    yearly["partial"] = yearly["days"] < 364  # 52 weeks make a year.
    for number, years in yearly[yearly["partial"]].groupby("file")["year"]:
        ledger.journal.note(
            ledger.files[number].source.path,
            "warning",
            f"The file covers only part of {listed(sorted(set(years)))}, so the yearly sum may "
            "be too low. Set `years` if the rest had no cases.",
        )
    return yearly
