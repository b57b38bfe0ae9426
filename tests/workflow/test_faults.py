"""Kills, full disks and damaged files: the same command then finishes with the same results."""

import hashlib
import json
import resource
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

import pytest
from support.projects import Project, jobs_in, wait_until

SQUARE = [[70, 30], [71, 30], [71, 31], [70, 31], [70, 30]]
MAP = json.dumps(
    {
        "type": "Feature",
        "properties": {"name": "Ash"},
        "geometry": {"type": "Polygon", "coordinates": [SQUARE]},
    }
).encode()


def test_a_run_killed_in_stage_after_stage_ends_with_the_same_results(built, tmp_path):
    project = Project.start(tmp_path)
    for moment in ("logs/ingest_districts.log", "runs/baseline/.*.partial", "logs/aggregate.log"):
        project.kill_once_there_is(moment, "run", "aggregate")
    project.run("aggregate")
    assert project.has_tables_of(built)
    assert list(project.results.rglob("*.partial")) == []


def test_a_full_disk_is_named_and_leaves_no_part_of_a_file(project, built):
    daily = project.results / "daily.parquet"
    room = daily.stat().st_size // 2
    daily.unlink()
    # Python would cache half a module, and later take it for whole.
    project.environment["PYTHONDONTWRITEBYTECODE"] = "1"
    output = project.run(
        "results/tiny/daily.parquet",
        fails=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert "File too large: 'results/tiny/daily.parquet'" in output
    assert "Traceback" not in output
    assert [file.name for file in project.results.glob("*parquet*")] == []
    project.run("results/tiny/daily.parquet")
    assert project.has_tables_of(built)


def test_a_damaged_run_file_is_named_on_a_quiet_terminal(project):
    name = "results/tiny/runs/baseline/00000-00002.parquet"
    whole = (project.folder / name).read_bytes()
    (project.folder / name).write_bytes(whole[: len(whole) // 2])
    output = project.run("--quiet", "rules", fails=True)
    assert f"Error: {name}: the file is damaged" in output
    assert "Traceback" not in output
    assert "Report:" not in output


class SlowServer(ThreadingHTTPServer):
    """On this computer. It answers once it is released."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), SlowHandler)
        self.asked, self.released = Event(), Event()


class SlowHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.set()
        self.server.released.wait()
        self.send_response(200)
        self.end_headers()
        self.wfile.write(MAP)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with SlowServer() as running:
        Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.released.set()
        running.shutdown()


def test_a_run_that_is_downloading_keeps_its_lock_and_fetches_once(server, tmp_path):
    # Braces would be wildcards to Snakemake, and the rest has meaning to a shell.
    url = f"http://127.0.0.1:{server.server_port}/map.geojson?q={{a}}&b=$c;d"
    source = {"url": url, "sha256": hashlib.sha256(MAP).hexdigest()}
    project = Project.start(tmp_path, boundaries=source)
    project.write("districts.csv", "district,population\nAsh,9000\n")
    target = "results/tiny/inputs/districts.parquet"

    with project.launch("run", target) as first:
        try:
            wait_until(lambda: server.asked.is_set() or first.poll() is not None)
            assert "cannot be locked" in project.run(target, fails=True)
        finally:
            server.released.set()
        output, _ = first.communicate()
    assert first.returncode == 0, output
    assert jobs_in(output) == {"download_boundaries": 1, "ingest_districts": 1}
    assert project.table("inputs/districts")["lon"][0] == pytest.approx(70.5, abs=0.01)

    project.change(boundaries={"url": url.replace("?q", "?mirror")})
    assert "download_boundaries" not in project.planned(target)
