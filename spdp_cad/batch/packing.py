"""From a drawing on disk to a job, and the fingerprint of all that its result depends on."""

from __future__ import annotations

import hashlib
import json
import os
import stat
from pathlib import Path

from spdp_cad import plugins
from spdp_cad._version import __version__
from spdp_cad.batch.folder_options import chosen_plugins
from spdp_cad.batch.job import Job
from spdp_cad.batch.names import folded, portable
from spdp_cad.batch.sources import Entry
from spdp_cad.dxf.limits import FILE_BYTES
from spdp_cad.dxf.xrefs import referenced_files
from spdp_cad.errors import InputError
from spdp_cad.settings import Settings

# Only the search has a time limit. Reading, analysing and writing get this, however slow the host.
_SPARE_SECONDS = 30.0
_SPARE_SECONDS_PER_BYTE = 30 / 10**6


def pack(entry: Entry, settings: Settings, endings: tuple[str, ...], timeout: float | None) -> Job:
    drawing = portable(entry.path.name)
    files = {drawing: read_input(entry.path, entry.shown)}
    for name, xref in _xrefs(entry).items():
        files[name] = read_input(xref, name)
    if settings.flows is not None:
        table = Path(settings.flows)
        files[portable(table.name)] = read_input(table, table.name)
        settings = settings.replace(flows=portable(table.name))
    if timeout is None:
        size = sum(map(len, files.values()))
        timeout = 2 * settings.time_limit + _SPARE_SECONDS + _SPARE_SECONDS_PER_BYTE * size
    needed = versions(drawing, settings, endings)
    return Job(entry.path.name, drawing, files, settings, endings, needed, timeout)


def _xrefs(entry: Entry) -> dict[str, Path]:
    """The files that the drawing refers to, by their place in the worker's folder."""
    drawing = Path(os.path.abspath(entry.path))  # noqa: PTH100 - links keep their names
    try:
        found = referenced_files(drawing, entry.root if entry.archive else None)
        if not all(xref.is_relative_to(drawing.parent) for xref in found):
            # The reader stays in the drawing's folder, where it also looks for the bare name.
            if len({folded(file.stem) for file in (drawing, *found)}) > len(found):
                return {xref.name: xref for xref in found}
            found = referenced_files(drawing)
    # Whatever is wrong with the drawing is for a worker to meet, where it is contained.
    except Exception:
        return {}
    return {xref.relative_to(drawing.parent).as_posix(): xref for xref in found}


def used_plugins(drawing: str, settings: Settings) -> list[plugins.Plugin]:
    """The drawing's reader, and the plugins that the options name."""
    reader = plugins.for_file("reader", Path(drawing)) or plugins.find("reader", "dxf")
    return [reader, *chosen_plugins(settings)]


def versions(drawing: str, settings: Settings, endings: tuple[str, ...]) -> dict[str, str]:
    """The versions installed here of the packages that such a job runs."""
    used = used_plugins(drawing, settings) + [plugins.find("writer", ending) for ending in endings]
    others = {plugin.distribution: plugin.version for plugin in used}
    return others | {"spdp-cad": __version__}


def fingerprint(job: Job) -> str:
    """Of content, options and versions. The records keep the exports beside it."""
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in job.files.items()}
    facts = [digests, job.settings.changed(), job.versions]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def read_input(path: Path, shown: str) -> bytes:
    try:
        status = path.stat()
        # Opening a pipe or a device could wait for ever.
        if not stat.S_ISREG(status.st_mode):
            cause = "it is not a regular file"
        elif status.st_size > FILE_BYTES:
            cause = f"it is larger than {FILE_BYTES // 10**6:,} MB"
        else:
            return path.read_bytes()
    except OSError as error:
        cause = error.strerror or str(error)
    raise InputError("source-unreadable", f"Cannot read '{shown}': {cause}.")
