"""The places and problems of case files that are being merged, and the frames that hold figures.

Those frames have the columns place and file (both indexes into the ledger's lists), start (days
from 1970), days, cases, row, and implied: true for a zero that stands for a row left out.
"""

from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd

from polioflow.ingest.cases.case_file import CaseFile
from polioflow.ingest.journal import Journal
from polioflow.ingest.names import Places
from polioflow.ingest.place import Place
from polioflow.ingest.prose import counted
from polioflow.ingest.tables.periods import Period

_EPOCH = date(1970, 1, 1)


def day_number(when: date) -> int:
    return (when - _EPOCH).days


def period_at(start: int, days: int) -> Period:
    return Period(_EPOCH + timedelta(int(start)), int(days))


def years_of(frame: pd.DataFrame) -> pd.Series:
    """By each period's middle day, so that a week has its ISO year."""
    middle = (frame["start"] + frame["days"] // 2).to_numpy().astype("datetime64[D]")
    return pd.Series(middle.astype("datetime64[Y]").astype("int64") + 1970, frame.index)


class Ledger:
    def __init__(self, files: Sequence[CaseFile], study: Places, journal: Journal) -> None:
        self.files, self.study, self.journal = files, study, journal
        self.places: list[Place] = []
        self.problems: list[str] = []
        self._numbers: dict[tuple[str, str], int] = {}

    def number(self, place: Place) -> int:
        place = self.study.whole(place)
        number = self._numbers.setdefault((place.level, place.name), len(self.places))
        if number == len(self.places):
            self.places.append(place)
        return number

    def describe(self, figure: pd.Series) -> str:
        row = f", row {figure['row']:.0f}" if figure["row"] else ""
        return f"{figure['cases']:,.0f} ({self.files[int(figure['file'])].label}{row})"

    def conflict(self, figure: pd.Series, cause: str) -> None:
        place, period = (
            self.places[int(figure["place"])],
            period_at(figure["start"], figure["days"]),
        )
        self.problems.append(f"{place.name}, {period}: {cause}")

    def note_for(self, figures: pd.DataFrame, warn: bool, text: str) -> None:
        for number, count in figures["file"].value_counts().sort_index().items():
            sentence = text.format(figures=counted(count, "figure"))
            self.journal.note(
                self.files[number].source.path, "warning" if warn else "matched", sentence
            )
