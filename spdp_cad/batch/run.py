"""A batch from start to end: list the drawings, see what is done, solve the rest, summarise."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import itertools
import os
import posixpath
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spdp_cad.api.arguments import check_controls, file_name
from spdp_cad.batch.folder_options import FolderOptions
from spdp_cad.batch.job import DrawingJob, JobOutcome, Row, failure
from spdp_cad.batch.names import stems
from spdp_cad.batch.outputs import OutputFolder
from spdp_cad.batch.packing import Packer
from spdp_cad.batch.records import BatchRecord
from spdp_cad.batch.request import JOBS, SCHEDULER, TIMEOUT, Request, export_endings
from spdp_cad.batch.roster import Item, Roster
from spdp_cad.batch.sources import Finder, Folder, ListedDrawing, expand
from spdp_cad.batch.summary import BatchSummary, write_summary
from spdp_cad.batch.workspace import disk_errors, open_output, scratch_folder
from spdp_cad.errors import Finding, InputError, SpdpError
from spdp_cad.pipeline.map_defaults import is_yaml
from spdp_cad.plugins import stored_options
from spdp_cad.text import listing

if TYPE_CHECKING:
    from spdp_cad.batch.pools import Pool

    PathName = str | os.PathLike[str]

_PENDING = Row("pending")


@dataclass(frozen=True)
class BatchProgress:
    """What is going on, and with how many drawings it is done. `total` is None until known."""

    activity: str
    done: int
    total: int | None
    failed: int = 0


def solve_batch(
    sources: PathName | Iterable[PathName],
    output: PathName,
    *,
    export: str | Iterable[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | str | None = None,
    force: bool = False,
    config: PathName | None = None,
    progress: Callable[[BatchProgress], None] | None = None,
    **options: Any,
) -> BatchSummary:
    """Solve the drawings in folders, globs and archives, and mirror their tree under `output`.

    Workers are new processes, so call this under `if __name__ == "__main__":`.

    Args:
        sources: One or several folders, drawings, globs or archives.
        output: The folder for all results. A second run into it resumes the first.
        export: The endings of further formats to write for each drawing, such as "html".
        jobs: Drawings to solve at once. By default one a core, or one a thread of the cluster.
        scheduler: The address of a Dask cluster to solve on.
        timeout: Seconds after which a drawing is taken for hung. By default it follows from the
            time limit and the file's size.
        force: Also redo the drawings that have not changed.
        config: A TOML settings file.
        progress: Called with a `BatchProgress` as the batch goes on.
        **options: The options of `solve`, for every drawing.

    Returns:
        The summary. A drawing that fails is one of its rows.

    Raises:
        InputError: Something keeps the whole batch from running.
    """
    check_controls(progress)
    stored = {} if config is None else stored_options(file_name("config", config))
    request = Request(
        options=FolderOptions(stored, options),
        endings=export_endings([export] if isinstance(export, str) else export),
        jobs=JOBS.value(jobs),
        scheduler=SCHEDULER.value(scheduler),
        timeout=TIMEOUT.value(timeout),
        force=force,
        sources=expand([sources] if isinstance(sources, str | os.PathLike) else sources),
        output=file_name("output", output),
    )
    request.check()
    tell = progress or (lambda _: None)
    findings: list[Finding] = []
    with (
        disk_errors(request.output),
        scratch_folder(request.output) as scratch,
        contextlib.closing(Roster()) as roster,
    ):
        finder = Finder(request.output, scratch, findings.append)
        for count, entry in enumerate(
            finder.entries(request.sources, request.options.wants_maps), 1
        ):
            roster.add(entry)
            tell(BatchProgress("Finding drawings", count, None))
        if not roster.count("pending"):
            raise _no_drawings(findings)
        request.options.check_agreement(item.entry.folder for item in roster.items())
        with open_output(request.output, scratch, findings.append) as folder:
            statuses = _Batch(request, roster, folder, scratch, tell).run()
        if outer := sorted(request.options.above_sources):
            message = f"Options were also taken from {listing(outer)}, above the sources."
            findings.append(Finding("options-from-above", message, "info"))
        return BatchSummary(request.output, statuses, roster.count("skipped"), tuple(findings))


def _no_drawings(findings: list[Finding]) -> InputError:
    sentences = ["The sources hold no .dxf or .dwg drawing.", *(f.message for f in findings)]
    return InputError("no-drawings", " ".join(sentences))


class _Batch:
    def __init__(
        self,
        request: Request,
        roster: Roster,
        folder: OutputFolder,
        scratch: Path,
        tell: Callable[[BatchProgress], None],
    ) -> None:
        self._request, self._roster, self._folder = request, roster, folder
        self._scratch, self._tell = scratch, tell
        self._done = self._total = self._failed = 0
        # Drawings come sorted, so one folder's drawings and maps are all there is to remember.
        self._packer = functools.lru_cache(maxsize=2)(self._make_packer)

    def run(self) -> dict[str, int]:
        """The number of drawings with each status."""
        self._survey()
        try:
            self._solve()
        except (KeyboardInterrupt, SpdpError):
            with contextlib.suppress(InputError), disk_errors(self._folder.path):
                write_summary(self._folder.path, self._lines)
            raise
        return dict(write_summary(self._folder.path, self._lines))

    def _survey(self) -> None:
        """Name each drawing's outputs, and settle those that need no worker."""
        self._total = self._roster.count("pending")
        for item in self._roster.items():
            claim, job = self._prepare(item.entry)
            untaken = itertools.filterfalse(self._roster.is_taken, stems(item.entry.place))
            claim = dataclasses.replace(claim, stem=self._folder.choose_stem(claim, untaken))
            if isinstance(job, Finding):
                self._folder.publish(claim, failure(job))
                self._roster.update(item, claim.stem, "done")
            else:
                skip = not self._request.force and self._folder.is_done(claim)
                self._roster.update(item, claim.stem, "skipped" if skip else "pending")
            self._done += 1
            self._announce("Checking for changes")

    def _solve(self) -> None:
        self._done, self._total = 0, self._roster.count("pending")
        if not self._total:
            return
        from spdp_cad.batch.pools import outcomes

        with contextlib.closing(self._pool()) as pool:
            self._announce("Solving")
            for (item, claim), outcome in outcomes(pool, self._jobs()):
                self._finish(item, claim, outcome)

    def _pool(self) -> Pool:
        request = self._request
        if request.scheduler is not None:
            from spdp_cad.batch.cluster import ClusterPool

            return ClusterPool(request.scheduler, request.jobs, self._announce)
        from spdp_cad.batch.pools import LocalPool

        return LocalPool(request.jobs, request.options.common.threads or 1, self._scratch)

    def _jobs(self) -> Iterator[tuple[tuple[Item, BatchRecord], DrawingJob]]:
        for item in self._roster.items():
            if item.state == "pending":
                # Read afresh: the fingerprint is of the very bytes that are solved.
                claim, job = self._prepare(item.entry, item.stem)
                if isinstance(job, Finding):
                    self._finish(item, claim, failure(job))
                else:
                    yield (
                        (item, claim),
                        dataclasses.replace(job, stem=posixpath.basename(claim.stem)),
                    )

    def _finish(self, item: Item, claim: BatchRecord, outcome: JobOutcome) -> None:
        row = self._folder.publish(claim, outcome)
        self._roster.update(item, claim.stem, "done")
        self._done += 1
        self._failed += row.error is not None
        self._announce("Solving")

    def _prepare(
        self, entry: ListedDrawing, stem: str = ""
    ) -> tuple[BatchRecord, DrawingJob | Finding]:
        """The record that the drawing is to get, and its job or why it has none."""
        origin = self._folder.origin(entry.folder.archive or entry.path)
        job: DrawingJob | Finding
        try:
            job, fingerprint = (entry.fault, None) if entry.fault else self._pack(entry)
        except SpdpError as error:
            job, fingerprint = error.finding, None
        return BatchRecord(
            stem, entry.name, origin, _PENDING, fingerprint, self._request.endings
        ), job

    def _pack(self, entry: ListedDrawing) -> tuple[DrawingJob, str]:
        return self._packer(entry.folder, is_yaml(entry.path)).pack(entry)

    def _make_packer(self, folder: Folder, of_map: bool) -> Packer:
        request = self._request
        return Packer(
            request.options.settings(folder, of_map=of_map), request.endings, request.timeout
        )

    def _lines(self) -> Iterator[tuple[BatchRecord, bool]]:
        for item in self._roster.items():
            record = None if item.state == "pending" else self._folder.records.get(item.stem)
            record = record or BatchRecord(item.stem, item.entry.name, "", _PENDING)
            yield record, item.state == "skipped"

    def _announce(self, activity: str) -> None:
        self._tell(BatchProgress(activity, self._done, self._total, self._failed))
