import errno
import os

import pytest

from spdp_cad.errors import InputError
from spdp_cad.files import check_target, same_file, write_files

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs links and file modes")


def test_files_are_replaced_with_nothing_left_beside_them(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    check_target(tmp_path / "b")
    write_files({tmp_path / "a": b"1", tmp_path / "b": b"2"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"1", "b": b"2"}


def test_a_full_disk_changes_no_file(tmp_path, monkeypatch):
    outcomes = iter([None, OSError(errno.ENOSPC, "No space left on device")])

    def fsync(_):
        if failure := next(outcomes):
            raise failure

    monkeypatch.setattr(os, "fsync", fsync)
    (tmp_path / "a").write_bytes(b"old")
    with pytest.raises(InputError, match="b': No space left"):
        write_files({tmp_path / "a": b"1", tmp_path / "b": b"2"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "is a folder"), ("no/a", "does not exist"), ("n" * 300, "long"), ("a\0b", "null")],
)
def test_an_unwritable_target_is_refused_with_its_cause(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_target(tmp_path / name)


@posix_only
def test_a_link_is_written_through_and_the_mode_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_bytes(b"old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_files({link: b"new"})
    assert link.is_symlink() and real.read_bytes() == b"new"
    assert real.stat().st_mode & 0o777 == 0o640


@posix_only
def test_one_file_under_several_names(tmp_path):
    real = tmp_path / "real"
    real.touch()
    (tmp_path / "soft").symlink_to(real)
    (tmp_path / "hard").hardlink_to(real)
    assert same_file(real, tmp_path / "soft") and same_file(real, tmp_path / "hard")
    assert same_file(tmp_path / "new", tmp_path / "sub" / ".." / "new")
    assert not same_file(real, tmp_path / "new")
