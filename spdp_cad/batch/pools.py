"""Where jobs run, and keeping a bounded number of them in flight."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Protocol, TypeVar

from spdp_cad.batch.job import DrawingJob, JobOutcome
from spdp_cad.batch.supervisor import dismiss, supervise

Tag = TypeVar("Tag")

_MOST_WAITING_BYTES = 100 * 10**6
# Windows delivers Ctrl-C only between waits.
_WAIT_SECONDS = 0.5


class Pool(Protocol):
    def slots(self) -> int:
        """How many jobs can run at once just now; at least 1."""

    def submit(self, job: DrawingJob) -> Future[JobOutcome]: ...

    def outcome(self, future: Future[JobOutcome]) -> JobOutcome:
        """Of a job that is done."""

    def close(self) -> None:
        """Abandon the jobs in flight, and stop the worker processes."""


class LocalPool:
    def __init__(self, jobs: int | None, threads: int, scratch: Path) -> None:
        self._slots = jobs or max(1, _cores() // threads)
        self._threads = ThreadPoolExecutor(self._slots)
        self._batch = secrets.token_hex(8)
        self._scratch = str(scratch)

    def slots(self) -> int:
        return self._slots

    def submit(self, job: DrawingJob) -> Future[JobOutcome]:
        return self._threads.submit(supervise, job, self._batch, self._scratch)

    def outcome(self, future: Future[JobOutcome]) -> JobOutcome:
        return future.result()

    def close(self) -> None:
        dismiss(self._batch)
        self._threads.shutdown(cancel_futures=True)


def outcomes(
    pool: Pool, jobs: Iterable[tuple[Tag, DrawingJob]]
) -> Iterator[tuple[Tag, JobOutcome]]:
    """Each job's outcome as it ends. Jobs are drawn only as there is room for them."""
    flying: dict[Future[JobOutcome], tuple[Tag, int]] = {}

    def landed() -> Iterator[tuple[Tag, JobOutcome]]:
        for future in wait(flying, _WAIT_SECONDS, FIRST_COMPLETED).done:
            yield flying.pop(future)[0], pool.outcome(future)

    def is_full(slots: int) -> bool:
        # A few jobs wait their turn, so that no worker idles while outputs are written.
        heavy = sum(size for _, size in flying.values()) > _MOST_WAITING_BYTES
        return len(flying) >= (slots if heavy else 3 * slots)

    for tag, job in jobs:
        flying[pool.submit(job)] = (tag, job.size)
        while is_full(pool.slots()):
            yield from landed()
    while flying:
        # A cluster that has lost its workers says so here.
        pool.slots()
        yield from landed()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
