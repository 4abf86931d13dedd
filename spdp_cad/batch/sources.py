"""Finding the drawings in folders, globs and archives, and their places in one tree."""

# What a rerun does for every drawing goes without the cost of `Path`.
# ruff: noqa: PTH100, PTH118, PTH207

from __future__ import annotations

import glob
import itertools
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from spdp_cad import plugins
from spdp_cad.batch.archives import Member, archive_stem, unpack
from spdp_cad.batch.maps import is_a_map_to_route
from spdp_cad.batch.names import FOLDER_OPTIONS
from spdp_cad.batch.outputs import is_earlier_output
from spdp_cad.errors import Finding, InputError, Severity
from spdp_cad.maps.header import IMAGE_ENDINGS
from spdp_cad.pipeline.map_defaults import is_yaml

_WILDCARD = re.compile(r"[*?[]")
_NEARLY_OPTIONS = re.compile(r"\.?spdp[-_ ]?cad\.toml(\.txt)?", re.IGNORECASE)
_SIDE_FILES = (".toml", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_SELDOM_NAMED = (".json", *IMAGE_ENDINGS)
"""Side files of kinds that mostly belong to other programs."""
_PASSED_OVER = {
    "output": "as earlier output of spdp-cad. Rename a file to have it solved",
    "archive": "as an archive inside a folder or archive. Name it as a SOURCE to have it opened",
    "link": "as a link to a folder. Name it as a SOURCE to have it followed",
    "options": f"as misnamed. Call it '{FOLDER_OPTIONS}' to have its options applied",
    "map": "as a ROS map among drawings. Add --lanes floor, or give maps a batch of their own",
    "other": "as neither a drawing nor a zip or tar archive",
}


@dataclass(frozen=True)
class Source:
    """A folder, an archive or a file. Its tree starts at `root`."""

    path: Path
    root: Path


@dataclass(frozen=True)
class Folder:
    """Where some drawings lie, which settles their options."""

    path: str
    root: str
    archive: str | None = None
    """The archive that was unpacked to `root`."""


@dataclass(frozen=True)
class ListedDrawing:
    """A drawing, or something in place of drawings that cannot be read.

    Its paths are text, since parsing them as `Path` would be much of the cost of a rerun.
    """

    name: str
    """Its path in the tree of all sources."""
    place: str
    """The same as mirrored in the output folder, where an archive becomes a folder."""
    path: str
    folder: Folder
    fault: Finding | None = None

    @property
    def shown(self) -> str:
        """The file as the user knows it."""
        archive = self.folder.archive
        return archive + self.path.removeprefix(self.folder.root) if archive else self.path


def expand(patterns: Iterable[str | os.PathLike[str]]) -> list[Source]:
    """Globs are expanded here, since Windows shells leave that to the program."""
    sources = []
    for given in patterns:
        pattern = os.fspath(given)
        path = Path(pattern).expanduser()
        if pattern and os.path.lexists(path):
            sources.append(Source(path, path if path.is_dir() else path.parent))
            continue
        fixed = Path(*itertools.takewhile(lambda part: not _WILDCARD.search(part), path.parts))
        rest = str(_any_ending_case(path).relative_to(fixed)) if fixed != path else ""
        matches = glob.glob(rest, root_dir=fixed, recursive=True)
        if not matches:
            raise InputError(
                "missing-file",
                f"Nothing matches '{pattern}'. Give a folder, a drawing, a zip or tar archive, "
                "or a glob such as 'plans/**/*.dxf'.",
            )
        sources += [Source(fixed / match, fixed) for match in sorted(matches)]
    return sources


def _any_ending_case(pattern: Path) -> Path:
    if not pattern.suffix[1:].isalpha():
        return pattern
    letters = "".join(f"[{letter.lower()}{letter.upper()}]" for letter in pattern.suffix[1:])
    return pattern.with_suffix(f".{letters}")


class Finder:
    """Lists the drawings of some sources, unpacking archives into `scratch`."""

    def __init__(self, output: Path, scratch: Path, report: Callable[[Finding], None]) -> None:
        self._output = os.path.realpath(output)
        self._scratch = scratch
        self._report = report
        self._endings = tuple(f".{name}" for name in plugins.names("reader"))
        self._passed_over: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def entries(
        self, sources: Sequence[Source], wants_maps: Callable[[Folder], bool]
    ) -> Iterator[ListedDrawing]:
        """A map that nobody asked for must not fail a batch of drawings, so it is left out."""
        unasked, has_drawings = [], False
        for entry in self._listed(sources):
            if is_yaml(entry.name) and not wants_maps(entry.folder):
                unasked.append(entry)
            else:
                has_drawings |= not is_yaml(entry.name)
                yield entry
        for entry in unasked:
            if has_drawings:
                self._pass_over("map", entry.shown)
            else:
                yield entry
        for reason, count in self._passed_over.items():
            more = f" and {count - 1:,} more" if count > 1 else ""
            message = f"Passed over '{self._examples[reason]}'{more} {_PASSED_OVER[reason]}."
            severity: Severity = "info" if reason in ("output", "map") else "warning"
            self._report(Finding("files-passed-over", message, severity))

    def _listed(self, sources: Sequence[Source]) -> Iterator[ListedDrawing]:
        """The tree starts at the deepest folder that holds all sources."""
        sources = [source for source in dict.fromkeys(sources) if self._is_usable(source.path)]
        tops = {_parts(s.path if _is_archive(s.path) else s.root) for s in sources}
        shared = _shared_depth(tops)
        for index, source in enumerate(sources):
            top = PurePosixPath(*_parts(source.path)[shared:])
            if _is_archive(source.path):
                yield from self._archive(source.path, top, self._scratch / f"archive-{index}")
            elif source.path.is_dir():
                yield from self._folder(source, top)
            elif self._is_drawing(file := str(source.path), file):
                folder = Folder(str(source.path.parent), str(source.root))
                yield ListedDrawing(str(top), str(top), file, folder)

    def _is_usable(self, path: Path) -> bool:
        if _is_litter(path.as_posix()) or path.name == FOLDER_OPTIONS:
            return False
        if path.is_dir() or _is_archive(path) or path.name.lower().endswith(self._endings):
            return True
        self._pass_over("other", str(path))
        return False

    def _folder(self, source: Source, top: PurePosixPath) -> Iterator[ListedDrawing]:
        def place_of(folder: str) -> str:
            return str(top / Path(folder).relative_to(source.path).as_posix())

        errors: list[OSError] = []
        for parent, folders, files in os.walk(source.path, onerror=errors.append):
            folders[:] = [name for name in sorted(folders) if self._enters(Path(parent, name))]
            folder, above = Folder(parent, str(source.root)), place_of(parent)
            for name in sorted(files):
                path = os.path.join(parent, name).removeprefix(f".{os.sep}")
                if self._is_drawing(path, path):
                    place = f"{above}/{name}".removeprefix("./")
                    yield ListedDrawing(place, place, path, folder)
        for error in errors:
            message = f"Cannot list the folder '{error.filename}': {error.strerror}."
            fault, place = Finding("unreadable-file", message, "error"), place_of(error.filename)
            yield ListedDrawing(
                place, place, error.filename, Folder(error.filename, str(source.root)), fault
            )

    def _enters(self, folder: Path) -> bool:
        if os.path.realpath(folder) == self._output:
            return False
        if folder.is_symlink():
            self._pass_over("link", str(folder))
        return not folder.is_symlink()

    def _archive(self, archive: Path, top: PurePosixPath, root: Path) -> Iterator[ListedDrawing]:
        mirror = top.with_name(archive_stem(top.name) or "_") if top.name else top

        def wanted(name: str) -> bool:
            if archive_stem(name) is not None and not _is_litter(name):
                self._pass_over("archive", f"{archive}/{name}")
            endings = self._endings + _SIDE_FILES + _SELDOM_NAMED
            return name.lower().endswith(endings) and not _is_litter(name)

        def entry(member: Member) -> ListedDrawing:
            path = member.path or root / "refused"
            inside = path.relative_to(root).as_posix() if member.path else member.name
            # A second member of one name is known by the name that it was unpacked to.
            name = inside if member.name in names else member.name
            names.add(member.name)
            name = (f"{top}/" if top.name else "") + name.removeprefix("./")
            folder = Folder(str(path.parent), str(root), str(archive))
            return ListedDrawing(
                name, str(mirror / inside.lstrip("/")), str(path), folder, member.fault
            )

        names: set[str] = set()
        try:
            yield from map(
                entry, self._drawings(unpack(archive, root, wanted, self._report), archive)
            )
        except InputError as error:
            whole = str(top) if top.name else archive.name
            yield ListedDrawing(
                whole, whole, str(archive), Folder(str(root), str(root)), error.finding
            )

    def _drawings(self, members: Iterable[Member], archive: Path) -> Iterator[Member]:
        """And the faults, but for those of files that only what names one will miss."""
        last = []
        for member in members:
            if member.fault:
                if not member.name.lower().endswith(_SELDOM_NAMED):
                    yield member
            elif is_yaml(member.name):
                last.append(member)  # Whether it is a mask depends on what lies beside it.
            elif self._is_drawing(str(member.path), f"{archive}/{member.name}"):
                yield member
        yield from (m for m in last if self._is_drawing(str(m.path), f"{archive}/{m.name}"))

    def _is_drawing(self, path: str, shown: str) -> bool:
        if _is_litter(path.replace(os.sep, "/")):
            return False
        folder, name = os.path.split(path)
        if archive_stem(name) is not None:
            self._pass_over("archive", shown)
        if _NEARLY_OPTIONS.fullmatch(name) and not Path(folder, FOLDER_OPTIONS).exists():
            self._pass_over("options", shown)
        if is_earlier_output(path):
            self._pass_over("output", shown)
            return False
        if is_yaml(name):
            return is_a_map_to_route(Path(path))
        return name.lower().endswith(self._endings)

    def _pass_over(self, reason: str, shown: str) -> None:
        self._passed_over[reason] += 1
        self._examples.setdefault(reason, shown)


def _is_archive(path: Path) -> bool:
    return archive_stem(path.name) is not None and path.is_file()


def _is_litter(name: str) -> bool:
    """The resource forks that macOS leaves beside files, and in its archives."""
    parts = name.split("/")
    return "__MACOSX" in parts or parts[-1].startswith("._")


def _shared_depth(paths: set[tuple[str, ...]]) -> int:
    levels = zip(*paths, strict=False)
    return len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))


def _parts(path: Path) -> tuple[str, ...]:
    """The parts of the absolute path, the first a plain word for a Windows drive or share."""
    anchor, *rest = Path(os.path.abspath(path)).parts  # Links keep their names.
    return (re.sub(r"\W+", "", anchor), *rest)
