import pytest


@pytest.fixture(autouse=True)
def project_folder(tmp_path, monkeypatch):
    """Each test works in an empty project folder of its own."""
    monkeypatch.chdir(tmp_path)
