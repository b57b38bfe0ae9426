"""The simulation stage: a batch of one scenario's replicates, into one file."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa

from polioflow.engines.run import run
from polioflow.engines.seeds import Seed
from polioflow.ensemble.components import fault_in, load_component
from polioflow.ensemble.posterior import Draws
from polioflow.ensemble.run_table import compact_encoding, run_schema, run_table
from polioflow.scenario.blueprint import Blueprint
from polioflow.storage import sha256_of, table_writer
from polioflow.study.settings import Ensemble

log = logging.getLogger(__name__)


def simulate_batch(
    blueprint_file: Path,
    ensemble_settings: Mapping[str, Any],
    replicates: range,
    every_days: int,
    out: Path,
    posterior: Path | None = None,
) -> None:
    """Each replicate is one row group."""
    blueprint, ensemble = Blueprint.load(blueprint_file), Ensemble.model_validate(ensemble_settings)
    own_code = [{"path": c.path, "sha256": sha256_of(Path(c.path))} for c in ensemble.components]
    provenance = {
        **ensemble.model_dump(mode="json", exclude={"replicates"}),
        "scenario": blueprint.recipe["scenario"],
        "begins": blueprint.recipe["begins"],
        "replicates": list(replicates),
        "every_days": every_days,
        "posterior_sha256": sha256_of(posterior) if posterior else None,
        "settings": blueprint.settings().model_dump(mode="json", exclude_none=True),
        "inputs": [*blueprint.provenance["inputs"], *own_code],
        "notes": blueprint.provenance["notes"],
    }
    schema = run_schema(whole_numbers=ensemble.engine != "mean_field")
    draws = Draws(posterior) if posterior else None
    with table_writer(out, schema, provenance, **compact_encoding(schema)) as writer:
        for table in simulate(blueprint, ensemble, replicates, every_days, draws):
            writer.write_table(table, row_group_size=len(table))


def simulate(
    blueprint: Blueprint,
    ensemble: Ensemble,
    replicates: Iterable[int],
    every_days: int = 1,
    draws: Draws | None = None,
) -> Iterator[pa.Table]:
    """The table of each replicate in turn."""
    components = [load_component(component) for component in ensemble.components]
    shared = None if draws else blueprint.build()
    name, drawn = blueprint.recipe["scenario"] or "baseline", ensemble.engine != "mean_field"
    for replicate in replicates:
        log.info("%s, replicate %d, on %s", name, replicate, ensemble.engine)
        scenario = shared or blueprint.build(draws.for_replicate(replicate) if draws else None)
        seed = Seed(ensemble.seed, replicate)
        try:
            counts = run(scenario, ensemble.engine, seed, components)
        except Exception as error:
            for component in ensemble.components:
                if fault := fault_in(component, error):
                    raise fault from None
            raise
        yield run_table(name, scenario, counts, seed, drawn, every_days)
