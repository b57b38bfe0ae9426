"""profiles/slurm on a real SLURM. Run by `make test-cluster`."""

import time
from collections import Counter
from contextlib import suppress

import psutil
import pytest
from support import slurm
from support.projects import Project, wait_until

# This SLURM keeps no accounts, and nothing here is worth a wait.
OPTIONS = [
    *("--profile", "profiles/slurm", "--slurm-no-account", "--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"),
]


def jobs():
    """(rule, state, megabytes, minutes) of each job that SLURM has had, in order."""
    lines = slurm.ask("squeue", "--noheader", "--states=all", "--sort=i", "--format=%k %T %m %l")
    return [
        (comment.split("_wildcards")[0], state, int(memory.rstrip("M")), int(time.split(":")[0]))
        for comment, state, memory, time in map(str.split, lines)
    ]


def peak_megabytes(run, folder):
    """Of each SLURM job's processes together, by job id, sampled until the run ends."""
    peaks = Counter()

    def sample():
        now = Counter()
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.cwd() == str(folder) and (job := process.environ().get("SLURM_JOB_ID")):
                    now[int(job)] += process.memory_info().rss / 1e6
        peaks.update(now - peaks)
        time.sleep(0.1)
        return run.poll() is not None

    wait_until(sample)
    return peaks


@pytest.mark.cluster
def test_a_cluster_gives_the_local_results_and_retries_with_more(tmp_path):
    with slurm.own_slurm():
        local = Project.start(tmp_path / "local")
        local.run("aggregate")
        remote = Project.start(tmp_path / "on a cluster")
        with remote.launch("run", "aggregate", *OPTIONS) as run:
            try:
                wait_until(lambda: jobs() or run.poll() is not None)
                slurm.ask("scancel", "1")
                peaks = peak_megabytes(run, remote.folder)
                output, _ = run.communicate()
            finally:
                run.kill()
        assert run.returncode == 0, output
        cancelled, retried, aggregated = jobs()
        assert remote.has_tables_of(local)

        next(remote.results.glob("runs/baseline/*.parquet")).write_bytes(b"damaged")
        failure = remote.run("aggregate", *OPTIONS, "--retries", "0", fails=True)
        assert "00000-00002.parquet: the file is damaged" in failure

    rule, state, megabytes, minutes = cancelled
    assert (rule, state) == ("rule_simulate_batch", "CANCELLED")
    assert retried == (rule, "COMPLETED", 2 * megabytes, 2 * minutes)
    assert aggregated[:2] == ("rule_aggregate_runs", "COMPLETED")
    assert 0 < peaks[2] < megabytes
    assert 0 < peaks[3] < aggregated[2]
    assert not slurm.CONFIGURATION.exists()
    slurm.refuse_another_slurm(slurm.CONFIGURATION)


def test_someone_elses_configuration_is_refused_and_kept(tmp_path, monkeypatch):
    theirs = tmp_path / "slurm.conf"
    theirs.write_text("ClusterName=real\n")
    monkeypatch.setattr(slurm, "CONFIGURATION", theirs)
    with pytest.raises(slurm.Refusal, match="has a SLURM already"), slurm.own_slurm():
        pass
    assert theirs.read_text() == "ClusterName=real\n"
