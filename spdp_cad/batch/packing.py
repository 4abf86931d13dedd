"""From a drawing on disk to a job, and the fingerprint of all that its result depends on."""

# What a rerun does for every drawing goes without the cost of `Path`.
# ruff: noqa: PTH116, PTH119, PTH123

from __future__ import annotations

import hashlib
import json
import os
import re
import stat
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad._version import __version__
from spdp_cad.batch.folder_options import chosen_plugins
from spdp_cad.batch.job import DrawingJob
from spdp_cad.batch.maps import with_image
from spdp_cad.batch.names import folded, portable
from spdp_cad.batch.references import gather
from spdp_cad.batch.sources import ListedDrawing
from spdp_cad.dxf.limits import FILE_BYTES
from spdp_cad.errors import InputError
from spdp_cad.pipeline.map_defaults import is_yaml
from spdp_cad.settings import Settings
from spdp_cad.settings.inputs import input_files

# Only the search has a time limit. Reading, analysing and writing get this, however slow the host.
_SPARE_SECONDS = 30.0
_SPARE_SECONDS_PER_BYTE = 30 / 10**6
_DRAWING_NAME = re.compile(rb"\.d(?:wg|xf)", re.IGNORECASE)


class Packer:
    """Makes the jobs of the drawings that share their options."""

    def __init__(self, settings: Settings, endings: tuple[str, ...], timeout: float | None) -> None:
        self._endings, self._timeout = endings, timeout
        self._inputs: dict[str, Path] = {}
        for option, name in input_files(vars(settings)).items():
            place = portable(Path(name).name)
            # Files from two folders may have one name.
            place = f"{option}-{place}" if folded(place) in map(folded, self._inputs) else place
            self._inputs[place] = Path(name)
            settings = settings.replace(**{option: place})
        self._settings = settings
        self._options = settings.changed()
        self._kinds = [f".{name}" for name in plugins.names("reader")]
        self._versions: dict[tuple[bool, ...], dict[str, str]] = {}

    def pack(self, entry: ListedDrawing) -> tuple[DrawingJob, str]:
        """The job, and its fingerprint."""
        name = os.path.basename(entry.path)
        drawing = portable(name)
        files = {drawing: read_input(entry.path, entry.shown)}
        xrefs, findings = gather(entry) if _DRAWING_NAME.search(files[drawing]) else ({}, ())
        files |= {place: read_input(xref, place) for place, xref in xrefs.items()}
        files |= {place: read_input(file, file.name) for place, file in self._inputs.items()}
        if is_yaml(name):
            within = Path(entry.folder.root) if entry.folder.archive else None
            files |= _map_files(Path(entry.path), drawing, within, files)
        if mask := self._settings.keep_out_mask:
            within = Path(entry.folder.root)
            unpacked = entry.folder.archive and self._inputs[mask].is_relative_to(within)
            files |= _map_files(self._inputs[mask], mask, within if unpacked else None, files)
        kind = tuple(map(drawing.lower().endswith, self._kinds))
        if kind not in self._versions:
            self._versions[kind] = versions(drawing, self._settings, self._endings)
        needed = self._versions[kind]
        spare = _SPARE_SECONDS + _SPARE_SECONDS_PER_BYTE * sum(map(len, files.values()))
        timeout = self._timeout or 2 * self._settings.time_limit + spare
        job = DrawingJob(
            name, drawing, files, self._settings, self._endings, needed, timeout, findings
        )
        return job, _fingerprint(job, self._options)


def _map_files(
    path: Path, place: str, within: Path | None, taken: Collection[str]
) -> dict[str, bytes]:
    header, name, image = with_image(path, within, taken)
    return {place: header, name: read_input(image, image.name)}


def used_plugins(drawing: str, settings: Settings) -> list[plugins.Plugin]:
    """The drawing's reader, and the plugins that the options name."""
    reader = plugins.for_file("reader", Path(drawing)) or plugins.find("reader", "dxf")
    return [reader, *chosen_plugins(settings)]


def versions(drawing: str, settings: Settings, endings: tuple[str, ...]) -> dict[str, str]:
    """The versions installed here of the packages that such a job runs."""
    used = used_plugins(drawing, settings) + [plugins.find("writer", ending) for ending in endings]
    others = {plugin.distribution: plugin.version for plugin in used}
    return others | {"spdp-cad": __version__}


def _fingerprint(job: DrawingJob, options: Mapping[str, Any]) -> str:
    """Of content, options and versions. The records keep the exports beside it."""
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in job.files.items()}
    facts = [digests, options, job.versions]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def read_input(path: str | Path, shown: str) -> bytes:
    try:
        status = os.stat(path)
        # Opening a pipe or a device could wait for ever.
        if not stat.S_ISREG(status.st_mode):
            cause = "it is not a regular file"
        elif status.st_size > FILE_BYTES:
            cause = f"it is larger than {FILE_BYTES // 10**6:,} MB"
        else:
            with open(path, "rb", buffering=0) as file:
                return file.readall()
    except OSError as error:
        cause = error.strerror or str(error)
    raise InputError("unreadable-file", f"Cannot read '{shown}': {cause}.")
