"""Solving again after each change, in a thread of its own. Only the latest change counts."""

from __future__ import annotations

import dataclasses
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from spdp_cad.dxf.xrefs import referenced_files
from spdp_cad.errors import SpdpError
from spdp_cad.model import Plan
from spdp_cad.pipeline.memory import Memory
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings
from spdp_cad.settings.inputs import input_files
from spdp_cad.stages import Progress

Explain = Callable[[BaseException], SpdpError]
_KEPT_RESULTS = 8
"""Undo and redo find these ready."""


class _Abandoned(BaseException):
    """Not an Exception, for which a plugin would be blamed."""


@dataclass(eq=False)
class StudioRun:
    settings: Settings
    stamps: object
    """Of the drawing and its references, when it was asked for."""
    table_stamps: object
    stop: threading.Event = field(default_factory=threading.Event)
    progress: Progress = field(default_factory=lambda: Progress("Starting"))
    result: Plan | None = None


class Follower:
    def __init__(self, drawing: Path, explain: Explain) -> None:
        self._drawing, self._explain = drawing, explain
        self._sources = [drawing, *referenced_files(drawing)]
        self._changed = threading.Condition()
        self._done: deque[StudioRun] = deque(maxlen=_KEPT_RESULTS)
        self.job: StudioRun | None = None
        self.shown = Plan(settings=Settings())
        """The latest result, or as much of the next as there is to see."""

    def start(self) -> None:
        threading.Thread(target=self._work, name="solving", daemon=True).start()

    def follow(self, settings: Settings, *, again: bool = False) -> StudioRun:
        """The job for these settings and the files as they now are. It may be done already."""
        tables = input_files(vars(settings) | {"edits": None}).values()
        wanted = settings, _stamps(self._sources), _stamps(tables)
        with self._changed:
            if self.job and not again and _asked(self.job) == wanted:
                return self.job
            self.cancel()
            earlier = (job for job in self._done if _asked(job) == wanted and not again)
            self.job = job = next(earlier, None) or StudioRun(*wanted)
            self.shown = job.result or self.shown
            self._changed.notify_all()
            return job

    def cancel(self) -> None:
        """A search ends with its best lanes so far. Any other stage runs out unheeded."""
        if (job := self.job) and job.result is None:
            job.stop.set()

    def _work(self) -> None:
        memory, job = Memory(), None
        while True:
            last = job
            with self._changed:
                while (job := self.job) is None or job.result or job.stop.is_set():
                    self._changed.wait()
            if last is not None and last.stamps != job.stamps:
                memory = Memory()
                self._sources = [self._drawing, *referenced_files(self._drawing)]
            try:
                plan = self._solve(job, memory)
            except _Abandoned:
                continue
            with self._changed:
                job.result = plan
                if not job.stop.is_set():
                    self._done.appendleft(job)
                self._show(job, plan)

    def _solve(self, job: StudioRun, memory: Memory) -> Plan:
        def progress(step: Progress) -> None:
            job.progress, plan = step, run.plan
            if plan.problem is None and job.stop.is_set():
                raise _Abandoned
            is_first = plan.drawing is not None and self.shown.drawing is None
            if is_first or (plan.layout is not None and plan.problem is None):
                self._show(job, plan)

        run = Run(job.settings, progress, job.stop, memory)
        try:
            run.inspect(self._drawing)
            if job.stop.is_set():
                raise _Abandoned
            return run.solve()
        except Exception as problem:
            plan = run.plan
            findings = (self._explain(problem).finding, *plan.findings)
            return dataclasses.replace(plan, status="error", routes=(), findings=findings)

    def _show(self, job: StudioRun, plan: Plan) -> None:
        with self._changed:
            if job is self.job:
                self.shown = plan


def _asked(job: StudioRun) -> tuple[Settings, object, object]:
    return job.settings, job.stamps, job.table_stamps


def _stamps(files: Iterable[Path | str]) -> object:
    def stamp(file: Path | str) -> object:
        try:
            status = os.stat(file)  # noqa: PTH116
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    return list(map(stamp, files))
