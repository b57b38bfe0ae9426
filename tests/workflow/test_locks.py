import fcntl
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from polioflow.workflow.locks import JOB_LOCKS, claim_run, only_job_named

HERE = socket.gethostname()


@pytest.mark.parametrize(
    ("owners", "dropped"),
    [
        ({f"{HERE}@a": "dead"}, True),
        ({f"{HERE}@a": "dead", f"{HERE}@b": "dead"}, True),
        ({f"{HERE}@a": "alive"}, False),
        ({f"{HERE}@a": "dead", f"{HERE}@b": "alive"}, False),
        ({f"not-{HERE}@a": "unknown"}, False),
        ({}, False),
    ],
)
def test_locks_are_dropped_only_when_all_owners_are_known_dead(tmp_path, owners, dropped):
    lock = tmp_path / "0.output.lock"
    lock.touch()
    with ExitStack() as stack:
        for name, state in owners.items():
            file = stack.enter_context((tmp_path / f"{name}.owner").open("w"))
            if state == "alive":
                fcntl.flock(file, fcntl.LOCK_EX)
        claim_run(tmp_path)
    assert lock.exists() != dropped


def test_a_job_waits_for_its_twin_and_for_no_other(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    order = []

    def job(name):
        with only_job_named(name):
            order.append(name)

    with ThreadPoolExecutor() as pool, only_job_named("a"):
        twin = pool.submit(job, "a")
        pool.submit(job, "b").result()
        order.append("first a")
    twin.result()
    assert order == ["b", "first a", "a"]


def test_a_job_runs_where_it_cannot_have_a_lock(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    JOB_LOCKS.parent.touch()
    with only_job_named("a"):
        assert not JOB_LOCKS.exists()
