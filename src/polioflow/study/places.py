"""Settings that choose districts and dates."""

import datetime as dt
from typing import Any, Self

from pydantic import model_validator

from polioflow.study.base import PositiveCount, Section


class PlaceChoice(Section):
    """Some of the study's districts. A plain list stands for `names`."""

    names: list[str] | None = None
    """Districts or provinces."""
    highest_risk: PositiveCount | None = None
    """This many districts from the top of the fit's ranking of next year's risk."""

    @model_validator(mode="before")
    @classmethod
    def _names_alone(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"names": [value]}
        return {"names": value} if isinstance(value, list) else value

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.names) == bool(self.highest_risk):
            raise ValueError("expected a list of districts or provinces, or else highest_risk")
        return self


class Spell(Section):
    """Days and places in which something is in force."""

    start: dt.date | None = None
    """The first day. Default: the run's first."""
    end: dt.date | None = None
    """The last day. Default: the run's last."""
    places: PlaceChoice | None = None
    """Where. Default: everywhere."""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self
