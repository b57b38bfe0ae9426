"""A study whose settings and scenarios have all been checked."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from polioflow.study.model import ModelSettings
from polioflow.study.overlays import Tree, sections_in
from polioflow.study.places import PlaceChoice
from polioflow.study.settings import Component, StudySettings
from polioflow.study.sources import Source


def model_part(settings: ModelSettings) -> Tree:
    """The model settings alone, as plain data."""
    return settings.model_dump(
        mode="json", include=set(ModelSettings.model_fields), exclude_none=True
    )


def files_named_in(section: BaseModel) -> list[tuple[str, Path]]:
    """The local files that some settings read, each with the key that names it."""
    files = []
    for key, part in sections_in(section):
        if isinstance(part, Source):
            files += [(key, file) for file in part.files()]
        elif isinstance(part, Component):
            files.append((f"{key}.path", Path(part.path)))
    return files


@dataclass(frozen=True)
class ScenarioPlan:
    """One scenario of a study."""

    name: str
    title: str
    begins: dt.date | None
    overlay: Tree
    """Its changes to the model settings, as plain data."""
    settings: StudySettings
    """The study's settings with all its changes made."""


@dataclass(frozen=True)
class Study:
    name: str
    file: Path
    settings: StudySettings
    scenarios: dict[str, ScenarioPlan]

    def recipe(self, scenario: str | None = None) -> dict[str, Any]:
        """All the settings that decide a scenario's arrays, or the study's own without one.

        The overlay is kept apart because it applies after a posterior draw does.
        """
        plan = self.scenarios[scenario] if scenario else None
        aliases = self.settings.aliases
        return {
            "file": self.file.as_posix(),
            "scenario": scenario,
            "base": model_part(self.settings),
            "overlay": plan.overlay if plan else {},
            "begins": plan.begins.isoformat() if plan and plan.begins else None,
            "aliases": aliases.model_dump(mode="json") if aliases else None,
        }

    def model_files(self, scenario: str | None = None) -> list[Path]:
        """The users' files, other than the district table, that a recipe reads."""
        files = set(self.settings.aliases.files() if self.settings.aliases else [])
        for settings in self._versions(scenario):
            model = ModelSettings.model_validate(model_part(settings))
            files.update(file for _, file in files_named_in(model))
        return sorted(files)

    def needs_risk_ranking(self, scenario: str | None = None) -> bool:
        return any(
            isinstance(part, PlaceChoice) and part.highest_risk
            for settings in self._versions(scenario)
            for _, part in sections_in(settings)
        )

    def _versions(self, scenario: str | None) -> list[StudySettings]:
        return [self.settings, *([self.scenarios[scenario].settings] if scenario else [])]
