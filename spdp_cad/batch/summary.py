"""summary.csv, summary.jsonl and index.html, written a row at a time."""

from __future__ import annotations

import contextlib
import csv
import hashlib
import json
import os
import re
import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from spdp_cad._version import __version__
from spdp_cad.batch.job import Row
from spdp_cad.batch.names import INDEX, SUMMARY_CSV, SUMMARY_JSONL, output_name
from spdp_cad.batch.records import BatchRecord
from spdp_cad.errors import Finding
from spdp_cad.export.index import IndexRow, index_page
from spdp_cad.files import PARTIAL_SUFFIX
from spdp_cad.text import printable

SUMMARY_VERSION = 1
_COLUMNS = (
    *("drawing", "status", "departments", "length", "units", "gap", "seconds"),
    *("findings", "error", "skipped", "output"),
)
_MOST_CELL_CHARACTERS = 30_000
# Where lists are parted by semicolons, Excel starts a new cell at each, quoted or not.
_FORMULA = re.compile(r";(?=[\s\"]*[=+\-@＝＋－＠])")


@dataclass(frozen=True)
class BatchSummary:
    """How a batch ended."""

    output: Path
    statuses: Mapping[str, int]
    """The number of drawings with each status, skipped ones included."""
    skipped: int
    findings: tuple[Finding, ...]
    """About the batch as a whole. Those of a drawing are in its row."""

    @property
    def failed(self) -> int:
        """Drawings that ended with neither a path nor a proof that there is none."""
        return self.statuses.get("error", 0) + self.statuses.get("stopped", 0)

    def rows(self) -> Iterator[dict[str, Any]]:
        """The lines of summary.jsonl."""
        with (self.output / SUMMARY_JSONL).open(encoding="utf-8") as lines:
            yield from map(json.loads, lines)


def write_summary(
    folder: Path, lines: Callable[[], Iterable[tuple[BatchRecord, bool]]]
) -> Counter[str]:
    """Replace the three files, from each record and whether it was skipped. Count the statuses."""
    statuses: Counter[str] = Counter()
    shown = hashlib.sha256(__version__.encode())
    # The outermost is replaced last, and is the one that Excel may hold open.
    with (
        _replacing(folder / SUMMARY_CSV, "utf-8-sig") as sheet,
        _replacing(folder / SUMMARY_JSONL, "utf-8") as log,
    ):
        table = csv.writer(sheet)
        table.writerow(_COLUMNS)
        for record, skipped in lines():
            document = _document(record, skipped)
            log.write(json.dumps(document) + "\n")
            table.writerow(_cells(record.row, document))
            statuses[record.row.status] += 1
            shown.update(ascii((record.stem, record.name, record.row, *record.outputs)).encode())
            shown.update(record.thumbnail.encode(errors="replace"))
        _write_index(folder / INDEX, (record for record, _ in lines()), shown.hexdigest())
    return statuses


def _write_index(target: Path, records: Iterable[BatchRecord], digest: str) -> None:
    """The page is slow to make, so it ends with a digest of its rows, and is kept if that holds."""
    stamp = f"<!-- {digest} -->\n"
    with contextlib.suppress(OSError), target.open("rb") as earlier:
        earlier.seek(-len(stamp), os.SEEK_END)
        if earlier.read() == stamp.encode():
            return
    with _replacing(target, "utf-8") as page:
        page.writelines(index_page(map(_index_row, records)))
        page.write(stamp)


def _document(record: BatchRecord, skipped: bool) -> dict[str, Any]:
    row = record.row
    return {
        "format_version": SUMMARY_VERSION,
        "drawing": printable(record.name),
        **vars(row),
        "findings": [
            {"code": f.code, "severity": f.severity, "message": printable(f.message)}
            for f in row.findings
        ],
        "error": printable(row.error.message) if row.error else None,
        "skipped": skipped,
        "outputs": _outputs(record),
    }


def _cells(row: Row, document: dict[str, Any]) -> list[object]:
    error = row.error
    # A spreadsheet shows only the start of a cell, so the doubts come first.
    findings = sorted((f for f in row.findings if f != error), key=lambda f: f.severity == "info")
    cells = document | {
        "findings": " | ".join(f"{f.code}: {f.message}" for f in findings),
        "error": f"{error.code}: {error.message}" if error else "",
        "skipped": "yes" if document["skipped"] else "no",
        "output": next(iter(document["outputs"]), ""),
    }
    return [_cell(cells[name]) for name in _COLUMNS]


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.9f}".rstrip("0").rstrip(".")
    if isinstance(value, str):
        return _FORMULA.sub(";'", f";{printable(value[:_MOST_CELL_CHARACTERS])}")[1:]
    return value


def _index_row(record: BatchRecord) -> IndexRow:
    row = record.row
    doubts = [finding for finding in row.findings if finding.severity != "info"]
    first = row.error or next(iter(doubts), None)
    more = f" (and {len(doubts) - 1} more)" if len(doubts) > 1 else ""
    figures = ("status", "departments", "length", "units", "gap", "seconds")
    return IndexRow(
        record.name,
        **{name: getattr(row, name) for name in figures},
        message=first.message + more if first else "",
        thumbnail=record.thumbnail,
        outputs=tuple(_outputs(record)),
    )


def _outputs(record: BatchRecord) -> list[str]:
    return [output_name(record.stem, ending) for ending in record.outputs]


@contextlib.contextmanager
def _replacing(target: Path, encoding: str) -> Iterator[TextIO]:
    partial = target.with_name(f".{secrets.token_hex(8)}{PARTIAL_SUFFIX}")
    try:
        with partial.open("x", encoding=encoding, errors="replace", newline="") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
