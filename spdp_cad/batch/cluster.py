"""A Dask cluster as a pool."""

from __future__ import annotations

import contextlib
import logging
import secrets
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from importlib import metadata
from typing import Any

from spdp_cad._version import __version__
from spdp_cad.batch.job import DrawingJob, JobOutcome, failure
from spdp_cad.batch.supervisor import dismiss, supervise
from spdp_cad.errors import Finding, InputError

CONNECT_SECONDS = 10.0
WORKER_WAIT_SECONDS = 60.0
_COUNT_SECONDS = 2.0
_RESUME = "The same command resumes the batch."


class ClusterPool:
    def __init__(self, address: str, jobs: int | None, announce: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError as error:
            raise InputError(
                "missing-extra",
                '--scheduler needs Dask. Install it with: pip install ".[cluster]" in the '
                "spdp-cad checkout, or pip install distributed.",
            ) from error
        self._address, self._jobs, self._announce = address, jobs, announce
        self._batch = secrets.token_hex(8)
        self._slots, self._counted = 0, 0.0
        with contextlib.ExitStack() as stack:
            _silence_dask(stack)
            try:
                self._client: Any = stack.enter_context(
                    distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
                )
            # A wrong port, scheme or certificate each raise something else.
            except Exception as error:
                raise InputError(
                    "cluster-unreachable",
                    f"Cannot reach a Dask scheduler at '{address}': {error}. Start one with "
                    "'dask scheduler', and give the address that it prints.",
                ) from error
            self.slots()
            self._check_versions()
            self._executor = self._client.get_executor(pure=False)
            self._cleanup = stack.pop_all()

    def slots(self) -> int:
        if not self._slots or time.monotonic() > self._counted + _COUNT_SECONDS:
            threads = self._ask(self._count_threads) or self._await_workers()
            self._slots, self._counted = min(threads, self._jobs or threads), time.monotonic()
        return self._slots

    def submit(self, job: DrawingJob) -> Future[JobOutcome]:
        future: Future[JobOutcome] = self._ask(self._executor.submit, solve_job, job, self._batch)
        return future

    def outcome(self, future: Future[JobOutcome]) -> JobOutcome:
        """Dask redoes a lost worker's jobs, and gives up on one that is lost several times."""
        try:
            return future.result()
        except CancelledError as error:
            raise self._lost() from error
        except Exception as error:
            message = (
                f"The cluster could not run this drawing: {type(error).__name__}: {error} "
                "See the log of the Dask workers."
            )
            return failure(Finding("worker-failed", message, "error"))

    def close(self) -> None:
        with self._cleanup, contextlib.suppress(Exception):
            self._executor.shutdown(wait=False)
            self._client.run(dismiss, self._batch, on_error="ignore", callback_timeout=5)

    def _count_threads(self) -> int:
        return sum(self._client.nthreads(callback_timeout=6 * CONNECT_SECONDS).values())

    def _await_workers(self) -> int:
        self._announce("Waiting for a Dask worker")
        deadline = time.monotonic() + WORKER_WAIT_SECONDS
        while not (threads := int(self._ask(self._count_threads))):
            if time.monotonic() > deadline:
                raise InputError(
                    "cluster-without-workers",
                    f"The scheduler at '{self._address}' has had no worker for "
                    f"{WORKER_WAIT_SECONDS:.0f} s. Start one with 'dask worker {self._address}'. "
                    f"{_RESUME}",
                )
            time.sleep(0.2)
        return threads

    def _check_versions(self) -> None:
        """Ask with a function of the standard library, which works where ours is missing."""
        ours = __version__
        answers = self._ask(self._client.run, metadata.version, "spdp-cad", on_error="return")
        found = {f"worker at '{address}'": answer for address, answer in answers.items()}
        try:
            # It unpickles every task.
            found["scheduler"] = self._client.run_on_scheduler(metadata.version, "spdp-cad")
        except Exception as error:
            found["scheduler"] = error
        for machine, theirs in found.items():
            # A worker that has just been lost answers with an OSError.
            if theirs != ours and isinstance(theirs, str | ImportError):
                has = f"spdp-cad {theirs}" if isinstance(theirs, str) else "no spdp-cad"
                raise InputError(
                    "version-mismatch",
                    f"The Dask {machine} has {has}, and this machine has {ours}. "
                    "Install the same version everywhere.",
                )

    def _ask(self, method: Callable[..., Any], *arguments: object, **keywords: object) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            raise self._lost() from error

    def _lost(self) -> InputError:
        return InputError(
            "cluster-unreachable", f"Lost the Dask scheduler at '{self._address}'. {_RESUME}"
        )


def solve_job(job: DrawingJob, batch: str) -> JobOutcome:
    """The task, on a Dask worker. Dask clears that worker's folder, also after a crash."""
    from distributed import get_worker

    outcome = supervise(job, batch, get_worker().local_directory)
    if outcome.row.error is not None and outcome.row.error.code == "worker-died":
        # If the whole machine is going down, the drawing should count as lost and be redone.
        time.sleep(0.5)
    return outcome


def _silence_dask(stack: contextlib.ExitStack) -> None:
    """Its client logs tracebacks for what the batch reports in words."""
    stack.enter_context(warnings.catch_warnings())
    warnings.filterwarnings("ignore", message="Sending large graph")
    for name in ("distributed", "distributed.client", "tornado.application"):
        logger = logging.getLogger(name)
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL + 1)
