"""How replicates are shared among jobs, and what those request."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polioflow.ensemble.batches import plan_batches, replicates_in
from polioflow.study.loading import load_study
from polioflow.study.settings import Ensemble
from polioflow.workflow import resources

ENGINES = st.sampled_from(["agents", "cohorts"])


@pytest.mark.parametrize(("engine", "jobs"), [("agents", 56), ("cohorts", 10)])
def test_a_thousand_replicates_make_few_jobs(tmp_path, engine, jobs):
    assert len(plan_batches(Ensemble(engine=engine, replicates=1000), tmp_path)) == jobs


@given(ENGINES, st.lists(st.integers(1, 260), min_size=1, max_size=4))
def test_no_replicate_runs_twice_however_the_ensemble_changes(engine, sizes):
    ran = []
    with tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            ensemble = Ensemble(engine=engine, replicates=size)
            batches = plan_batches(ensemble, Path(folder))
            assert [n for name in batches for n in replicates_in(name)][:size] == [*range(size)]
            for name in batches:
                if not (file := Path(folder, f"{name}.parquet")).exists():
                    file.touch()
                    ran += replicates_in(name)
            assert plan_batches(ensemble, Path(folder)) == batches
    assert ran == [*range(max(sizes))]


def test_requests_follow_the_size_of_the_study(project, monkeypatch):
    monkeypatch.chdir(project.folder)

    def size(batch, **changes):
        project.change(**changes)
        return resources.size_of(load_study("tiny"), {"scenario": "baseline", "batch": batch})

    town = size("00000-00000", ensemble={"engine": "agents"})
    nation = size("00000-00000", demography={"population": 240_000_000})
    batch = size("00050-00074")
    assert (town.districts, town.people, town.days, batch.runs) == (3, 19_000, 731, 25)
    more = resources.simulation_megabytes(nation) - resources.simulation_megabytes(town)
    assert more > 8 * 240
    assert resources.simulation_seconds(batch) > resources.simulation_seconds(nation)

    (project.results / "inputs/districts.parquet").unlink()
    assert size("00000-00000") is None


@pytest.mark.parametrize(
    "to_request", [resources.megabytes_to_request, resources.minutes_to_request]
)
def test_requests_double_on_each_retry(to_request):
    first = to_request(700, 1)
    assert [to_request(700, attempt) for attempt in (2, 3)] == [2 * first, 4 * first]
