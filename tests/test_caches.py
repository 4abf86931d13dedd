import os
import stat
import tempfile

import pytest

from spdp_cad.caches import spare_cache

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no shared temporary folder")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Where the caches would go, in a temporary folder that is open to all, as /tmp is."""
    tmp_path.chmod(0o1777)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path.resolve() / f"spdp-cad-cache-{os.geteuid()}"


def test_it_is_private_and_the_same_in_every_run(folder):
    assert spare_cache("numba") == spare_cache("numba") == folder / "numba"
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_a_folder_that_is_open_to_others_is_refused(folder):
    folder.mkdir()
    folder.chmod(0o770)
    assert spare_cache("numba") is None


def test_another_users_folder_is_refused(folder):
    if os.geteuid() != 0:
        pytest.skip("only root can give a folder away")
    folder.mkdir(mode=0o700)
    os.chown(folder, 4321, -1)
    assert spare_cache("numba") is None


def test_a_link_is_refused(folder):
    folder.with_name("elsewhere").mkdir(mode=0o700)
    folder.symlink_to("elsewhere")
    assert spare_cache("numba") is None


def test_a_place_where_others_could_swap_it_is_refused(folder):
    folder.parent.chmod(0o777)
    assert spare_cache("numba") is None
