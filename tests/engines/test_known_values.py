"""Each feature against a value that is known without the engines."""

import numpy as np
import pytest
from scipy import optimize
from support.statistics import LIMIT, z_from
from support.studies import districts, runs, scenario

from polioflow.engines.run import run
from polioflow.ensemble.reproduction import effective_r

S, E, I, R, V = range(5)  # noqa: E741
ENGINES = pytest.mark.parametrize("engine", ["agents", "cohorts", "mean_field"])
EXPONENTIAL = {
    "latent": {"distribution": "exponential", "mean": 5},
    "infectious": {"distribution": "exponential", "mean": 7},
}


def assert_mean(engine, built, measure, expected, replicates=10, rel=2e-3):
    """Within sampling error, or within `rel` in mean field."""
    if engine == "mean_field":
        assert measure(run(built, engine)) == pytest.approx(expected, rel=rel)
    else:
        sample = [measure(counts) for counts in runs(built, engine, replicates)]
        # A t statistic with few degrees of freedom has wider tails than a normal one.
        assert np.abs(z_from(sample, expected)).max() < LIMIT + 1


def no_virus(table=None, **settings):
    return scenario(table, disease={"r0": 0}, **settings)


def outbreak(**settings):
    return scenario(
        districts([100_000]),
        time={"days": 1000},
        disease={"r0": 2.5, **EXPONENTIAL},
        start={"exposed": 100},
        **settings,
    )


def test_outbreak_has_its_final_size_and_peak():
    counts = run(outbreak(), "mean_field")
    infectious = counts.states[I, :, 0]
    assert round(counts.states[R, -1, 0]) == 89_279
    assert (round(infectious.max()), infectious.argmax()) == (13_499, 79)
    assert (infectious >= infectious.max() / 2).sum() == 41


def test_distancing_and_masks_bring_r_below_one():
    built = outbreak(measures=[{"distancing": 0.5, "masks": {"effect": 0.5, "use": 0.7}}])
    counts = run(built, "mean_field")
    assert round(counts.states[R, -1, 0]) == 526
    assert effective_r(built, counts.susceptibility, np.array([0]))[0, 0] == pytest.approx(
        0.8125 * 0.999
    )


@ENGINES
def test_infection_on_day_t_transmits_from_t_plus_latent_plus_one(engine):
    fixed = {
        "latent": {"distribution": "fixed", "mean": 4},
        "infectious": {"distribution": "fixed", "mean": 6},
    }
    # Transmission is possible on day 0 alone.
    built = scenario(
        disease={"r0": 30, **fixed},
        start={"infections": 50},
        measures=[{"start": "2020-01-02", "factor": 0}],
    )
    counts = run(built, engine)
    infected = counts.infections[0, 0]
    assert infected > 0
    expected = 50.0 * (np.arange(15) < 6) + infected * np.isin(np.arange(15), range(5, 11))
    assert counts.states[I, :15, 0] == pytest.approx(expected)


@ENGINES
@pytest.mark.parametrize(
    ("duration", "mean_days"),
    [
        ({"distribution": "normal", "mean": 28, "sd": 3}, 28),
        ({"distribution": "exponential", "mean": 7}, 7),
        ({"distribution": "gamma", "mean": 20, "shape": 4}, 20),
    ],
)
def test_infections_last_as_configured(engine, duration, mean_days):
    built = scenario(disease={"r0": 0, "infectious": duration}, start={"infections": 10_000})
    assert_mean(engine, built, lambda counts: counts.states[I].sum() / 10_000, mean_days)


@ENGINES
def test_births_and_deaths_follow_yearly_rates(engine):
    built = no_virus(time={"days": 730}, demography={"birth_rate": 100, "death_rate": 50})
    expected = 20_000 * (1.1 * 0.95) ** 2
    assert_mean(engine, built, lambda counts: counts.states[:, -1].sum(), expected, rel=1e-9)


@ENGINES
def test_routine_dose_is_given_at_its_exact_age(engine, tmp_path):
    adults = tmp_path / "adults.csv"
    adults.write_text("age_from,share\n0,0\n20,1\n40,0\n")
    built = no_virus(
        districts([200_000]),
        demography={"birth_rate": 40, "ages": {"distribution": "table", "table": str(adults)}},
        vaccination={"routine": {"ages_days": [42], "coverage": 1}},
    )
    counts = run(built, engine)
    assert not counts.vaccinated[:42].any()
    assert counts.vaccinated[42:] == pytest.approx(counts.births[:-42])


@ENGINES
def test_doses_take_independently_and_count_the_immune_too(engine):
    campaigns = {"every_days": 50, "coverage": 0.8, "age_to_years": 125}
    built = no_virus(vaccination={"unreachable": 0.25, "take": 0.5, "campaigns": campaigns})
    expected = [15_000 * (1 - 0.6**3), 3 * 15_000 * 0.8]
    if engine == "cohorts":
        assert run(built, engine).doses.sum() == pytest.approx(expected[1], rel=0.01)
    assert_mean(engine, built, lambda c: [c.vaccinated.sum(), c.doses.sum()], expected)


@ENGINES
def test_campaign_reaches_its_age_range_only(engine):
    campaigns = {"every_days": 365, "first_day": 0, "coverage": 0.5}
    built = no_virus(
        vaccination={"campaigns": {**campaigns, "age_from_years": 5, "age_to_years": 15}}
    )
    # Without births, ages are even from 0 to 100.
    assert_mean(engine, built, lambda counts: counts.vaccinated.sum(), 20_000 * 0.1 * 0.5)


@ENGINES
def test_breakthrough_infects_v_at_a_share_of_the_force(engine):
    everyone = {"every_days": 365, "first_day": 0, "coverage": 1, "age_to_years": 125}
    built = scenario(
        time={"days": 1},
        disease={"r0": 280},
        start={"infections": 2_000},
        vaccination={"effectiveness": 0.85, "campaigns": everyone},
    )
    expected = 18_000 * -np.expm1(-0.15 * 280 / 28 * 0.1)
    assert_mean(engine, built, lambda counts: counts.infections.sum(), expected)


@ENGINES
def test_v_wanes_with_the_configured_mean(engine):
    everyone = {"every_days": 1000, "first_day": 0, "coverage": 1, "age_to_years": 125}
    built = no_virus(vaccination={"effectiveness": 1, "waning_years": 0.5, "campaigns": everyone})
    assert_mean(engine, built, lambda c: c.states[V, -1, 0], 20_000 * (1 - 2 / 365) ** 199)


@ENGINES
def test_ipv_prevents_paralysis_but_not_infection(engine):
    built = scenario(
        time={"days": 1},
        disease={"r0": 280},
        demography={"birth_rate": 30},
        start={"state": "equilibrium", "endemic": False, "infections": 2_000},
        vaccination={"unreachable": 0.2, "ipv": {"ages_days": [0], "coverage": 0.9, "take": 0.5}},
    )
    infections = (18_000 + 1.6) * -np.expm1(-1)
    expected = [infections, infections * (1 - 0.8 * 0.9 * 0.5)]
    assert_mean(engine, built, lambda c: [c.infections.sum(), c.unprotected.sum()], expected)


@ENGINES
def test_outreach_opens_the_unreachable_to_the_next_round(engine):
    vaccination = {
        "unreachable": 0.4,
        "campaigns": {"every_days": 50, "coverage": 1, "age_to_years": 125},
        "outreach": [{"date": "2020-03-01", "share": 0.25}],
    }
    built = no_virus(vaccination=vaccination)
    assert_mean(engine, built, lambda c: [c.vaccinated[50, 0], c.vaccinated[100, 0]], [12e3, 2e3])


@ENGINES
def test_importation_is_counted_apart_and_limited_by_susceptibles(engine):
    table = districts([20_000, 10, 20_000], importation=[1, 1, 0])
    counts = run(no_virus(table, importation={"infections": 4, "every_days": 30}), engine)
    assert counts.imported.sum(axis=0) == pytest.approx([24, 10, 0])
    assert counts.states[I, 30:32, 0] == pytest.approx([0, 4])
    assert not counts.infections.any()


@ENGINES
def test_fractional_importation_keeps_its_mean(engine):
    built = no_virus(importation={"infections": 0.3, "every_days": 1, "first_day": 0})
    assert_mean(engine, built, lambda counts: counts.imported.sum(), 60)


@ENGINES
@pytest.mark.parametrize("direction", ["export", "import"])
def test_force_follows_the_coupling_formula(engine, direction, tmp_path):
    weights = np.array([[0, 0.1, 0.2], [0.05, 0, 0], [0, 0.3, 0]])
    matrix = tmp_path / "matrix.csv"
    matrix.write_text("from,to,weight\nA,B,0.1\nA,C,0.2\nB,A,0.05\nC,B,0.3\n")
    built = scenario(
        districts([1_000, 2_000, 4_000], initial_infections=[10, 40, 0]),
        coupling={"model": "matrix", "matrix": str(matrix), "direction": direction},
        seasonality={"amplitude": 0.5, "peak_day": 1},
    )
    own = 3 / 28 * 1.5 * np.array([0.01, 0.02, 0])
    arriving = own @ weights if direction == "export" else weights @ own
    assert run(built, engine).force[0] == pytest.approx(own * (1 - weights.sum(axis=1)) + arriving)


@ENGINES
@pytest.mark.parametrize("kind", ["groups", "age_bands"])
def test_final_size_of_two_strata_solves_the_next_generation_equations(engine, kind):
    contacts = np.array([[15.0, 4.0], [4.0, 8.0]])
    mixing = {
        "groups": {"names": ["students", "staff"], "sizes": [3, 1]},
        "age_bands": {"edges_years": [75]},
    }[kind]
    built = scenario(
        time={"days": 250},
        disease={"r0": 2.5, **EXPONENTIAL},
        mixing={kind: {**mixing, "contacts": contacts.tolist()}},
        start={"infections": 200},
    )
    spread = 2.5 * contacts / np.linalg.eigvals(contacts).max()
    attack = optimize.fixed_point(lambda z: 1 - 0.99 * np.exp(-spread @ z), np.ones(2))
    # With bands, a few people grow into the older one during the outbreak.
    rel = 1e-4 if kind == "groups" else 1e-3
    expected = 20_000 * attack @ [0.75, 0.25]
    assert_mean(engine, built, lambda counts: counts.states[R, -1, 0], expected, rel=rel)


@pytest.mark.parametrize("bands", [2, 3])
def test_r0_is_the_dominant_eigenvalue_whatever_the_contacts(bands):
    contacts = (np.eye(bands) * 5 + np.arange(1, bands + 1)).tolist()
    built = scenario(
        mixing={"age_bands": {"edges_years": [5, 15][: bands - 1], "contacts": contacts}}
    )
    susceptibility = run(built, "mean_field").susceptibility
    assert effective_r(built, susceptibility, np.array([0, 100])) == pytest.approx(3)


@ENGINES
def test_rates_and_coverage_change_by_year_and_district(engine, tmp_path):
    rates = tmp_path / "rates.csv"
    rates.write_text(
        "year,district,birth_rate,ri_coverage\n2021,A,0,0\n2022,A,50,1\n2021,B,100,1\n2022,B,100,0\n"
    )
    built = no_virus(
        districts([10_000, 10_000]),
        time={"start": "2021-01-01", "years": 2, "days": 0},
        rates=[str(rates)],
        vaccination={"routine": {"ages_days": [0]}},
    )

    def measure(counts):
        by_year = [
            flow.reshape(2, 365, 2).sum(axis=1) for flow in (counts.births, counts.vaccinated)
        ]
        return np.ravel(by_year)

    assert_mean(engine, built, measure, [0, 1000, 500, 1100, 0, 1000, 500, 0])
