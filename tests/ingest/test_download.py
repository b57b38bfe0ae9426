"""Downloads from a server that the test starts on this computer."""

import hashlib
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import pytest
from ingest.support import refusal, study
from pydantic import ValidationError

from polioflow.ingest import limits
from polioflow.ingest.download import download
from polioflow.study.sources import BoundarySource

BODY = (
    b'{"type": "Feature", "properties": {"name": "Ash"}, "geometry": '
    b'{"type": "Polygon", "coordinates": [[[0, 0], [3, 0], [0, 3], [0, 0]]]}}'
)
SHA256 = hashlib.sha256(BODY).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response({"/missing": 404, "/moved": 302}.get(self.path, 200))
        self.send_header("Location", "/map.geojson")
        if length := {"/cut": len(BODY) + 1, "/huge": limits.MOST_FILE_BYTES + 1}.get(self.path):
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(BODY)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def test_a_download_is_read_from_its_local_path(server):
    source = BoundarySource(url=f"{server}/moved", sha256=SHA256.upper())
    download(source.url, source.sha256, source.local_path)
    assert source.files() == [Path("results/downloads", SHA256, "moved")]
    assert study("district,population\nAsh,1", source)["lat"][0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("map.geojson", f"sha256 is {SHA256}, not 000"),
        ("missing", "404"),
        ("cut", "broke off"),
        ("huge", "more than the limit"),
    ],
)
def test_a_failed_download_leaves_nothing(server, name, cause):
    assert cause in refusal(download, f"{server}/{name}", "0" * 64, Path("downloads/map"))
    assert list(Path("downloads").iterdir()) == []


def test_a_download_of_unstated_size_stops_at_the_limit(server, monkeypatch):
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 10)
    assert "more than the limit" in refusal(download, f"{server}/map", SHA256, Path("map"))


def test_only_web_addresses_are_downloaded(tmp_path):
    assert "only http" in refusal(download, (tmp_path / "map").as_uri(), SHA256, Path("copy"))


def test_the_local_name_is_safe(server):
    source = BoundarySource(url=f"{server}/a/..%2F..%2F.{{x}} y.zip?raw=1", sha256=SHA256)
    assert source.local_path == Path("results/downloads", SHA256, "_x__y.zip")


def test_a_source_is_a_path_or_an_address_with_its_checksum(server):
    for settings in ({}, {"url": server}, {"path": "a", "url": server, "sha256": SHA256}):
        with pytest.raises(ValidationError):
            BoundarySource(**settings)
