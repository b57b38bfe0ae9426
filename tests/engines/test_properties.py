"""What holds in every run, however odd its settings."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.studies import blueprint, districts, scenario

from polioflow.engines.run import run
from polioflow.engines.seeds import Seed
from polioflow.study.overlays import merge

shares = st.sampled_from([0.0, 0.3, 0.9, 1.0])


@st.composite
def odd_scenarios(draw, r0=st.sampled_from([0, 2, 15, 1000]), unreachable=shares):  # noqa: B008
    populations = draw(st.lists(st.sampled_from([1, 3, 40, 700]), min_size=1, max_size=3))
    keeps_v = draw(st.booleans())
    mixing = {
        "age_bands": {"edges_years": [0.1, 5], "contacts": [[3, 1, 0], [1, 2, 1], [0, 1, 1]]},
        "groups": {"names": ["a", "b"], "sizes": [1, 2], "contacts": [[2, 1], [1, 2]]},
    }
    return scenario(
        districts(populations, ipv_coverage=0.8),
        time={"days": 120},
        disease={"r0": draw(r0), "infectious": {"distribution": "gamma", "mean": 9, "shape": 2}},
        coupling={"k": draw(shares), "scaling": "row"},
        mixing={name: part for name, part in mixing.items() if draw(st.booleans())},
        demography={
            "birth_rate": draw(st.sampled_from([0, 30, 900])),
            "death_rate": draw(st.sampled_from([0, 7, 999])),
        },
        start={"state": draw(st.sampled_from(["table", "equilibrium"]))},
        importation={"infections": draw(st.sampled_from([0.5, 5])), "every_days": 10},
        vaccination={
            "unreachable": draw(unreachable),
            "take": draw(shares),
            "effectiveness": draw(shares) if keeps_v else None,
            "waning_years": draw(st.sampled_from([None, 0.1])) if keeps_v else None,
            "routine": {"ages_days": [0, 20], "coverage": draw(shares)},
            "ipv": {"ages_days": draw(st.sampled_from([[], [10]]))},
            "campaigns": {"every_days": 25, "coverage": draw(shares), "age_to_years": 60},
        },
    )


class Audit:
    """Counts the agents themselves each day, beside the model's running counts."""

    def __init__(self, model):
        self.model = model
        self.flags = np.zeros(0, dtype=bool)

    def step(self, tick):
        people, nodes = self.model.people, self.model.nodes
        for value, name in enumerate("SEIRV"):
            living = np.bincount(people.nodeid[people.state == value], minlength=nodes.count)
            assert (getattr(nodes, name)[tick + 1] == living).all()
        assert (people.reachable[: len(self.flags)] == self.flags).all()
        assert not (people.state[~people.reachable] == 4).any()
        self.flags = people.reachable.copy()


def assert_books_balance(counts, tolerance):
    assert all(np.isfinite(part).all() and part.min() >= -tolerance for part in counts)
    change = np.diff(counts.states.sum(axis=0), axis=0)
    assert change == pytest.approx(counts.births - counts.deaths, abs=tolerance)


@settings(max_examples=40)
@given(odd_scenarios(), st.integers(0, 9))
def test_counts_equal_the_living_agents_and_are_never_negative(built, replicate):
    assert_books_balance(run(built, "agents", Seed(1, replicate), [Audit]), 0)


@settings(max_examples=150)
@given(odd_scenarios(), st.integers(0, 9))
def test_cohorts_balance_in_whole_numbers_and_mean_field_in_fractions(built, replicate):
    drawn = run(built, "cohorts", Seed(1, replicate))
    assert_books_balance(drawn, 0)
    assert (drawn.states % 1 == 0).all()
    assert (drawn.doses >= drawn.vaccinated).all()
    assert_books_balance(run(built, "mean_field"), 1e-9)


@settings(max_examples=15)
@given(odd_scenarios(r0=st.just(0), unreachable=st.just(1.0)))
def test_r0_of_zero_infects_no_one_and_the_unreachable_get_no_dose(built):
    for engine in ("agents", "cohorts", "mean_field"):
        counts = run(built, engine)
        assert not (counts.infections.any() or counts.vaccinated.any() or counts.doses.any())


def test_repeated_campaigns_immunise_the_reachable_and_no_one_else():
    seen = []
    everyone = {"every_days": 5, "coverage": 0.9, "age_to_years": 125}
    built = scenario(
        demography={"birth_rate": 200}, vaccination={"unreachable": 0.3, "campaigns": everyone}
    )
    run(built, "agents", components=[lambda model: seen.append(model) or Audit(model)])
    people = seen[0].people
    assert (people.state[~people.reachable] == 0).all()
    assert (people.state[people.reachable & (people.dob < 100)] == 3).all()
    newborns = people.reachable[people.dob >= 0]
    assert abs(newborns.mean() - 0.7) < 4 * np.sqrt(0.21 / len(newborns))


BUSY = {
    "time": {"days": 300},
    "coupling": {"k": 0.05},
    "demography": {"birth_rate": 60, "death_rate": 20},
    "start": {"state": "equilibrium"},
    "importation": {"infections": 1.5},
    "vaccination": {
        "unreachable": 0.3,
        "routine": {"ages_days": [60], "coverage": 0.7},
        "campaigns": {"every_days": 70, "coverage": 0.5},
    },
}
DAY_152 = "2020-06-01"


@pytest.mark.parametrize("engine", ["agents", "cohorts"])
@pytest.mark.parametrize(
    ("overlay", "begins"),
    [
        ({"measures": [{"start": DAY_152, "factor": 0.5}]}, None),
        ({"vaccination": {"outreach": [{"date": DAY_152, "share": 0.5}]}}, None),
        ({"vaccination": {"campaigns": {"pauses": [{"start": DAY_152}]}}}, None),
        ({"vaccination": {"campaigns": {"extra": [{"start": DAY_152, "per_year": 12}]}}}, None),
        ({"vaccination": {"campaigns": {"age_to_years": 15}}}, DAY_152),
        ({"vaccination": {"ipv": {"ages_days": [98], "coverage": 0.9}}}, DAY_152),
        ({"disease": {"r0": 6}, "demography": {"birth_rate": 10}, "importation": None}, DAY_152),
    ],
)
def test_scenarios_are_identical_until_they_differ(engine, overlay, begins):
    table = districts([30_000, 10_000])
    first = run(scenario(table, **BUSY), engine)
    second = run(blueprint(table, overlay, begins, **BUSY).build(), engine)
    assert (first.states[:, :153] == second.states[:, :153]).all()
    assert (first.doses[:152] == second.doses[:152]).all()
    assert (first.doses != second.doses).any() or (first.states != second.states).any()


@pytest.mark.parametrize("engine", ["agents", "cohorts"])
def test_a_run_depends_on_the_seed_and_the_replicate_alone(engine):
    built = scenario(**BUSY)
    longer = scenario(**merge(BUSY, {"time": {"days": 400}}))
    states = run(built, engine, Seed(1, 2)).states
    for other in (Seed(2, 1), Seed(1, 3), Seed(2, 2)):
        assert (run(built, engine, other).states != states).any()
    assert (run(longer, engine, Seed(1, 2)).states[:, :301] == states).all()


def test_cohorts_refuse_components():
    with pytest.raises(ValueError, match="no agents"):
        run(scenario(), "cohorts", components=[Audit])
