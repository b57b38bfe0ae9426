"""Every model setting changes what a run gives, on both engines. None is silently ignored."""

import typing

import numpy as np
import pytest
from pydantic import BaseModel
from support.studies import districts, scenario

from polioflow.engines.run import run
from polioflow.engines.seeds import Seed
from polioflow.ensemble.run_table import run_table
from polioflow.study.model import ModelSettings
from polioflow.study.overlays import merge, plain_type
from polioflow.study.places import PlaceChoice
from polioflow.study.sources import Source

TABLE = districts([9_000, 4_000, 6_000], poverty=[0.1, 0.5, 0.3])
SPELL = {"start": "2020-02-01", "end": "2020-04-20", "places": ["A", "B"]}
BASE = {
    "time": {"days": 150},
    "disease": {
        "r0": 6,
        "latent": {"distribution": "gamma", "mean": 4, "shape": 3},
        "infectious": {"distribution": "normal", "mean": 12, "sd": 2},
    },
    "seasonality": {"amplitude": 0.2},
    "coupling": {"k": 0.2},
    "mixing": {
        "age_bands": {"edges_years": [5], "contacts": [[3, 1], [1, 2]]},
        "groups": {"names": ["a", "b"], "sizes": [2, 1], "contacts": [[4, 1], [1, 2]]},
    },
    "demography": {
        "birth_rate": 150,
        "death_rate": 20,
        "ages": {"distribution": "exponential", "scale_years": 8},
    },
    "start": {"immunity": 0.3, "infections": 10, "exposed": 5},
    "vaccination": {
        "unreachable": 0.3,
        "effectiveness": 0.8,
        "routine": {"ages_days": [10], "coverage": 0.7},
        "ipv": {"ages_days": [5], "coverage": 0.7},
        "campaigns": {
            "every_days": 25,
            "coverage": 0.4,
            "extra": [{"per_year": 20, **SPELL, "places": ["A"]}],
            "pauses": [{**SPELL, "end": "2020-03-20", "places": ["B"]}],
        },
        "outreach": [{"date": "2020-01-10", "share": 0.5, "places": ["A"]}],
    },
    "importation": {"infections": 3, "every_days": 10},
    "measures": [{"distancing": 0.1, "masks": {"effect": 0.3, "use": 0.5}, "factor": 0.9, **SPELL}],
    "reporting": {"infections_per_case": 5},
}
FILES = {
    "matrix": "from,to,weight\nA,B,0.1\nC,A,0.3\n",
    "pyramid": "age_from,share\n0,0.2\n10,0.5\n30,0.3\n",
    "rates": "year,birth_rate\n2020,40\n",
    "calendar": "date,places\n2020-01-05,all\n",
}
EFFECT = {"province": {"North": 0.5}, "district": {"B": 0.3}, "covariate": {"poverty": -0.5}}

# Each setting's path, and another value for it.
CHANGES = {
    "time.start": "2020-01-15",
    "time.years": 1,
    "time.days": 151,
    "disease.r0": 5,
    "disease.latent.mean": 6,
    "disease.latent.shape": 1,
    "disease.infectious.mean": 10,
    "disease.infectious.sd": 5,
    "seasonality.amplitude": 0.5,
    "seasonality.peak_day": 30,
    "coupling.model": "radiation",
    "coupling.k": 0.05,
    "coupling.b": 3,
    "coupling.c": 0,
    "coupling.scaling": "row",
    "coupling.max_export": 0.1,
    "coupling.direction": "import",
    "mixing.age_bands.edges_years": [10],
    "mixing.age_bands.contacts": [[1, 1], [1, 5]],
    "mixing.groups.sizes": [1, 3],
    "mixing.groups.contacts": [[1, 1], [1, 5]],
    "demography.birth_rate": 100,
    "demography.death_rate": 60,
    "demography.population": 15_000,
    "demography.ages.scale_years": 30,
    "start.immunity": 0.5,
    "start.infections": 20,
    "start.exposed": 20,
    "vaccination.unreachable": 0.6,
    "vaccination.take": 0.5,
    "vaccination.effectiveness": 0.3,
    "vaccination.waning_years": 0.2,
    "vaccination.routine.ages_days": [10, 30],
    "vaccination.routine.coverage": 0.2,
    "vaccination.ipv.ages_days": [60],
    "vaccination.ipv.coverage": 0.2,
    "vaccination.ipv.take": 0.2,
    "vaccination.campaigns.every_days": 40,
    "vaccination.campaigns.first_day": 3,
    "vaccination.campaigns.calendar": "calendar",
    "vaccination.campaigns.age_from_years": 2,
    "vaccination.campaigns.age_to_years": 10,
    "vaccination.campaigns.coverage": 0.8,
    "vaccination.campaigns.extra.per_year": 40,
    "vaccination.campaigns.extra.concentrate": True,
    "vaccination.outreach.date": "2020-03-10",
    "vaccination.outreach.share": 0.9,
    "vaccination.outreach.places": ["C"],
    "importation.infections": 8,
    "importation.every_days": 7,
    "importation.first_day": 2,
    "importation.places": ["South"],
    "importation.per_people": 2_000,
    "measures.distancing": 0.4,
    "measures.masks.effect": 0.9,
    "measures.masks.use": 1,
    "measures.factor": 0.5,
    "reporting.infections_per_case": 10,
    "reporting.overdispersion": 1,
    **{
        f"{spell}.{key}": value
        for spell in ("measures", "vaccination.campaigns.extra", "vaccination.campaigns.pauses")
        for key, value in {"start": "2020-02-25", "end": "2020-02-15", "places": ["C"]}.items()
    },
    **{
        f"effects.{target}.{key}": value
        for target in ("transmission", "importation", "campaigns", "unreachable", "reporting")
        for key, value in {**EFFECT, "year": {"2020": 0.5}}.items()
        if (target, key) != ("unreachable", "year")
    },
}
EQUILIBRIUM = {"start": {"state": "equilibrium", "immunity": None}}
NORMAL, GAMMA = (
    {"distribution": "normal", "mean": 4, "sd": 1},
    {"distribution": "gamma", "mean": 12, "shape": 9},
)
FIXED_4, FIXED_12 = ({"distribution": "fixed", "mean": mean} for mean in (4, 12))
# Settings that need others to go with them: what both runs have, and what the second has too.
PAIRS = {
    "disease.latent.distribution": (
        {"disease": {"latent": FIXED_4}},
        {"disease": {"latent": {**FIXED_4, "distribution": "exponential"}}},
    ),
    "disease.infectious.distribution": (
        {"disease": {"infectious": FIXED_12}},
        {"disease": {"infectious": {**FIXED_12, "distribution": "exponential"}}},
    ),
    "disease.latent.sd": ({"disease": {"latent": NORMAL}}, {"disease": {"latent": {"sd": 3}}}),
    "disease.infectious.shape": (
        {"disease": {"infectious": GAMMA}},
        {"disease": {"infectious": {"shape": 2}}},
    ),
    "coupling.matrix": ({"coupling": None}, {"coupling": {"model": "matrix", "matrix": "matrix"}}),
    "demography.ages.distribution": ({}, {"demography": {"ages": {"distribution": "stable"}}}),
    "demography.ages.table": (
        {},
        {"demography": {"ages": {"distribution": "table", "table": "pyramid"}}},
    ),
    "rates": ({"demography": {"birth_rate": None}}, {"rates": ["rates"]}),
    "start.state": ({"start": {"immunity": None}}, EQUILIBRIUM),
    "start.endemic": (EQUILIBRIUM, {"start": {"endemic": False}}),
}
# These label or select from the results, and the report's tests cover them.
NOT_OF_THE_RUN = {"time.burn_in_years", "mixing.groups.names"}


def leaves(section=ModelSettings, prefix=""):
    for name, field in section.model_fields.items():
        kind = plain_type(field.annotation)
        kind = plain_type(typing.get_args(kind)[0]) if typing.get_origin(kind) is list else kind
        nested = isinstance(kind, type) and issubclass(kind, BaseModel)
        if nested and not issubclass(kind, Source | PlaceChoice):
            yield from leaves(kind, f"{prefix}{name}.")
        else:
            yield prefix + name


def changed(tree, keys, value):
    if not keys:
        return value
    if isinstance(tree, list):
        return [changed(tree[0], keys, value)]
    tree = tree or {}
    return {**tree, keys[0]: changed(tree.get(keys[0]), keys[1:], value)}


def with_files(tree, folder, key=None):
    if isinstance(tree, dict):
        return {name: with_files(part, folder, name) for name, part in tree.items()}
    if isinstance(tree, list):
        return [with_files(part, folder, key) for part in tree]
    if key != "model" and isinstance(tree, str) and tree in FILES:
        (folder / f"{tree}.csv").write_text(FILES[tree])
        return str(folder / f"{tree}.csv")
    return tree


def output(settings, engine):
    built = scenario(TABLE, **settings)
    table = run_table("test", built, run(built, engine), Seed(1, 0), drawn=True, every_days=1)
    # Counts alone, so that a setting cannot pass by being echoed in `multiplier`.
    return np.array([table[name] for name in ("S", "I", "V", "infections", "cases", "doses")])


def test_every_setting_is_listed():
    assert set(leaves()) == CHANGES.keys() | PAIRS.keys() | NOT_OF_THE_RUN


@pytest.mark.parametrize("engine", ["agents", "cohorts"])
def test_every_setting_changes_the_output(engine, tmp_path):
    pairs = {path: (BASE, changed(BASE, path.split("."), value)) for path, value in CHANGES.items()}
    for path, (shared, own) in PAIRS.items():
        pairs[path] = merge(BASE, shared), merge(merge(BASE, shared), own)
    usual = output(BASE, engine)
    assert np.array_equal(output(BASE, engine), usual)
    ignored = [
        path
        for path, (first, second) in pairs.items()
        if np.array_equal(
            usual if first is BASE else output(first, engine),
            output(with_files(second, tmp_path), engine),
        )
    ]
    assert not ignored
