"""External references. They are followed only within the drawing's own folder."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

from spdp_cad.dxf.source import DxfFile, read_source
from spdp_cad.errors import InputError

EXTERNAL, OVERLAY = 4, 8
"""Flags of a block."""


def referenced_files(
    source: Path, root: Path | None = None, search: Callable[[str, Path], Path | None] | None = None
) -> tuple[Path, ...]:
    """The files that reading `source` may follow, directly or through each other.

    `root` widens the folder that they may lie in, such as to a whole unpacked archive. `search`
    is given each reference that is not found, and the file that makes it.
    """
    found, root = [source], root or source.parent
    for file in found:
        for reference, overlay in _references(file):
            if overlay and file is not source:
                continue
            target = locate(reference, file, root) or (search(reference, file) if search else None)
            if target and not any(target.samefile(known) for known in found):
                found.append(target)
    return tuple(found[1:])


def locate(reference: str, host: Path, root: Path) -> Path | None:
    """The file in or below `root` that a reference means: at its path, or else by its name.

    A reference to a DWG file prefers the DXF of the same name, as exported along with its host.
    """
    spelled = PureWindowsPath(reference)
    if spelled.suffix.lower() not in (".dwg", ".dxf"):
        return None
    # An absolute path is where the file was on its author's machine: try its last folders too.
    folders = [spelled.parts[start:-1] for start in range(bool(spelled.anchor), len(spelled.parts))]
    for folder in folders:
        for name in (f"{spelled.stem}.dxf", f"{spelled.stem}.dwg"):
            with contextlib.suppress(OSError, ValueError):
                path = _descend(host.parent, (*folder, name), root)
                if path is not None and path.is_file() and not path.samefile(host):
                    return path
    return None


def _descend(folder: Path, parts: tuple[str, ...], root: Path) -> Path | None:
    """Follow names in any letter case, as Windows does, never leaving `root`."""
    for part in parts:
        if part == ".." or (folder / part).exists():
            folder = Path(os.path.normpath(folder / part))
        else:
            alike = (each for each in folder.iterdir() if each.name.casefold() == part.casefold())
            folder = min(alike)
        if not Path(os.path.realpath(folder)).is_relative_to(os.path.realpath(root)):
            return None
    return folder


def _references(source: Path) -> list[tuple[str, bool]]:
    """The path of each, and whether it is an overlay. The entities are not worth loading for it."""
    references = []
    # A file that cannot be read refers to nothing; reading it in earnest will say why.
    with contextlib.suppress(InputError):
        content = b"" if source.suffix.lower() == ".dwg" else read_source(source)
        if _names_a_drawing(content.lower()):
            file = DxfFile(content, str(source))
            for section, record, _ in file.walk():
                if record.kind == "BLOCK" and record.integer(70) & (EXTERNAL | OVERLAY):
                    path = file.encoding.name(record.word(1) or record.word(2))
                    references.append((path, bool(record.integer(70) & OVERLAY)))
                elif record.kind == "ENDSEC" and section == b"BLOCKS":
                    break
    return references


def _names_a_drawing(content: bytes) -> bool:
    return b".dwg" in content or b".dxf" in content
