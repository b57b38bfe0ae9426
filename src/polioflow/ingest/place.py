"""What a place name stands for in a study."""

from dataclasses import dataclass
from typing import Literal

Level = Literal["district", "province", "national"]

ONLY_PROVINCE = "All"
"""The province of all districts in a table that names none."""


@dataclass(frozen=True)
class Place:
    level: Level
    province: str | None = None
    district: str | None = None
    members: tuple[str, ...] = ()
    """The study's districts that it holds or lies in. A place outside the study has none."""
    part: str | None = None
    """Set if the name is only a piece of the place: Karachi East of Karachi, FATA of KP."""
    alias: str | None = None
    """Set if the user's alias table made the match."""
    divided: bool = False
    """Whether the place's parts make up all of it, so that a figure for it includes theirs."""

    @property
    def name(self) -> str:
        return self.district or self.province or "the nation"

    @property
    def is_study_district(self) -> bool:
        return self.members == (self.district,)
