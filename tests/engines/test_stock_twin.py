"""The agent engine against the same model on laser-generic's stock components."""

import numba
import numpy as np
import pytest
from shipped_studies import blueprint_of
from stock_model import stock_model
from support.statistics import LIMIT, z_between, z_of_spreads
from support.studies import runs

from polioflow.scenario.blueprint import Blueprint
from polioflow.scenario.tables import Tables

pytestmark = pytest.mark.xdist_group("stock")
DAYS = 380


@pytest.fixture(scope="module")
def reduced():
    """pakistan13 with a thousandth of its people."""
    full = blueprint_of(
        "pakistan13", changes={"time": {"years": 0, "days": DAYS, "burn_in_years": 0}}
    )
    districts = full.tables.districts
    return Blueprint(
        full.recipe, Tables(districts.assign(population=districts["population"] // 1000))
    )


def outcomes(susceptible, exposed, infectious, infections, births, deaths):
    return [
        *infections[:DAYS].sum(axis=0)[[0, 1, 3, 5, 8, 9, 10, 12]],
        infections[:100].sum(),
        susceptible[DAYS].sum(),
        exposed[:DAYS].sum() / infections[:DAYS].sum(),
        infectious[:DAYS].sum() / (infections[:DAYS].sum() + 300),
        births[:DAYS].sum(),
        deaths[:DAYS].sum(),
    ]


@pytest.fixture(scope="module")
def ours(reduced):
    every = runs(reduced.build(), "agents", 40)
    return [outcomes(*c.states[:3], c.infections, c.births, c.deaths) for c in every]


def stock_outcomes(blueprint, replicates, exposed_first):
    # LASER's seeds give other streams with another number of threads.
    numba.set_num_threads(1)
    for seed in range(replicates):
        settings, districts = blueprint.settings(), blueprint.tables.districts
        model = stock_model(settings, districts, DAYS, 1000 * seed, exposed_first)
        model.run()
        nodes = model.nodes
        yield outcomes(nodes.S, nodes.E, nodes.I, nodes.newly_infected, nodes.births, nodes.deaths)


def test_engine_agrees_with_stock_components(reduced, ours):
    theirs = list(stock_outcomes(reduced, 20, exposed_first=False))
    assert np.abs(z_between(ours, theirs)).max() < LIMIT
    assert np.abs(z_of_spreads(ours, theirs)).max() < LIMIT


def test_a_day_less_of_shedding_fails_the_comparison(reduced, ours):
    theirs = list(stock_outcomes(reduced, 8, exposed_first=True))
    assert np.abs(z_between(ours, theirs)).max() > 2 * LIMIT
