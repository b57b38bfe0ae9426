"""A shipped study as a blueprint in memory, without the workflow. Run from the project folder."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from polioflow.ingest.districts import ingest_districts, read_districts
from polioflow.scenario.blueprint import Blueprint
from polioflow.scenario.prepare import prepare_blueprint
from polioflow.study.loading import load_study
from polioflow.study.overlays import merge


def blueprint_of(
    name: str, scenario: str = "baseline", changes: Mapping[str, Any] | None = None
) -> Blueprint:
    study = load_study(name)
    with tempfile.TemporaryDirectory() as folder:
        districts, outline = Path(folder, "districts.parquet"), Path(folder, "outline.parquet")
        ingest_districts(study.settings.districts, None, None, districts, outline)
        table = read_districts(districts)
    recipe = study.recipe(scenario)
    return prepare_blueprint({**recipe, "base": merge(recipe["base"], changes or {})}, table)
