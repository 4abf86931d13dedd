"""What earlier runs did in an output folder. Holding the records open locks the folder."""

from __future__ import annotations

import dataclasses
import functools
import json
import sqlite3
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from spdp_cad.batch.job import Row
from spdp_cad.batch.names import RECORDS, folded
from spdp_cad.errors import Finding, InputError

RECORDS_VERSION = 1


@dataclass(frozen=True)
class BatchRecord:
    """The drawing that owns the outputs called `stem`, and how it ended."""

    stem: str
    name: str
    origin: str
    """The file or archive that it came from, relative to the output folder."""
    row: Row
    fingerprint: str | None = None
    """None unless the row is final."""
    endings: tuple[str, ...] = ()
    """The formats that were asked for. A result without a path has no use for some."""
    outputs: Mapping[str, int] = field(default_factory=dict)
    """The size of each file written, by ending."""
    thumbnail: str = ""


class Records:
    """SQLite gives atomic updates, lookup without loading all, and a lock that dies with us."""

    def __init__(self, folder: Path, report: Callable[[Finding], None]) -> None:
        self._file = folder / RECORDS
        # One drawing's record is asked for several times running.
        self.get = functools.lru_cache(maxsize=1)(self._read)
        try:
            self._open()
        except sqlite3.DatabaseError as error:
            # The subclasses are troubles of access, such as a full disk.
            if type(error) is not sqlite3.DatabaseError:
                raise
            self._file.unlink()
            self._file.with_name(f"{RECORDS}-wal").unlink(missing_ok=True)
            self._open()
            message = f"'{self._file}' was damaged, so every drawing is solved again."
            report(Finding("records-damaged", message))

    def _open(self) -> None:
        self._database = sqlite3.connect(self._file, timeout=1, isolation_level=None)
        try:
            self._lock()
            self._prepare()
        except BaseException:
            self.close()
            raise

    def _lock(self) -> None:
        try:
            # With the lock held throughout, the log needs no shared memory, which shares lack.
            self._database.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;"
                "PRAGMA synchronous = NORMAL; BEGIN EXCLUSIVE; COMMIT;"
            )
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise InputError(
                "output-in-use",
                f"Another batch is writing to '{self._file.parent}'. Wait for it to end, or "
                "choose another folder.",
            ) from error

    def _prepare(self) -> None:
        (version,) = self._database.execute("PRAGMA user_version").fetchone()
        if version > RECORDS_VERSION:
            raise InputError(
                "records-too-new",
                f"'{self._file}' has format version {version}, and this spdp-cad reads "
                f"{RECORDS_VERSION}. Upgrade spdp-cad, or choose another folder.",
            )
        if self._database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError
        self._database.executescript(
            "CREATE TABLE IF NOT EXISTS records (stem TEXT PRIMARY KEY, record TEXT NOT NULL);"
            f"PRAGMA user_version = {RECORDS_VERSION};"
        )

    def _read(self, stem: str) -> BatchRecord | None:
        query = "SELECT record FROM records WHERE stem = ?"
        found = self._database.execute(query, (folded(stem),)).fetchone()
        if found is None:
            return None
        record = json.loads(found[0])
        findings = tuple(Finding(*finding) for finding in record["row"]["findings"])
        row = Row(**record["row"] | {"findings": findings})
        return BatchRecord(**record | {"row": row, "endings": tuple(record["endings"])})

    def put(self, record: BatchRecord) -> None:
        findings = [(f.code, f.message, f.severity) for f in record.row.findings]
        row = dataclasses.asdict(dataclasses.replace(record.row, findings=()))
        text = json.dumps(vars(record) | {"row": row | {"findings": findings}})
        self._database.execute("REPLACE INTO records VALUES (?, ?)", (folded(record.stem), text))
        self.get.cache_clear()

    def close(self) -> None:
        self._database.close()
