"""The scenario stage: read the tables that a scenario names, and check that it can be built."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from polioflow.errors import InputError
from polioflow.ingest.districts import read_districts
from polioflow.ingest.model_tables import (
    Checked,
    read_campaigns,
    read_matrix,
    read_pyramid,
    read_rates,
)
from polioflow.ingest.names import Places
from polioflow.scenario.blueprint import Blueprint
from polioflow.scenario.tables import Tables, table_key
from polioflow.storage import read_table
from polioflow.study.idle import idle_settings
from polioflow.study.model import ModelSettings, PlaceEffect
from polioflow.study.overlays import sections_in
from polioflow.study.places import PlaceChoice
from polioflow.study.sources import TableSource

log = logging.getLogger(__name__)


def write_blueprint(
    recipe: Mapping[str, Any], districts: Path, out: Path, risk: Path | None = None
) -> None:
    """`risk` is the fit's ranked table, for a scenario that chooses places by `highest_risk`."""
    ranking = list(read_table(risk, ["district"])["district"]) if risk else []
    prepare_blueprint(recipe, read_districts(districts), ranking).save(out)


def prepare_blueprint(
    recipe: Mapping[str, Any], districts: pd.DataFrame, ranking: Sequence[str] = ()
) -> Blueprint:
    provenance: dict[str, list[Any]] = {"inputs": [], "notes": []}
    tables = Tables(districts, ranking=list(ranking))
    blueprint = Blueprint(recipe, tables, provenance)
    aliases = TableSource.model_validate(recipe["aliases"]) if recipe["aliases"] else None
    places = Places(districts, aliases)
    for settings in (blueprint.settings(changed=False), blueprint.settings()):
        for key, checked in _read_tables(settings, districts, aliases):
            tables.others[key] = checked.frame
            for kind, entries in provenance.items():
                entries += [entry for entry in checked.provenance[kind] if entry not in entries]
        for key, name in _place_names(settings):
            try:
                tables.places[name] = places.districts_in(name)
            except InputError as error:
                raise InputError(f"{blueprint.where}: {key}: {error}") from None
    for text in idle_settings(blueprint.settings()):
        log.warning("%s: %s", blueprint.where, text)
        provenance["notes"].append({"file": recipe["file"], "kind": "warning", "text": text})
    blueprint.build()
    return blueprint


def _read_tables(
    settings: ModelSettings, districts: pd.DataFrame, aliases: TableSource | None
) -> Iterator[tuple[str, Checked]]:
    if settings.rates:
        yield table_key(*settings.rates), read_rates(settings.rates, districts, aliases)
    if pyramid := settings.demography.ages.table:
        yield table_key(pyramid), read_pyramid(pyramid)
    if matrix := settings.coupling.matrix:
        yield table_key(matrix), read_matrix(matrix, districts, aliases)
    if (campaigns := settings.vaccination.campaigns) and campaigns.calendar:
        yield table_key(campaigns.calendar), read_campaigns(campaigns.calendar, districts, aliases)


def _place_names(settings: ModelSettings) -> Iterator[tuple[str, str]]:
    for key, section in sections_in(settings):
        if isinstance(section, PlaceChoice):
            yield from ((key, name) for name in section.names or [])
        elif isinstance(section, PlaceEffect):
            yield from ((key, name) for name in [*section.province, *section.district])
