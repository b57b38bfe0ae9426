"""A scenario's settings with every table that they name: all that a simulation job needs.

A fitted study has other arrays for each posterior draw, so this is what the scenario stage stores.
"""

import datetime as dt
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ValidationError

from polioflow.errors import InputError
from polioflow.scenario.arrays import Scenario
from polioflow.scenario.build import build_scenario
from polioflow.scenario.splice import splice
from polioflow.scenario.tables import SettingError, Tables
from polioflow.storage import read_provenance, read_table, write_table
from polioflow.study.model import ModelSettings
from polioflow.study.overlays import merge, restated_in_lists, with_values
from polioflow.study.problems import problems_in

Values = Mapping[str, float]


@dataclass(frozen=True)
class Blueprint:
    recipe: Mapping[str, Any]
    """From `Study.recipe`."""
    tables: Tables
    provenance: Mapping[str, Any] = field(default_factory=dict)
    """The `inputs` and `notes` of the tables other than the districts."""

    def settings(self, values: Values | None = None, changed: bool = True) -> ModelSettings:
        """The study's settings, with a draw's `values` and then the scenario's own changes."""
        try:
            base, overlay = self.recipe["base"], self.recipe["overlay"]
            tree = with_values(base, values or {})
            if changed and overlay:
                kept = restated_in_lists(values or {}, base, overlay)
                tree = with_values(merge(tree, overlay), kept)
            return ModelSettings.model_validate(tree)
        except ValidationError as error:
            problems = [str(problem) for problem in problems_in(error, ModelSettings)]
            raise InputError.listing(self.where, problems) from None
        except ValueError as error:
            raise InputError(f"{self.where}: {error}") from None

    def build(self, values: Values | None = None, step_days: int = 1) -> Scenario:
        try:
            scenario = build_scenario(self.settings(values), self.tables, step_days)
            if not self.recipe["begins"]:
                return scenario
            before = build_scenario(self.settings(values, changed=False), self.tables, step_days)
        except SettingError as error:
            raise InputError(f"{self.where}: {error}") from None
        days = (dt.date.fromisoformat(self.recipe["begins"]) - scenario.start).days
        return splice(before, scenario, days // step_days)

    def until(self, stop: dt.date) -> "Blueprint":
        """The same, cut short or run on to the day before `stop`."""
        start = self.recipe["base"]["time"]["start"]
        time = {"start": start, "days": (stop - dt.date.fromisoformat(start)).days}
        return replace(self, recipe={**self.recipe, "base": {**self.recipe["base"], "time": time}})

    @property
    def where(self) -> str:
        file, scenario = self.recipe["file"], self.recipe["scenario"]
        return f"{file}: scenario {scenario}" if scenario else str(file)

    def save(self, path: Path) -> None:
        """Store the district table, with all else in the file's metadata."""
        others = {
            key: table.to_json(orient="table", double_precision=15)
            for key, table in self.tables.others.items()
        }
        stamp = {
            **self.provenance,
            "recipe": self.recipe,
            "settings": self.settings().model_dump(mode="json", exclude_none=True),
            "tables": others,
            "places": self.tables.places,
            "ranking": self.tables.ranking,
        }
        write_table(self.tables.districts, path, stamp)

    @classmethod
    def load(cls, path: Path) -> "Blueprint":
        stamp = read_provenance(path)
        others = {
            key: pd.read_json(io.StringIO(text), orient="table")
            for key, text in stamp["tables"].items()
        }
        tables = Tables(read_table(path), others, stamp["places"], stamp["ranking"])
        return cls(stamp["recipe"], tables, {key: stamp[key] for key in ("inputs", "notes")})
