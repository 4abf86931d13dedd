import tempfile
from concurrent.futures import Future
from pathlib import Path

import pytest

from spdp_cad.batch import pools
from spdp_cad.batch.attempt import attempt
from tests.batch.trials import TROUBLE, WALL
from tests.plugin_site import add_plugin, add_solver, on_path


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder. Temporary files go to ../temp."""
    for name in ("work", "temp"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temp"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    return tmp_path / "work"


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site").mkdir()
    with on_path(tmp_path / "site"):
        yield tmp_path / "site"


@pytest.fixture
def cues(site, tmp_path, monkeypatch):
    """Installs the plugins of `TRIAL`, and gives the folder through which they are watched."""
    add_plugin(site, "refiner", "trouble", TROUBLE)
    add_solver(site, "wall", WALL)
    (tmp_path / "cues").mkdir()
    monkeypatch.setenv("TRIAL_CUES", str(tmp_path / "cues"))
    return tmp_path / "cues"


@pytest.fixture
def solved(monkeypatch):
    """Runs jobs in this process, which saves starting workers. Lists the drawings solved."""
    names = []

    def submit(_, job):
        names.append(job.name)
        future = Future()
        with tempfile.TemporaryDirectory() as scratch:
            future.set_result(attempt(job, Path(scratch), lambda _: None))
        return future

    monkeypatch.setattr(pools.LocalPool, "submit", submit)
    return names
