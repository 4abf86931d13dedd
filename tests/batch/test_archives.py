"""Archives are untrusted."""

import io
import stat
import struct
import tarfile
import tracemalloc
import warnings
import zipfile
import zlib
from pathlib import Path

import pytest

from spdp_cad.batch import archives, solve_batch
from spdp_cad.batch.zip_names import member_names
from tests.batch.trials import column, drawing, outputs, table

pytestmark = pytest.mark.usefixtures("solved")


def packed(name, members, compression=zipfile.ZIP_DEFLATED):
    """An archive of (name, content) pairs. A text as content makes a link to that."""
    if name.lower().endswith(".zip"):
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(name, "w") as archive:
            for member, content in members:
                info = zipfile.ZipInfo(member)
                if isinstance(content, str):
                    info.external_attr = stat.S_IFLNK << 16
                archive.writestr(info, content, compression)
        return name
    with tarfile.open(name, "w:" + name.partition(".tar")[2].lstrip(".")) as archive:
        for member, content in members:
            info = tarfile.TarInfo(member)
            if isinstance(content, str):
                info.type, info.linkname = tarfile.SYMTYPE, content
                archive.addfile(info)
            else:
                info.size = len(content)
                archive.addfile(info, io.BytesIO(content))
    return name


def codes():
    return {name: error.partition(":")[0] for name, error in column("error").items()}


@pytest.mark.parametrize("name", ["a.ZIP", "a.tar", "a.tar.gz", "a.tar.bz2", "a.tar.xz"])
def test_an_archive_is_a_tree_with_options_of_its_own(name):
    members = [("./top.dxf", drawing()), ("Süd\\hall.DXF", drawing())]
    members += [("__MACOSX/._top.dxf", b"litter"), ("Süd/spdp-cad.toml", b"units = 'ft'")]
    solve_batch(packed(name, members), "out")
    assert column("units") == {"top.dxf": "m", "Süd/hall.DXF": "ft"}
    assert set(outputs()) == {"top.path.dxf", "Süd/hall.path.dxf"}
    assert solve_batch(name, "out").skipped == 2


def test_archives_side_by_side_become_folders():
    sources = [packed(name, [("./a.dxf", drawing())]) for name in ("p.zip", "p.tar", "q.zip")]
    solve_batch(sources, ".")
    assert column("output", ".") == {
        "p.tar/a.dxf": "p/a.path.dxf",
        "p.zip/a.dxf": "p/a.dxf.path.dxf",
        "q.zip/a.dxf": "q/a.path.dxf",
    }


@pytest.mark.parametrize("name", ["a.zip", "a.tar"])
def test_nothing_is_written_outside_and_no_link_is_followed(name, tmp_path):
    (tmp_path / "secret.dxf").write_bytes(drawing())
    unsafe = ["../evil.dxf", "x/../../evil.dxf", "..\\evil2.dxf", f"{tmp_path}/evil.dxf"]
    members = [(member, drawing()) for member in [*unsafe, "C:/evil.dxf", "d/" * 70 + "e.dxf"]]
    members += [("link.dxf", str(tmp_path / "secret.dxf")), ("door", str(tmp_path))]
    solve_batch(packed(name, [*members, ("door/good.dxf", drawing())]), "out")
    found = codes()
    assert found.pop("door/good.dxf") == ""
    assert list(found.values()) == ["archive-member-unsafe"] * 7
    written = {path.name for path in tmp_path.rglob("*.dxf")}
    assert written == {"secret.dxf", "good.path.dxf"}


@pytest.mark.parametrize("name", ["a.zip", "a.tar"])
def test_members_of_one_name_are_all_solved(name):
    members = [("a.dxf", drawing(10)), ("a.dxf", drawing(11)), ("A.DXF", drawing(12))]
    solve_batch(packed(name, members), "out")
    assert column("length") == {"a.dxf": "10", "a~2.dxf": "11", "A.DXF": "12"}
    assert len(outputs()) == 3


@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz"])
def test_unpacked_size_is_limited(name, monkeypatch):
    monkeypatch.setattr(archives, "FREE_BYTES", 10**6)
    monkeypatch.setattr(archives, "MOST_RATIO", 2)
    members = [("1.dxf", bytes(2 * 10**6)), ("2.dxf", bytes(600_000)), ("3.dxf", bytes(600_000))]
    solve_batch(packed(name, [*members, ("4.dxf", drawing())]), "out")
    refused = [name for name, code in codes().items() if code == "archive-too-large"]
    assert refused == ["1.dxf", "3.dxf"]
    assert column("status")["4.dxf"] == "optimal"


def test_a_tar_is_not_decompressed_without_end(monkeypatch):
    monkeypatch.setattr(archives, "FREE_BYTES", 10**5)
    monkeypatch.setattr(archives, "MOST_RATIO", 2)
    solve_batch(packed("a.tar.gz", [("a.dxf", drawing()), ("junk", bytes(10**7))]), "out")
    assert codes() == {"a.dxf": "", "a.tar.gz": "archive-too-large"}


@pytest.mark.parametrize(
    ("compression", "size", "most"),
    # One block of bzip2 is 46 MB at most, and is copied as it grows.
    [(zipfile.ZIP_DEFLATED, 10**7, 10**6), (zipfile.ZIP_BZIP2, 10**8, 150 * 10**6)],
)
def test_a_member_that_lies_about_its_size_fills_neither_disk_nor_memory(compression, size, most):
    content = Path(packed("a.zip", [("a.dxf", bytes(size))], compression)).read_bytes()
    Path("a.zip").write_bytes(content.replace(struct.pack("<L", size), struct.pack("<L", 100)))
    Path("unpacked").mkdir()
    tracemalloc.start()
    try:
        (member,) = archives.unpack(Path("a.zip"), Path("unpacked"), bool, print)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert member.fault.code == "archive-broken"
    assert not list(Path("unpacked").iterdir())
    assert peak < most


def test_a_huge_tar_header_is_refused():
    solve_batch(packed("a.tar.gz", [("n" * 2 * 10**6 + ".dxf", b"")]), "out")
    assert codes() == {"a.tar.gz": "archive-broken"}


@pytest.mark.parametrize("name", ["cut.zip", "cut.tar", "cut.tar.gz"])
def test_a_damaged_archive_is_a_row_and_the_rest_go_on(name):
    packed(name, [("a.dxf", drawing(10)), ("b.dxf", drawing(11))])
    content = Path(name).read_bytes()
    # A plain tar that ends between two members looks whole to tarfile.
    Path(name).write_bytes(content[: content.index(b"b.dxf") if name == "cut.tar" else 1000])
    solve_batch([name, packed("good.zip", [("c.dxf", drawing())])], "out")
    assert codes()[name] == "archive-broken"
    assert column("status")["good.zip/c.dxf"] == "optimal"


def test_a_password_is_named():
    content = bytearray(Path(packed("a.zip", [("a.dxf", drawing())])).read_bytes())
    content[content.rindex(b"PK\x01\x02") + 8] |= 1
    Path("a.zip").write_bytes(content)
    solve_batch("a.zip", "out")
    assert "password" in table()["a.dxf"]["error"]


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Halle Süd/Größe.dxf", "cp850"),
        ("bâtiment été.dxf", "cp437"),
        ("Цех сборки.dxf", "cp866"),
        ("车间平面图.dxf", "gbk"),
        ("工場レイアウト.dxf", "cp932"),
        ("第一工場.dxf", "cp932"),
        ("Süd 工場.dxf", "utf-8"),
    ],
)
def test_names_in_an_unstated_code_page(name, code_page):
    member = zipfile.ZipInfo(name.encode(code_page).decode("cp437"))
    names, guess = member_names([member])
    assert names == [name]
    assert (guess is None) == (code_page == "utf-8")


def test_the_unicode_name_beside_a_legacy_one_is_preferred():
    member = zipfile.ZipInfo("??.dxf")
    field = struct.pack("<BL", 1, zlib.crc32(b"??.dxf")) + "공장.dxf".encode()
    member.extra = struct.pack("<HH", 0x7075, len(field)) + field
    assert member_names([member]) == (["공장.dxf"], None)


def test_options_in_an_archive_may_name_an_edits_file():
    edits = b'{"format_version": 1, "options": {"units": "ft"}, "edits": []}'
    members = [("a.dxf", drawing()), ("spdp-cad.toml", b"edits = 'a.json'"), ("a.json", edits)]
    solve_batch(packed("p.zip", members), "out")
    assert column("units") == {"a.dxf": "ft"}
