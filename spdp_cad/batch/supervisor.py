"""Running a job in a warm worker process, and containing whatever that process does.

A thread of the local pool and a thread of a Dask worker both call `supervise`. Each such thread
keeps one process, and replaces it when it crashes, hangs or passes its memory limit.
"""

from __future__ import annotations

import contextlib
import queue
import threading
import time

from spdp_cad.batch.job import DrawingJob, JobOutcome, failure
from spdp_cad.batch.process import WorkerProcess
from spdp_cad.errors import Finding
from spdp_cad.stages import Progress

# --memory-limit is the search's. The interpreter, its libraries and the drawing get this besides.
_SPARE_BYTES = 500 * 10**6
_SPARE_BYTES_PER_BYTE = 30
_MOST_LOADING_SECONDS = 300.0
_TICK = 0.1
_TICKS_PER_CENSUS = 10

_lock = threading.Lock()
_workers: dict[int, tuple[str, WorkerProcess]] = {}
"""By thread: its process, and the batch that it last worked for."""
_dismissed: set[str] = set()


class _DismissedError(Exception):
    """The batch has ended, and nobody waits for the outcome."""


def supervise(job: DrawingJob, batch: str, scratch: str) -> JobOutcome:
    """Always an outcome. `batch` identifies the run, for `dismiss`."""
    started = time.monotonic()
    try:
        worker = _own_worker(batch, scratch)
    except (OSError, _DismissedError) as error:
        message = f"Cannot start a worker: {error}. Lower --jobs, or make room for temporary files."
        return failure(Finding("worker-failed", message, "error"))
    result = _watch(worker, job)
    # What one drawing leaves behind must not count against the next.
    if isinstance(result, Finding) or worker.usage()[0] > _SPARE_BYTES:
        worker.stop()
    if isinstance(result, Finding):
        return failure(result, round(time.monotonic() - started, 3))
    return result


def dismiss(batch: str) -> None:
    """Stop the processes that work for a batch, busy or idle."""
    with _lock:
        _dismissed.add(batch)
        threads = [thread for thread, (owner, _) in _workers.items() if owner == batch]
        leaving = [_workers.pop(thread)[1] for thread in threads]
    for worker in leaving:
        worker.stop()


def _own_worker(batch: str, scratch: str) -> WorkerProcess:
    with _lock:
        if batch in _dismissed:
            raise _DismissedError
        _, worker = _workers.get(threading.get_ident(), (batch, None))
        if worker is not None and not worker.alive:
            worker.stop()
        if worker is None or not worker.alive:
            worker = WorkerProcess(scratch)
        _workers[threading.get_ident()] = (batch, worker)
        return worker


def _watch(worker: WorkerProcess, job: DrawingJob) -> JobOutcome | Finding:
    replies = worker.start(job)
    most_bytes = job.settings.memory_limit + _SPARE_BYTES + _SPARE_BYTES_PER_BYTE * job.size
    step, clock = Progress("Loading"), _Clock()
    while True:
        with contextlib.suppress(queue.Empty):
            reply = replies.get(timeout=_TICK)
            if isinstance(reply, JobOutcome):
                return reply
            if reply is None:
                return _crashed(worker, step)
            step = reply
        if not clock.is_due():
            continue
        if clock.ticks % _TICKS_PER_CENSUS == _TICKS_PER_CENSUS - 1:
            worker.find_children()
            if not worker.alive and replies.empty():
                return _crashed(worker, step)
        resident, busy = worker.usage()
        clock.tick(busy, loading=step.notice or step.activity.startswith("Loading"))
        if resident > most_bytes:
            message = (
                f"The worker passed its memory limit of {most_bytes / 1e6:,.0f} MB {_during(step)} "
                "and was stopped. Raise --memory-limit."
            )
            return Finding("worker-out-of-memory", message, "error")
        if clock.spent > job.timeout:
            message = (
                f"The worker timed out after {job.timeout:,.0f} s {_during(step)} and was stopped. "
                "If the drawing is slow rather than hung, raise --timeout."
            )
            return Finding("worker-timeout", message, "error")


class _Clock:
    """The time that counts against a job: not a sleeping laptop's, nor imports and compiling."""

    def __init__(self) -> None:
        self.ticks = 0
        self.spent = 0.0
        self._excused = 0.0
        self._busy = 0.0
        self._last = time.monotonic()

    def is_due(self) -> bool:
        return time.monotonic() - self._last >= _TICK

    def tick(self, busy: float, *, loading: bool) -> None:
        now = time.monotonic()
        seconds = min(now - self._last, 10 * _TICK)
        if loading and busy != self._busy and self._excused < _MOST_LOADING_SECONDS:
            self._excused += seconds
        else:
            self.spent += seconds
        self.ticks, self._busy, self._last = self.ticks + 1, busy, now


def _crashed(worker: WorkerProcess, step: Progress) -> Finding:
    message = (
        f"The worker crashed or was killed {_during(step)}: {worker.cause_of_death()}. "
        "Run the command again to retry; if memory ran short, lower --jobs."
    )
    return Finding("worker-died", message, "error")


def _during(step: Progress) -> str:
    return f"at the step '{step.activity}'"
