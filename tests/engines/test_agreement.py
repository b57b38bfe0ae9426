"""The two stochastic engines agree in distribution, feature by feature."""

import numpy as np
import pytest
from support.statistics import LIMIT, z_between, z_of_spreads
from support.studies import districts, runs, scenario

from polioflow.study.overlays import merge

TABLE = districts([30_000, 12_000, 18_000], initial_immunity=[0.55, 0.6, 0.7])
BASE = {
    "time": {"days": 500},
    "disease": {"r0": 3.5},
    "seasonality": {"amplitude": 0.3, "peak_day": 100},
    "coupling": {"k": 0.05},
    "demography": {"birth_rate": 120, "death_rate": 40},
    "start": {"infections": 30},
    "importation": {"infections": 2.5, "every_days": 20},
    "vaccination": {
        "unreachable": 0.3,
        "routine": {"ages_days": [60], "coverage": 0.7},
        "campaigns": {"every_days": 120, "coverage": 0.5},
    },
}
BANDS = {"edges_years": [5, 15], "contacts": [[6, 2, 2], [2, 5, 2], [1, 1, 3]]}
GROUPS = {"names": ["students", "staff"], "sizes": [3, 1], "contacts": [[15, 4], [4, 8]]}
FEATURES = {
    "plain": {},
    "partial protection that wanes": {
        "vaccination": {"effectiveness": 0.7, "waning_years": 0.7, "take": 0.6}
    },
    "several doses and IPV": {
        "vaccination": {
            "take": 0.4,
            "effectiveness": 0.8,
            "routine": {"ages_days": [0, 42, 70]},
            "ipv": {"ages_days": [98], "coverage": 0.8, "take": 0.9},
        }
    },
    "age bands": {"mixing": {"age_bands": BANDS}},
    "groups": {"mixing": {"groups": GROUPS}},
    "bands of groups": {"mixing": {"age_bands": BANDS, "groups": GROUPS}},
    "radiation, imported": {"coupling": {"model": "radiation", "k": 0.3, "direction": "import"}},
    "pause, extra rounds and outreach": {
        "vaccination": {
            "campaigns": {
                "pauses": [{"start": "2020-04-01", "end": "2020-06-01", "places": ["North"]}],
                "extra": [{"per_year": 3, "places": ["C"]}],
            },
            "outreach": [{"date": "2020-06-01", "share": 0.5, "places": ["A", "C"]}],
        }
    },
    "measures, exponential stages": {
        "disease": {
            "latent": {"distribution": "exponential", "mean": 5},
            "infectious": {"distribution": "exponential", "mean": 20},
        },
        "measures": [
            {"start": "2020-03-01", "end": "2020-08-01", "distancing": 0.3, "places": ["A"]}
        ],
    },
    "endemic equilibrium": {"start": {"state": "equilibrium", "infections": None}},
}


def outcomes(built, engine, replicates):
    def of(counts):
        flows = counts.unprotected, counts.vaccinated, counts.births, counts.deaths, counts.imported
        return [
            *counts.infections.sum(axis=0),
            *counts.states[:, -1].sum(axis=1),
            counts.states[2].sum(),
            *(flow.sum() for flow in flows),
            counts.doses.sum(),
        ]

    return np.array([of(counts) for counts in runs(built, engine, replicates)])


@pytest.mark.parametrize("feature", FEATURES)
def test_engines_agree(feature):
    built = scenario(TABLE, **merge(BASE, FEATURES[feature]))
    agents, cohorts = outcomes(built, "agents", 30), outcomes(built, "cohorts", 300)
    assert agents[:, 0].mean() > 500
    assert np.abs(z_between(agents, cohorts)).max() < LIMIT
    # Doses that change nothing are not drawn on cohorts, so their spread is left out.
    assert np.abs(z_of_spreads(agents, cohorts)[:-1]).max() < LIMIT + 1


def test_agreement_fails_for_a_twentieth_less_transmission():
    agents = outcomes(scenario(TABLE, **BASE), "agents", 30)
    cohorts = outcomes(scenario(TABLE, **merge(BASE, {"disease": {"r0": 3.325}})), "cohorts", 300)
    assert np.abs(z_between(agents, cohorts)).max() > LIMIT
