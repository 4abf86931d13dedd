"""The folders that a batch works in, and what to say when their disk fails it."""

from __future__ import annotations

import contextlib
import hashlib
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from spdp_cad.batch.names import INDEX, SUMMARY_CSV, SUMMARY_JSONL
from spdp_cad.batch.outputs import DISK_FULL, OutputFolder, disk_full
from spdp_cad.batch.records import Records
from spdp_cad.errors import Finding, InputError
from spdp_cad.files import check_target


@contextlib.contextmanager
def scratch_folder(output: Path) -> Iterator[Path]:
    """A temporary folder whose name tells the next batch into `output` that it may remove it."""
    with tempfile.TemporaryDirectory(prefix=_prefix(output), ignore_cleanup_errors=True) as folder:
        yield Path(os.path.realpath(folder))


@contextlib.contextmanager
def open_output(
    output: Path, scratch: Path, report: Callable[[Finding], None]
) -> Iterator[OutputFolder]:
    """The output folder, locked, and rid of what a killed run left."""
    if output.exists() and not output.is_dir():
        raise InputError("unwritable-target", f"'{output}' is a file. Give a folder for -o.")
    output.mkdir(parents=True, exist_ok=True)
    with contextlib.closing(Records(output, report)) as records:
        for name in (SUMMARY_CSV, SUMMARY_JSONL, INDEX):
            check_target(output / name)
        for leftover in scratch.parent.glob(f"{_prefix(output)}*"):
            if leftover != scratch:
                shutil.rmtree(leftover, ignore_errors=True)
        yield OutputFolder(output, records)


@contextlib.contextmanager
def disk_errors(output: Path) -> Iterator[None]:
    """Word what goes wrong with the batch's own files: the records, the roster and the summary."""
    try:
        yield
    except OSError as error:
        if error.errno in DISK_FULL:
            raise disk_full(output) from error
        target = error.filename2 or error.filename or output
        raise _unwritable(target, error.strerror or str(error)) from error
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_FULL:
            raise disk_full(output) from error
        raise _unwritable(output, str(error)) from error


def _unwritable(target: object, cause: str) -> InputError:
    return InputError(
        "unwritable-target",
        f"Cannot write to '{target}': {cause}. Check its permissions and free space, and close it "
        "if it is open in another program. The same command resumes the batch.",
    )


def _prefix(output: Path) -> str:
    digest = hashlib.sha256(os.fsencode(os.path.realpath(output))).hexdigest()
    return f"spdp-cad-{digest[:12]}-"
