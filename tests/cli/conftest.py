import shutil

import pytest

from spdp_cad.cli import progress
from spdp_cad.solve.sweep.warm_up import warm_up
from tests.plugin_site import on_path
from tests.support import SAMPLES


@pytest.fixture(autouse=True)
def no_log_lines(monkeypatch):
    """What is on stderr must not depend on how busy the machine is."""
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LOG_LINES", float("inf"))


@pytest.fixture(autouse=True, scope="session")
def compiled_beforehand():
    """Nor on which test happens to be the first that needs the compiled sweep."""
    warm_up(lambda _: None)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, holding the paper's example as plant.dxf."""
    folder = tmp_path / "work"
    folder.mkdir()
    shutil.copy(SAMPLES / "paper_example.dxf", folder / "plant.dxf")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def site(tmp_path):
    """A folder for `add_plugin`."""
    site = tmp_path / "site"
    site.mkdir()
    with on_path(site):
        yield site
