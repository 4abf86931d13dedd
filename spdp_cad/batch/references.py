"""The XREFs that travel to a worker with a drawing."""

from __future__ import annotations

import functools
import itertools
import os
from collections import defaultdict
from pathlib import Path, PureWindowsPath

from spdp_cad.batch.names import folded
from spdp_cad.batch.sources import ListedDrawing
from spdp_cad.dxf.xrefs import referenced_files
from spdp_cad.errors import Finding
from spdp_cad.text import printable

_ENDINGS = (".dxf", ".dwg")


def gather(entry: ListedDrawing) -> tuple[dict[str, Path], tuple[Finding, ...]]:
    """The files that the drawing refers to, by their place in the worker's folder."""
    drawing = Path(os.path.abspath(entry.path))  # noqa: PTH100 - Links keep their names.
    try:
        near = referenced_files(drawing)
        if entry.folder.archive:
            search = _Search(Path(entry.folder.root))
            found = referenced_files(drawing, search.root, search.by_name)
            # The reader stays in the drawing's folder, where it also looks for the bare name.
            distinct = len({folded(file.stem) for file in (drawing, *found)}) > len(found)
            if found != near and distinct:
                return {xref.name: xref for xref in found}, tuple(search.findings.values())
    # Whatever is wrong with the drawing is for a worker to meet, where it is contained.
    except Exception:
        return {}, ()
    return {xref.relative_to(drawing.parent).as_posix(): xref for xref in near}, ()


class _Search:
    """Looks through an unpacked archive for the references that are not at their paths."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.findings: dict[str, Finding] = {}

    def by_name(self, reference: str, host: Path) -> Path | None:
        """Of several, the one whose folders end as the reference's do. Never one of equals."""
        spelled = PureWindowsPath(reference)
        files = [
            file for file in _drawings(self.root).get(folded(spelled.stem), []) if file != host
        ]
        if not files or spelled.suffix.lower() not in _ENDINGS:
            return None

        def likeness(file: Path) -> int:
            folders = file.parent.relative_to(self.root).parts
            pairs = zip(reversed(folders), reversed(spelled.parent.parts), strict=False)
            return len(list(itertools.takewhile(lambda p: folded(p[0]) == folded(p[1]), pairs)))

        most = max(map(likeness, files))
        best = [file for file in files if likeness(file) == most]
        # A DXF beside the DWG of its name is the same drawing.
        best = [file for file in best if file.suffix.lower() == ".dxf"] if _together(best) else best
        if len(best) != 1:
            return None
        place = best[0].relative_to(self.root).as_posix()
        message = (
            f"The external reference {printable(reference)} is not at its path, so '{place}' in "
            "the archive was read for it. If that is another drawing, put the right one beside "
            "the one that refers to it."
        )
        self.findings[reference] = Finding("xref-by-name", message, "info")
        return best[0]


def _together(files: list[Path]) -> bool:
    return len(files) > 1 and len({file.parent for file in files}) == 1


@functools.lru_cache(maxsize=1)
def _drawings(root: Path) -> dict[str, list[Path]]:
    """By name. Unpacking makes no links, so nothing here leads out of the archive."""
    found = defaultdict(list)
    for folder, _, names in os.walk(root):
        for file in (Path(folder, name) for name in names if name.lower().endswith(_ENDINGS)):
            found[folded(file.stem)].append(file)
    return found
