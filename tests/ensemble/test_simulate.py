"""Batches of replicates: their tables, their independence, and users' components."""

import numpy as np
import pandas as pd
import pytest
from support.statistics import LIMIT, z_from
from support.studies import blueprint, districts, scenario

from polioflow.engines.seeds import Seed
from polioflow.ensemble.cases import reported_cases
from polioflow.ensemble.simulate import simulate, simulate_batch
from polioflow.errors import InputError
from polioflow.ingest.districts import ingest_districts, read_districts
from polioflow.storage import read_table, write_table
from polioflow.study.settings import Ensemble
from polioflow.study.sources import TableSource

TABLE = districts([9_000, 4_000, 6_000])
BUSY = {
    "time": {"start": "2020-11-20", "days": 120},
    "coupling": {"k": 0.1},
    "demography": {"birth_rate": 40, "death_rate": 10},
    "start": {"infections": 5},
    "reporting": {"infections_per_case": 10},
}
COMPONENT = """
import numpy as np

class Catchup:
    def __init__(self, model, day):
        self.model, self.day = model, day

    def on_birth(self, istart, iend, tick):
        assert (self.model.people.dob[istart:iend] == tick).all()

    def step(self, tick):
        people, nodes = self.model.people, self.model.nodes
        if tick == self.day:
            # By LASER's conventions in the first district, and by change_state in the second.
            chosen = (people.state == 0) & (people.nodeid == 0)
            people.state[chosen] = 3
            nodes.S[tick + 1, 0] -= chosen.sum()
            nodes.R[tick + 1, 0] += chosen.sum()
            second = np.flatnonzero((people.state == 0) & (people.nodeid == 1))
            self.model.change_state(self.model.random("catchup").choice(second, 50, False), 2, tick)
"""


def frame(plan, replicates, every_days=1, **ensemble):
    tables = simulate(plan, Ensemble(**ensemble), replicates, every_days)
    return pd.concat(table.to_pandas(date_as_object=False) for table in tables).reset_index(
        drop=True
    )


@pytest.mark.parametrize("engine", ["agents", "cohorts"])
def test_a_replicate_is_the_same_in_any_batch_and_row_order(engine, tmp_path):
    def ingested(table):
        table.to_csv(tmp_path / "districts.csv", index=False)
        source = TableSource(path=str(tmp_path / "districts.csv"))
        ingest_districts(source, None, None, tmp_path / "d.parquet", tmp_path / "o.parquet")
        return blueprint(read_districts(tmp_path / "d.parquet"), **BUSY)

    together = frame(ingested(TABLE), range(3), engine=engine)
    alone = frame(ingested(TABLE.iloc[[2, 0, 1]]), [2], engine=engine)
    pd.testing.assert_frame_equal(together.query("replicate == 2").reset_index(drop=True), alone)
    assert together.groupby("replicate")["infections"].sum().nunique() == 3


def test_thinning_keeps_yearly_sums_and_the_states_on_its_dates():
    daily, thin = (frame(blueprint(TABLE, **BUSY), [0], days, engine="cohorts") for days in (1, 28))
    flows = ["days", "infections", "cases", "births", "deaths"]
    sums = [rows.groupby(["district", rows["date"].dt.year])[flows].sum() for rows in (daily, thin)]
    pd.testing.assert_frame_equal(*sums)
    assert len(thin) == 3 * 5
    assert len(thin.merge(daily, on=["district", "date", "S", "E", "I", "R"])) == len(thin)


def test_each_replicate_runs_its_own_posterior_draw(tmp_path):
    blueprint(TABLE, **BUSY).save(tmp_path / "plan.parquet")
    posterior = tmp_path / "posterior.parquet"
    write_table(pd.DataFrame({"draw": [0, 1], "disease.r0": [0.0, 4.0]}), posterior, {})
    out = tmp_path / "runs.parquet"
    simulate_batch(tmp_path / "plan.parquet", {"engine": "cohorts"}, range(3), 1, out, posterior)
    infections = read_table(out).groupby("replicate")["infections"].sum()
    assert (infections > 0).tolist() == [False, True, False]


@pytest.mark.parametrize(("overdispersion", "variance"), [(0, 20 * 0.995), (0.5, 20 + 0.5 * 400)])
def test_cases_are_binomial_with_a_yearly_gamma_factor(overdispersion, variance):
    built = scenario(reporting={"overdispersion": overdispersion})
    infections = np.full((200, 1), 20.0)
    totals = np.array([reported_cases(built, infections, Seed(1, r)).sum() for r in range(2000)])
    assert abs(z_from(totals, 20)) < LIMIT
    assert abs(z_from((totals - 20) ** 2, variance)) < LIMIT


@pytest.fixture
def with_component(tmp_path):
    def run(code, name="Catchup", **arguments):
        (tmp_path / "mine.py").write_text(code)
        components = [{"path": str(tmp_path / "mine.py"), "name": name, "arguments": arguments}]
        return frame(blueprint(TABLE, **{**BUSY, "disease": {"r0": 0}}), [0], components=components)

    return run


def test_a_user_s_component_acts_on_the_agents(with_component):
    by_day = with_component(COMPONENT, day=60).pivot(index="date", columns="district")
    assert by_day["S"]["A"].iloc[60] > 8_000
    assert by_day["S"]["A"].iloc[61] == 0
    assert by_day["I"]["B"].iloc[[60, 61, -1]].tolist() == [0, 50, 0]


@pytest.mark.parametrize(
    ("code", "name", "message"),
    [
        (COMPONENT, "Other", "expected a class Other"),
        (COMPONENT.replace("self.day:", "self.dya:"), "Catchup", "line 13: AttributeError"),
        ("import absent_module", "Catchup", "line 1: ModuleNotFoundError"),
        (COMPONENT.replace("model, day)", "model)"), "Catchup", ".*unexpected keyword argument"),
    ],
)
def test_a_faulty_component_is_named_with_its_line(with_component, code, name, message):
    with pytest.raises(InputError, match=rf"mine\.py: {message}"):
        with_component(code, name, day=1)
