"""A worker process, as its supervisor sees it."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import psutil

from spdp_cad.batch.job import DrawingJob, JobOutcome
from spdp_cad.stages import Progress

Reply = Progress | JobOutcome | None
"""None once the process has died."""

# The cores are for other drawings.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_LAST_WORDS_BYTES = 300


class WorkerProcess:
    """A fresh interpreter, not a multiprocessing child.

    Such a child would run the caller's script again, and a Dask worker may not have one.
    """

    def __init__(self, scratch: str) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="worker-", dir=scratch)).absolute()
        self._log = self._folder / "stderr"
        self._log_start = 0
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "spdp_cad.batch.worker", str(self._folder)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": search_path},
                # Ctrl-C is for the batch to handle, not for each worker.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._family = [psutil.Process(self._process.pid)]
        self._talk: threading.Thread | None = None
        self._stopping = threading.Lock()

    def start(self, job: DrawingJob) -> queue.SimpleQueue[Reply]:
        """Hand over a job. The talking is done aside, since a frozen worker blocks its pipes."""
        with contextlib.suppress(OSError):
            self._log_start = self._log.stat().st_size
        replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._talk = threading.Thread(target=self._converse, args=(job, replies), daemon=True)
        self._talk.start()
        return replies

    def _converse(self, job: DrawingJob, replies: queue.SimpleQueue[Reply]) -> None:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            pickle.dump(job, self._process.stdin)
            self._process.stdin.flush()
            while isinstance(reply := pickle.load(self._process.stdout), Progress):
                replies.put(reply)
        # A message that is cut off can raise nearly anything.
        except Exception:
            reply = None
        replies.put(reply)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def find_children(self) -> None:
        """Count in what the worker has started, such as an outside solver. This is slow."""
        with contextlib.suppress(psutil.Error):
            self._family = [self._family[0], *self._family[0].children(recursive=True)]

    def usage(self) -> tuple[int, float]:
        """Resident bytes, and seconds of processor time."""
        resident, busy = 0, 0.0
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                resident += process.memory_info().rss
                busy += sum(process.cpu_times()[:2])
        return resident, busy

    def cause_of_death(self) -> str:
        """How it ended, and the last line that it wrote on this job."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        code = self._process.returncode or 0
        cause = f"exit code {code}"
        with contextlib.suppress(ValueError):
            cause = f"signal {signal.Signals(-code).name}"
        with contextlib.suppress(OSError, IndexError), self._log.open("rb") as log:
            log.seek(max(self._log_start, self._log.stat().st_size - _LAST_WORDS_BYTES))
            cause += f", after '{log.read().decode(errors='replace').strip().splitlines()[-1]}'"
        return cause

    def stop(self) -> None:
        with self._stopping:
            self.find_children()
            for process in self._family:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            self._process.wait()
            if self._talk is not None:
                self._talk.join(1)
            # A stray child may hold the pipes open, and closing would then wait for the reader.
            if self._talk is None or not self._talk.is_alive():
                with contextlib.suppress(OSError), self._process:
                    pass
            shutil.rmtree(self._folder, ignore_errors=True)
