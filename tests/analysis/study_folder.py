"""A study taken as far as its totals by library calls, without the cost of Snakemake."""

from contextlib import chdir
from pathlib import Path

import yaml
from support.studies import PLAIN, districts

from polioflow.analysis.aggregate import Runs, Tables, aggregate
from polioflow.ensemble.simulate import simulate_batch
from polioflow.ingest.districts import ingest_districts
from polioflow.scenario.prepare import write_blueprint
from polioflow.study.loading import load_study
from polioflow.study.overlays import merge

REPOSITORY = Path(__file__).parents[2]


def write_study(folder, table=None, **settings):
    """A synthetic study, loaded. `settings` are those of its file."""
    file = folder / "districts.csv"
    (districts() if table is None else table).to_csv(file, index=False)
    plain = {**PLAIN, "districts": str(file), "ensemble": {"engine": "mean_field", "replicates": 1}}
    text = yaml.safe_dump(merge(plain, settings, keep_nulls=True), sort_keys=False)
    (folder / "synthetic.yaml").write_text(text, encoding="utf-8")
    return load_study("synthetic", folder)


def shipped_study(name):
    with chdir(REPOSITORY):
        return load_study(name)


def run_study(study, folder, only=None, replicates=None):
    """Returns the path of the totals. `only` and `replicates` cut a shipped study down."""
    places, runs = folder / "inputs/districts.parquet", {}
    with chdir(REPOSITORY):
        outline = folder / "inputs/outline.parquet"
        ingest_districts(study.settings.districts, None, None, places, outline)
        for name in only or study.scenarios:
            blueprint, out = folder / f"scenarios/{name}.parquet", folder / f"runs/{name}.parquet"
            write_blueprint(study.recipe(name), places, blueprint)
            ensemble = study.scenarios[name].settings.ensemble
            count, every_days = replicates or ensemble.replicates, study.settings.output.every_days
            simulate_batch(blueprint, ensemble.model_dump(), range(count), every_days, out)
            runs[name] = Runs([out], count)
    tables = Tables(*(folder / f"{name}.parquet" for name in Tables._fields))
    aggregate(runs, places, tables)
    return tables.totals
