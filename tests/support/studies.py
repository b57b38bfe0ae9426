"""Small synthetic studies, built and run in memory."""

import numpy as np
import pandas as pd
from pydantic_core import to_jsonable_python

from polioflow.engines.run import run
from polioflow.engines.seeds import Seed
from polioflow.scenario.prepare import prepare_blueprint
from polioflow.study.overlays import merge

PLAIN = {"time": {"start": "2020-01-01", "days": 200}, "disease": {"r0": 3}}


def districts(populations=(20_000,), **columns):
    """Districts A, B, C… on a line, 50 km apart. All but the last are in province North."""
    count = len(populations)
    table = {
        "district": [chr(ord("A") + i) for i in range(count)],
        "province": ["North"] * (count - 1) + ["South"],
        "population": list(populations),
        "x_km": 50.0 * np.arange(count),
        "y_km": 0.0,
    }
    return pd.DataFrame({**table, **columns})


def blueprint(table=None, overlay=None, begins=None, ranking=(), **settings):
    """`settings` are a study file's model settings, over 200 days with R0 3."""
    recipe = {
        "file": "synthetic.yaml",
        "scenario": "baseline",
        "base": merge(PLAIN, to_jsonable_python(settings)),
        "overlay": to_jsonable_python(overlay or {}),
        "begins": begins,
        "aliases": None,
    }
    return prepare_blueprint(recipe, districts() if table is None else table, ranking)


def scenario(table=None, **settings):
    return blueprint(table, **settings).build()


def runs(built, engine, replicates, seed=1):
    return [run(built, engine, Seed(seed, replicate)) for replicate in range(replicates)]
