"""The edits file while the studio is open. Every change is on disk before it is answered."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from spdp_cad.errors import InputError
from spdp_cad.files import check_target, same_file, write_files
from spdp_cad.settings.edit import Edit
from spdp_cad.settings.edits_file import MOST_BYTES, EditsFile, checked_options, read_edits
from spdp_cad.settings.inputs import INPUT_FILES, input_files
from spdp_cad.settings.rules import with_route_defaults
from spdp_cad.text import listing

UPLOADS = {
    "flows": (".csv", ".tsv", ".txt", ".xlsx"),
    "stops": (".csv", ".tsv", ".txt", ".xlsx"),
    "vehicle": (".toml", ".json"),
}
# With these in the file, `solve` and `batch` make of it what `route` does.
_BLANK = EditsFile(with_route_defaults({}, {}))


class Store:
    """Tabs send changes, never whole files, so that none can undo another's unawares."""

    def __init__(self, path: Path, drawing: Path) -> None:
        if same_file(path, drawing):
            raise InputError("overwrites-input", "--edits names the drawing. Name another file.")
        self.path, self._stem = path, drawing.stem
        self._lock = threading.RLock()
        self.file = self._on_disk() or _BLANK
        self._past: list[EditsFile] = []
        self._future: list[EditsFile] = []
        try:
            check_target(path)
        except InputError as error:
            cause = str(error).partition(". Choose")[0]
            message = f"{cause}, so no edit could be saved. Name another place with --edits FILE."
            raise InputError("unwritable-target", message) from error

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def refresh(self) -> EditsFile:
        """What an editor or another studio has saved counts as one more change."""
        with self._lock:
            found = self._on_disk() or _BLANK
            if found != self.file:
                self._advance(found)
            return self.file

    def change(self, add: Sequence[Edit], remove: Sequence[Edit], options: object) -> None:
        """An option that is None goes back to its default."""
        chosen = checked_options(options)
        if named := input_files(chosen):
            raise ValueError(f"a {INPUT_FILES[min(named)]} must be uploaded")
        self._change(lambda file: _changed(file, add, remove, chosen))

    def upload(self, option: str, name: str, content: bytes) -> None:
        """Kept beside the edits under a name of our own, which no other content has."""
        ending = PureWindowsPath(name).suffix.lower()
        if ending not in UPLOADS[option]:
            raise ValueError(f"a {INPUT_FILES[option]} ends in {listing(UPLOADS[option])}")
        digest = hashlib.sha256(content).hexdigest()[:8]
        kept = self.path.with_name(f"{self._stem}.{option}-{digest}{ending}")
        if not kept.exists():
            write_files({kept: content})
        self._change(lambda file: _changed(file, (), (), {option: kept.name}))

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _travel(self, source: list[EditsFile], target: list[EditsFile]) -> None:
        with self._lock:
            self.refresh()
            if source:
                write_files({self.path: source[-1].content()})
                target.append(self.file)
                self.file = source.pop()

    def _change(self, changed: Callable[[EditsFile], EditsFile]) -> None:
        with self._lock:
            if (file := changed(self.refresh())) != self.file:
                if len(content := file.content()) > MOST_BYTES:
                    raise ValueError("the edits file would be too large to be read again")
                write_files({self.path: content})
                self._advance(file)

    def _advance(self, file: EditsFile) -> None:
        self._past.append(self.file)
        self._future.clear()
        self.file = file

    def _on_disk(self) -> EditsFile | None:
        return read_edits(self.path) if self.path.exists() else None


def _changed(
    file: EditsFile, add: Sequence[Edit], remove: Sequence[Edit], options: Mapping[str, Any]
) -> EditsFile:
    outdated = {_subject(edit) for edit in add} - {None}
    edits = [e for e in file.edits if e not in remove and _subject(e) not in outdated] + [*add]
    # An option would hold over the edit that is meant to replace it.
    overruled = {"scale": ("units",), "plan": ("plan", "window")}
    cleared = {name: None for edit in add for name in overruled.get(edit.do, ())}
    merged = {**file.options, **cleared, **options}
    return EditsFile({k: v for k, v in merged.items() if v is not None}, tuple(edits))


def _subject(edit: Edit) -> object:
    """What only one edit at a time can be about. None for those that add up."""
    if edit.do in ("layer", "block", "entity"):
        return edit.do, edit.layer, edit.block, edit.points, edit.size, edit.handle
    if edit.do == "one-way":
        return edit.do, frozenset(edit.points)
    return (edit.do, edit.name) if edit.do in ("plan", "scale", "stop") else None
