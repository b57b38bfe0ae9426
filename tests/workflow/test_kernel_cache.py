"""Jobs that start together share one numba cache, whatever state it is in."""

import os
import subprocess
import sys

JOB = """
import sys
from polioflow.jit import kernel

@kernel
def triangle(n):
    return n * (n + 1) // 2

print("ready", flush=True)
sys.stdin.read()
print(triangle(100), "cached" if triangle.stats.cache_hits else "compiled")
"""


def run_together(script, cache, count):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    jobs = [
        subprocess.Popen([sys.executable, script], env=environment, **pipes) for _ in range(count)
    ]
    for job in jobs:
        assert job.stdout.readline() == "ready\n"
    for job in jobs:
        job.stdin.close()
    assert [job.wait() for job in jobs] == [0] * count
    return [job.stdout.read().split() for job in jobs]


def test_a_cold_cache_is_filled_for_the_next_job(tmp_path):
    (script := tmp_path / "job.py").write_text(JOB)
    assert {answer for answer, _ in run_together(script, tmp_path / "cache", 3)} == {"5050"}
    assert run_together(script, tmp_path / "cache", 1) == [["5050", "cached"]]


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (script := tmp_path / "job.py").write_text(JOB)
    # Beneath a file, since permissions do not stop root.
    assert run_together(script, script / "cache", 2) == [["5050", "compiled"]] * 2
