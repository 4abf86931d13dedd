"""The output folder: which drawing owns which files, and replacing them safely."""

from __future__ import annotations

import contextlib
import dataclasses
import errno
import mmap
import os
from collections.abc import Iterable
from pathlib import Path

from spdp_cad.batch.job import Outcome, Row, failure
from spdp_cad.batch.names import output_name
from spdp_cad.batch.records import Record, Records
from spdp_cad.dxf.marks import APPLICATION
from spdp_cad.errors import Finding, InputError
from spdp_cad.files import PARTIAL_SUFFIX, write_files

DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


def is_earlier_output(path: Path) -> bool:
    """By name and content, since a drawing of the user's may be called 'tool.path.dxf' too."""
    if not path.name.lower().endswith(output_name("", "dxf")):
        return False
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as m:
                return m.find(APPLICATION) >= 0
    return False


def disk_full(folder: Path) -> InputError:
    return InputError(
        "disk-full",
        f"The disk is full, so the batch into '{folder}' has stopped. Make room, and the same "
        "command resumes it.",
    )


class OutputFolder:
    def __init__(self, path: Path, records: Records) -> None:
        self.path = path
        self.records = records
        self._real = os.path.realpath(path)
        self._swept: set[Path] = set()
        self._sweep(path)

    def origin(self, file: Path) -> str:
        """Relative, so that drawings and outputs can be moved or copied together."""
        try:
            return Path(os.path.relpath(os.path.realpath(file), self._real)).as_posix()
        except ValueError:
            return Path(os.path.realpath(file)).as_posix()

    def is_open_to(self, claim: Record) -> bool:
        """Whether the drawing may write under this stem without harm to another's files."""
        owner = self.records.get(claim.stem)
        if owner is None:
            drawing = self._file(claim.stem, "dxf")
            return not os.path.lexists(drawing) or is_earlier_output(drawing)
        if owner.name != claim.name:
            return False
        moved = claim.fingerprint is not None and owner.fingerprint == claim.fingerprint
        return moved or owner.origin == claim.origin or not Path(self._real, owner.origin).exists()

    def is_done(self, claim: Record) -> bool:
        """Whether an earlier run made just what is asked for, and it is all still there."""
        record = self.records.get(claim.stem)
        if record is None or record.fingerprint is None or record.fingerprint != claim.fingerprint:
            return False
        try:
            whole = all(
                self._file(record.stem, ending).stat().st_size == size
                for ending, size in record.outputs.items()
                if ending in claim.endings
            )
        except OSError:
            return False
        if not whole or not set(claim.endings) <= set(record.endings):
            return False
        if record.origin != claim.origin:
            self.records.put(dataclasses.replace(record, origin=claim.origin))
        return True

    def publish(self, claim: Record, outcome: Outcome) -> Row:
        """Replace a drawing's files and its record. A kill at any point leaves it to be redone."""
        earlier = self.records.get(claim.stem)
        touched = {**(earlier.outputs if earlier else {}), **dict.fromkeys(outcome.outputs, 0)}
        self.records.put(dataclasses.replace(claim, fingerprint=None, outputs=touched))
        try:
            self._write(claim.stem, outcome)
        except InputError as error:
            if getattr(error.__cause__, "errno", None) in DISK_FULL:
                raise disk_full(self.path) from error
            outcome = failure(error.finding, outcome.row.seconds)
        stale = self._remove(claim.stem, touched.keys() - outcome.outputs.keys())
        if stale and outcome.row.error is None:
            message = f"Cannot remove the outdated '{self._file(claim.stem, stale[0])}'. Close it."
            findings = (*outcome.row.findings, Finding("stale-output", message))
            row = dataclasses.replace(outcome.row, findings=findings)
            outcome = dataclasses.replace(outcome, row=row)
        sizes = {ending: len(content) for ending, content in outcome.outputs.items()}
        record = dataclasses.replace(
            claim,
            row=outcome.row,
            fingerprint=claim.fingerprint if outcome.final and not stale else None,
            outputs=sizes,
            thumbnail=outcome.thumbnail,
        )
        self.records.put(record)
        return record.row

    def _write(self, stem: str, outcome: Outcome) -> None:
        folder = (self.path / stem).parent
        self._sweep(folder)
        if not outcome.outputs:
            return
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                "unwritable-target", f"Cannot make the folder '{folder}': {error.strerror}."
            ) from error
        files = {self._file(stem, ending): content for ending, content in outcome.outputs.items()}
        for file in files:
            if not Path(os.path.realpath(file)).is_relative_to(self._real):
                raise InputError(
                    "unwritable-target",
                    f"A link leads '{file}' out of the output folder. Remove the link.",
                )
        write_files(files)

    def _remove(self, stem: str, endings: Iterable[str]) -> list[str]:
        """The endings of the files that would not go."""
        left = []
        for ending in sorted(endings):
            file = self._file(stem, ending)
            try:
                if file.is_file() and Path(os.path.realpath(file)).is_relative_to(self._real):
                    file.unlink()
            except OSError:
                left.append(ending)
        return left

    def _sweep(self, folder: Path) -> None:
        """Remove what a killed run left half written."""
        if folder not in self._swept:
            self._swept.add(folder)
            with contextlib.suppress(OSError), os.scandir(folder) as files:
                for file in files:
                    if file.name.endswith(PARTIAL_SUFFIX):
                        Path(file).unlink()

    def _file(self, stem: str, ending: str) -> Path:
        return self.path / output_name(stem, ending)
