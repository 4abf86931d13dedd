"""The output folder: which drawing owns which files, and replacing them safely."""

# What a rerun does for every drawing goes without the cost of `Path`.
# ruff: noqa: PTH113, PTH123, PTH202

from __future__ import annotations

import contextlib
import dataclasses
import errno
import functools
import mmap
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from spdp_cad.batch.job import JobOutcome, Row, failure
from spdp_cad.batch.names import output_name
from spdp_cad.batch.records import BatchRecord, Records
from spdp_cad.dxf.marks import APPLICATION
from spdp_cad.errors import Finding, InputError, SpdpError
from spdp_cad.files import PARTIAL_SUFFIX, write_files
from spdp_cad.pipeline.writing import Output
from spdp_cad.settings import Settings

DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


def is_earlier_output(path: str | Path) -> bool:
    """By name and content, since a drawing of the user's may be called 'tool.path.dxf' too."""
    if not str(path).lower().endswith(output_name("", "dxf")):
        return False
    with contextlib.suppress(OSError, ValueError):
        if os.path.isfile(path):
            with (
                open(path, "rb") as file,
                mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as m,
            ):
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
        self._way_to = functools.lru_cache(maxsize=1)(self._find_way_to)
        self._swept: set[Path] = set()
        self._sweep(path)

    def origin(self, file: str) -> str:
        """Relative, so that drawings and outputs can be moved or copied together."""
        folder, name = os.path.split(file)
        return f"{self._way_to(folder)}/{name}"

    def _find_way_to(self, folder: str) -> str:
        try:
            return Path(os.path.relpath(os.path.realpath(folder), self._real)).as_posix()
        except ValueError:  # It is on another drive.
            return Path(os.path.realpath(folder)).as_posix()

    def choose_stem(self, claim: BatchRecord, stems: Iterable[str]) -> str:
        """The one that the drawing had before, or else the first that harms no other's files."""
        free = []
        for stem in stems:
            owner = self.records.get(stem)
            if owner is None or "dxf" not in owner.outputs:
                drawing = self._file(stem, "dxf")
                if os.path.lexists(drawing) and not is_earlier_output(drawing):
                    continue
            if owner is None:
                free.append(stem)
                break
            moved = claim.fingerprint is not None and owner.fingerprint == claim.fingerprint
            if owner.name == claim.name and (moved or owner.origin == claim.origin):
                return stem
            if not os.path.lexists(Path(self._real, owner.origin)):
                free.append(stem)
        return free[0]

    def is_done(self, claim: BatchRecord) -> bool:
        """Whether an earlier run made just what is asked for, and it is all still there."""
        record = self.records.get(claim.stem)
        if record is None or record.fingerprint is None or record.fingerprint != claim.fingerprint:
            return False
        try:
            whole = all(
                os.path.getsize(f"{self.path}/{output_name(record.stem, ending)}") == size
                for ending, size in record.outputs.items()
                if ending in claim.endings
            )
        except OSError:
            return False
        if not whole or not set(claim.endings) <= set(record.endings):
            return False
        if (record.name, record.origin) != (claim.name, claim.origin):
            self.records.put(dataclasses.replace(record, name=claim.name, origin=claim.origin))
        return True

    def publish(self, claim: BatchRecord, outcome: JobOutcome) -> Row:
        """Replace a drawing's files and its record. A kill at any point leaves it to be redone."""
        earlier = self.records.get(claim.stem)
        touched = {**dict.fromkeys(outcome.outputs, 0), **(earlier.outputs if earlier else {})}
        self.records.put(dataclasses.replace(claim, fingerprint=None, outputs=touched))
        try:
            self._write(claim.stem, outcome, touched)
        except SpdpError as error:
            if getattr(error.__cause__, "errno", None) in DISK_FULL:
                raise disk_full(self.path) from error
            outcome = failure(error.finding, outcome.row.seconds)
        outdated = {end: size for end, size in touched.items() if end not in outcome.outputs}
        stale = self._remove(claim.stem, outdated)
        if stale and outcome.row.error is None:
            file = self._file(claim.stem, stale[0])
            message = f"'{file}' is of an earlier run, and is in use or was edited. Remove it."
            findings = (*outcome.row.findings, Finding("stale-output", message))
            row = dataclasses.replace(outcome.row, findings=findings)
            outcome = dataclasses.replace(outcome, row=row)
        sizes = {ending: len(content) for ending, content in outcome.outputs.items()}
        record = dataclasses.replace(
            claim,
            row=outcome.row,
            fingerprint=claim.fingerprint if outcome.final else None,
            outputs=sizes,
            thumbnail=outcome.thumbnail,
        )
        self.records.put(record)
        return record.row

    def _write(self, stem: str, outcome: JobOutcome, sizes: Mapping[str, int]) -> None:
        folder = (self.path / stem).parent
        self._sweep(folder)
        if not outcome.outputs:
            return
        try:
            for ending in outcome.outputs:
                self._check_replaceable(stem, ending, sizes[ending])
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                "unwritable-target", f"Cannot write to the folder '{folder}': {error.strerror}."
            ) from error
        write_files({self._file(stem, end): content for end, content in outcome.outputs.items()})

    def _check_replaceable(self, stem: str, ending: str, size: int) -> None:
        file = self._file(stem, ending)
        if file.is_symlink() or not Path(os.path.realpath(file)).is_relative_to(self._real):
            raise InputError(
                "unwritable-target", f"A link leads '{file}' somewhere else. Remove the link."
            )
        # Somebody has changed it. Its writer knows whether that is work, as in a filled-in table.
        if file.is_file() and file.stat().st_size != size:
            Output(file, Settings(), ending).check_target()

    def _remove(self, stem: str, sizes: Mapping[str, int]) -> list[str]:
        """The endings of the files that would not go."""
        left = []
        for ending, size in sizes.items():
            try:
                self._check_replaceable(stem, ending, size)
                self._file(stem, ending).unlink(missing_ok=True)
            except (OSError, SpdpError):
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
