"""Merge case files into one figure for each place and period, with no case counted twice.

The frames here have the columns place and file (both indexes into lists), start (days from
1970), days, cases, row, and implied: true for a zero that stands for a row left out.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import combinations

import numpy as np
import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest import limits
from polioflow.ingest.cases.case_file import CaseFile
from polioflow.ingest.journal import Journal, counted, listed
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.tables.periods import Period

_EPOCH = date(1970, 1, 1)
_KEY = ["place", "start", "days"]
_DTYPES = dict.fromkeys([*_KEY, "file", "row"], "int32") | {"cases": "float64", "implied": "bool"}


def _day(when: date) -> int:
    return (when - _EPOCH).days


def _period(start: int, days: int) -> Period:
    return Period(_EPOCH + timedelta(int(start)), int(days))


def years_of(frame: pd.DataFrame) -> pd.Series:
    """By each period's middle day, so that a week has its ISO year."""
    middle = (frame["start"] + frame["days"] // 2).to_numpy().astype("datetime64[D]")
    return pd.Series(middle.astype("datetime64[Y]").astype("int64") + 1970, frame.index)


class Reconciliation:
    """`yearly` and `series` hold the merged figures; their `place` indexes `places`."""

    def __init__(self, files: Sequence[CaseFile], study: Places, journal: Journal) -> None:
        self.files, self.study, self.journal = files, study, journal
        self.places: list[Place] = []
        self._numbers: dict[tuple[str, str], int] = {}
        self._problems: list[str] = []
        frames = [self._figures(number) for number in range(len(files))]
        nothing = pd.DataFrame(columns=list(_DTYPES)).astype(_DTYPES)
        figures = self._once_each(pd.concat([nothing, *frames], ignore_index=True))
        days = figures["days"]
        series = figures[days == 1]
        for coarser in (figures[days == 7], figures[days.between(28, 31)]):
            series = self._merge(series, coarser, keep_finer=True)
        self._check_no_overlap(series)
        self.series = series
        self.yearly = self._by_year(series, figures[days >= 365])
        self._check_levels()
        if self._problems:
            raise InputError.listing(listed(file.label for file in files), self._problems)

    def _number(self, place: Place) -> int:
        place = self.study.whole(place)
        number = self._numbers.setdefault((place.level, place.name), len(self.places))
        if number == len(self.places):
            self.places.append(place)
        return number

    def _figures(self, number: int) -> pd.DataFrame:
        file = self.files[number]
        codes, periods = pd.factorize(file.counts["period"])
        stated = pd.DataFrame(
            {
                "place": np.array([self._number(p) for p in file.places])[file.counts["place"]],
                "start": np.array([_day(period.start) for period in periods])[codes],
                "days": np.array([period.days for period in periods])[codes],
                "cases": file.counts["cases"],
                "row": file.counts["row"],
            }
        )
        zeros = self._zeros(file, stated) if file.source.unlisted == "zero" else []
        frames = [
            stated.assign(implied=False),
            *(z.assign(cases=0, row=0, implied=True) for z in zeros),
        ]
        figures = pd.concat(frames, ignore_index=True).drop_duplicates(_KEY)
        return figures.dropna(subset="cases").assign(file=number).astype(_DTYPES)

    def _zeros(self, file: CaseFile, stated: pd.DataFrame) -> list[pd.DataFrame]:
        """A row for every study place in every period that the file covers at that level."""
        reported = stated.dropna(subset="cases")
        levels = np.array([place.level for place in self.places])[reported["place"]]
        everywhere = {
            "district": self.study.study_districts,
            "province": self.study.study_provinces,
            "national": [self.study.nation],
        }
        zeros: list[pd.DataFrame] = []
        for level, candidates in everywhere.items():
            own = reported[levels == level]
            if own.empty:
                continue
            if level == "province" and own["place"].nunique() == 1:
                candidates = [self.places[own["place"].iloc[0]]]  # One province's own table.
            mentioned = {
                _period(*pair) for pair in own[["start", "days"]].drop_duplicates().to_numpy()
            }
            periods = self._covered(file, mentioned, is_finest=not zeros)
            size = len(periods) * len(candidates)
            span = f"figures, from {min(periods)} to {max(periods)},"
            limits.check_limit(file.label, size, limits.MOST_SERIES_ROWS, span)
            grid = {
                "place": np.repeat([self._number(place) for place in candidates], len(periods)),
                "start": np.tile([_day(period.start) for period in periods], len(candidates)),
                "days": np.tile([period.days for period in periods], len(candidates)),
            }
            zeros.append(pd.DataFrame(grid))
            if size > own["place"].isin(grid["place"]).sum() and level != "national":
                self.journal.note(
                    file.source.path,
                    "read",
                    f"A {level} with no row for a period that the file covers had no cases then.",
                )
        return zeros

    def _covered(self, file: CaseFile, mentioned: set[Period], is_finest: bool) -> list[Period]:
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
            self.journal.note(
                file.source.path,
                "warning",
                f"Nothing is given for {listed(gaps, most=5)}, which counts as not reported. "
                "Set `years` if there were no cases.",
            )
        return sorted(mentioned)

    def _describe(self, figure: pd.Series) -> str:
        row = f", row {figure['row']:.0f}" if figure["row"] else ""
        return f"{figure['cases']:,.0f} ({self.files[int(figure['file'])].label}{row})"

    def _conflict(self, figure: pd.Series, cause: str) -> None:
        place, period = self.places[int(figure["place"])], _period(figure["start"], figure["days"])
        self._problems.append(f"{place.name}, {period}: {cause}")

    def _note_for(self, figures: pd.DataFrame, warn: bool, text: str) -> None:
        for number, count in figures["file"].value_counts().sort_index().items():
            sentence = text.format(figures=counted(count, "figure"))
            self.journal.note(
                self.files[number].source.path, "warning" if warn else "matched", sentence
            )

    def _once_each(self, figures: pd.DataFrame) -> pd.DataFrame:
        """Stated figures must agree, and take the place of zeros that are only implied."""
        if len(self.files) < 2:
            return figures
        figures = figures.sort_values("implied", kind="stable")
        kept = figures.groupby(_KEY)["cases"].transform("first")
        repeated, differs = figures.duplicated(_KEY), figures["cases"] != kept
        disputed = figures[differs & ~figures["implied"]][_KEY].drop_duplicates().head(1000)
        for _, same in figures[~figures["implied"]].merge(disputed).groupby(_KEY):
            claims = [self._describe(figure) for _, figure in same.iterrows()]
            self._conflict(same.iloc[0], f"the files disagree: {listed(claims)}")
        agreeing = figures[repeated & ~differs & ~figures["implied"]]
        self._check_same_pieces(figures[~figures["implied"] & ~differs & (figures["cases"] > 0)])
        self._note_for(agreeing, False, "Counted once: {figures} that another file gives too.")
        overruled = figures[differs & figures["implied"]]
        self._note_for(
            overruled,
            True,
            "Another file has cases where this one has no row ({figures}). They were used.",
        )
        return figures[~repeated]

    def _check_same_pieces(self, figures: pd.DataFrame) -> None:
        """One case in Karachi East and one in Karachi West are equal, but not the same case."""
        shared = figures[figures.duplicated(_KEY, keep=False)].drop_duplicates(["place", "file"])
        for number, files in shared.groupby("place")["file"]:
            place = self.places[number]
            for one, other in combinations((self.files[file] for file in files), 2):
                ours, theirs = one.pieces.get(place), other.pieces.get(place)
                if ours and theirs and not ours & theirs:
                    self._problems.append(
                        f"{place.name}: {one.label} gives {listed(sorted(ours))}, and "
                        f"{other.label} {listed(sorted(theirs))}; put the parts of one place in "
                        "one file"
                    )

    def _merge(self, finer: pd.DataFrame, coarser: pd.DataFrame, keep_finer: bool) -> pd.DataFrame:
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
            parts = self._describe(pd.Series({**sums.loc[holder], "row": 0}))
            whole = self._describe(both.loc[holder])
            self._conflict(
                both.loc[holder], f"{whole} is given, but its shorter periods add up to {parts}"
            )
        self._note_for(
            both[~wrong & ~both["implied"]],
            False,
            "Counted once: {figures} also given for shorter periods.",
        )
        self._note_for(
            both[wrong & both["implied"]],
            True,
            "Shorter periods have cases where this file has no row ({figures}). They were used.",
        )
        use_finer = (wrong & both["implied"]) | (complete & ~wrong & keep_finer)
        unwanted = held["index"][~held["holder"].map(use_finer)]
        return pd.concat([finer.drop(index=unwanted), coarser.drop(index=sums.index[use_finer])])

    def _check_no_overlap(self, series: pd.DataFrame) -> None:
        if (series["days"] == 1).all():
            return
        ordered = series.sort_values(["place", "start"])
        before = ordered.shift()
        overlaps = (ordered["place"] == before["place"]) & (
            ordered["start"] < before["start"] + before["days"]
        )
        for index, figure in ordered[overlaps].drop_duplicates("place").iterrows():
            other = before.loc[index]
            period = _period(other["start"], other["days"])
            self._conflict(
                figure,
                f"{self._describe(figure)} overlaps {self._describe(other)} for {period}; "
                "keep one of the two",
            )

    def _by_year(self, series: pd.DataFrame, whole_years: pd.DataFrame) -> pd.DataFrame:
        figures = self._merge(series, whole_years, keep_finer=False)
        sums = {"cases": "sum", "days": "sum", "file": "first", "row": "first", "implied": "all"}
        yearly = (
            figures.groupby(["place", years_of(figures).rename("year")]).agg(sums).reset_index()
        )
        yearly["partial"] = yearly["days"] < 364  # 52 weeks make a year.
        for number, years in yearly[yearly["partial"]].groupby("file")["year"]:
            self.journal.note(
                self.files[number].source.path,
                "warning",
                f"The file covers only part of {listed(sorted(set(years)))}, so the yearly sum may "
                "be too low. Set `years` if the rest had no cases.",
            )
        return yearly

    def _check_levels(self) -> None:
        """A province or the nation has at least the cases of the places in it."""
        places = [self.places[number] for number in self.yearly["place"]]
        yearly = self.yearly.assign(
            level=[place.level for place in places], province=[place.province for place in places]
        )
        unfounded = []
        for year, figures in yearly.groupby("year"):
            districts = figures[figures["level"] == "district"]
            provinces = figures[figures["level"] == "province"]
            for index, whole in provinces.iterrows():
                parts = districts[districts["province"] == whole["province"]]
                unfounded += self._compare(year, index, whole, parts)
            stated = provinces.drop(index=unfounded, errors="ignore")
            parts = pd.concat([stated, districts[~districts["province"].isin(stated["province"])]])
            if len(stated):
                parts = parts[parts["province"].notna()]
            for index, whole in figures[figures["level"] == "national"].iterrows():
                unfounded += self._compare(year, index, whole, parts)
        dropped = self.yearly.loc[list(set(unfounded))]
        self.yearly = self.yearly.drop(index=dropped.index)
        if len(dropped):
            keys = pd.MultiIndex.from_arrays([self.series["place"], years_of(self.series)])
            self.series = self.series[
                ~keys.isin(pd.MultiIndex.from_frame(dropped[["place", "year"]]))
            ]

    def _compare(self, year: int, index: int, whole: pd.Series, parts: pd.DataFrame) -> list[int]:
        """Compare two levels, and return the implied zeros that the other level disproves."""
        place, found = self.places[whole["place"]], parts["cases"].sum()
        if parts.empty or found == whole["cases"]:
            return []
        file = self.files[parts["file"].iloc[0]]
        if found > whole["cases"]:
            if whole["implied"] or whole["partial"]:
                return [index] if whole["implied"] else []
            self._problems.append(
                f"{place.name}, {year}: {self._describe(whole)} is given, but the places in it "
                f"add up to {found:,.0f} ({file.label})"
            )
        elif place.level == "national" or self.study.is_modelled(place):
            disproved = parts["implied"].all() and self.study.is_modelled(place)
            self.journal.note(
                file.source.path,
                "warning",
                f"In {year}, {place.name} has {counted(whole['cases'], 'case')}, but the places in "
                f"it have {found:,.0f}." + (" They count as not reported." if disproved else ""),
            )
            return list(parts.index) if disproved else []
        return []
