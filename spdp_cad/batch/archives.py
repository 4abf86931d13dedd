"""Unpacking zip and tar files that nobody vouches for."""

from __future__ import annotations

import errno
import functools
import itertools
import re
import stat
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from spdp_cad.batch.names import folded, portable
from spdp_cad.batch.zip_names import member_names
from spdp_cad.errors import Finding, InputError

_ENDING = re.compile(r"\.(zip|tar|tgz|tbz2|txz|tar\.(gz|bz2|xz))$", re.IGNORECASE)

# An archive may always unpack to the first figure, and beyond it to a multiple of its own size.
FREE_BYTES = 200 * 10**6
MOST_RATIO = 200
MOST_MEMBERS = 10**6
MOST_DEPTH = 64
_MOST_HEADER_BYTES = 10**6
# Passing over a tar member still decompresses it, so there is a limit to that too.
_MOST_PASSED_OVER = 20
_BY_HAND = "If you trust the archive, unpack it yourself and pass the folder."


@dataclass(frozen=True)
class Member:
    """A member under its name in the archive: where it now lies, or why it was not unpacked."""

    name: str
    path: Path | None = None
    fault: Finding | None = None


@dataclass(frozen=True)
class _Packed:
    name: str
    size: int
    regular: bool
    open: Callable[[], IO[bytes] | None]
    chunk: int = 2**16


def archive_stem(name: str) -> str | None:
    """The name without its archive ending, or None if it has none."""
    ending = _ENDING.search(name)
    return name[: ending.start()] if ending else None


def unpack(
    archive: Path, folder: Path, wanted: Callable[[str], bool], report: Callable[[Finding], None]
) -> Iterator[Member]:
    """Unpack the wanted regular files into an empty folder. Damage ends it with an InputError."""
    taken: set[str] = set()
    try:
        room = max(FREE_BYTES, MOST_RATIO * archive.stat().st_size)
        is_zip = archive.suffix.lower() == ".zip"
        members = _zip_members(archive, report) if is_zip else _tar_members(archive, room)
        for count, packed in enumerate(members):
            if count == MOST_MEMBERS:
                raise _too_large(archive, f"has more than {MOST_MEMBERS:,} members")
            name = packed.name.replace("\\", "/")
            if not wanted(name):
                continue
            if fault := _refusal(packed, name, archive, room):
                yield Member(name, fault=fault)
                continue
            room -= packed.size
            yield _extract(packed, name, archive, folder / _unused_place(name, taken))
    except InputError:
        raise
    # Each decompressor has errors of its own for damaged data.
    except Exception as error:
        cause = str(error).partition("\n")[0].rstrip(":")
        raise InputError(
            "archive-broken", f"Cannot read all of '{archive}': {cause}. Get a new copy of it."
        ) from error


def _refusal(packed: _Packed, name: str, archive: Path, room: int) -> Finding | None:
    parts = PurePosixPath(name).parts
    if not packed.regular:
        cause = "is a link or a device, and those are not followed. Pack the file itself."
    elif re.match(r"/|[A-Za-z]:/", name) or ".." in parts:
        cause = "has a path that leads out of the archive. Pack it under a relative name."
    elif len(parts) > MOST_DEPTH:
        cause = f"lies more than {MOST_DEPTH} folders deep. Pack it under a shorter name."
    elif packed.size > room:
        cause = f"holds '{name}' of {packed.size / 1e6:,.0f} MB, past the limit on unpacked size"
        return _too_large(archive, cause).finding
    else:
        return None
    return Finding("archive-member-unsafe", f"'{name}' in '{archive}' {cause}", "error")


def _unused_place(name: str, taken: set[str]) -> PurePosixPath:
    place = PurePosixPath(*map(portable, PurePosixPath(name).parts))
    twins = (place.with_stem(f"{place.stem}~{count}") for count in itertools.count(2))
    unused = next(p for p in itertools.chain([place], twins) if folded(str(p)) not in taken)
    taken.add(folded(str(unused)))
    return unused


def _extract(packed: _Packed, name: str, archive: Path, target: Path) -> Member:
    """Both zipfile and tarfile stop at the size that a member declares."""
    try:
        source = packed.open()
        assert source is not None
        with source:
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as stream:
                while chunk := source.read(packed.chunk):
                    stream.write(chunk)
    except Exception as error:
        if target.is_file():
            target.unlink()
        cause, way_out = getattr(error, "strerror", None) or error, "Get a new copy of the archive"
        if getattr(error, "errno", None) == errno.ENOSPC:
            way_out = "Make room in the temporary folder, or choose another with TMPDIR"
        elif "encrypted" in str(error):
            cause, way_out = "it needs a password", "Unpack the archive and pass the folder"
        message = f"Cannot unpack '{name}' from '{archive}': {cause}. {way_out}."
        return Member(name, fault=Finding("archive-broken", message, "error"))
    return Member(name, target)


def _zip_members(archive: Path, report: Callable[[Finding], None]) -> Iterator[_Packed]:
    with zipfile.ZipFile(archive) as zipped:
        names, guess = member_names(zipped.infolist())
        if guess:
            message = (
                f"'{archive}' does not say how its file names are encoded, and they were read as "
                f"{guess}. If they look wrong, unpack it yourself and pass the folder."
            )
            report(Finding("archive-names-guessed", message, "info"))
        for name, member in zip(names, zipped.infolist(), strict=True):
            if not name.endswith(("/", "\\")):
                regular = stat.S_IFMT(member.external_attr >> 16) in (0, stat.S_IFREG)
                opener = functools.partial(_open_zipped, zipped, member)
                yield _Packed(name, member.file_size, regular, opener, _zip_chunk(member))


def _zip_chunk(member: zipfile.ZipInfo) -> int:
    """zipfile expands all the bzip2 or LZMA that it reads at once, whatever size was declared."""
    return {zipfile.ZIP_BZIP2: 64, zipfile.ZIP_LZMA: 2**12}.get(member.compress_type, 2**16)


def _open_zipped(zipped: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    stream: Any = zipped.open(member)
    stream.MIN_READ_SIZE = _zip_chunk(member)
    return stream  # type: ignore[no-any-return]


class _BoundedHeader(tarfile.TarInfo):
    """tarfile reads a long name or an extended header into memory, whatever its size."""

    def _proc_member(self, tar: tarfile.TarFile) -> Any:
        is_header = self.type in (b"L", b"K", b"x", b"X", b"g")
        if self.size < 0 or (is_header and self.size > _MOST_HEADER_BYTES):
            raise ValueError("a member's header has an absurd size")
        return super()._proc_member(tar)  # type: ignore[misc]


def _tar_members(archive: Path, room: int) -> Iterator[_Packed]:
    with tarfile.open(archive, tarinfo=_BoundedHeader, encoding="utf-8") as tar:
        while (member := tar.next()) is not None:
            # It would otherwise keep every header.
            tar.members.clear()  # type: ignore[attr-defined]
            if not member.isdir():
                opener = functools.partial(tar.extractfile, member)
                yield _Packed(member.name, member.size, member.isreg(), opener)
            if tar.offset > _MOST_PASSED_OVER * room:
                raise _too_large(archive, "unpacks to far more than the limit, and was not read on")
        # tarfile takes a damaged or missing header for the end, which is a block of zeros.
        assert tar.fileobj is not None
        tar.fileobj.seek(tar.offset)
        if tar.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError("it is cut short or damaged")


def _too_large(archive: Path, cause: str) -> InputError:
    return InputError("archive-too-large", f"'{archive}' {cause}. {_BY_HAND}")
