"""The worker process. It reads pickled jobs, and answers with its activities and an outcome."""

from __future__ import annotations

import ctypes
import gc
import os
import pickle
import queue
import shutil
import signal
import sys
import tempfile
import threading
from pathlib import Path
from typing import IO

from spdp_cad.batch.attempt import attempt, no_scratch
from spdp_cad.batch.job import DrawingJob, failure
from spdp_cad.stages import Progress

_PR_SET_PDEATHSIG = 1


def main(scratch: Path) -> None:
    # Plugins may print or prompt, so the pipes leave the standard streams.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if sys.platform == "linux":
        # The listening thread cannot act while compiled code holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    jobs: queue.SimpleQueue[DrawingJob] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    _serve(jobs.get(), scratch, replies)
    # What the first job imported stays for good, and need not be searched for garbage again.
    gc.collect()
    gc.freeze()
    while True:
        _serve(jobs.get(), scratch, replies)


def _listen(requests: IO[bytes], jobs: queue.SimpleQueue[DrawingJob]) -> None:
    """The pipe closes when the supervisor dies, however it dies, and then so does the worker."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(1)


def _serve(job: DrawingJob, scratch: Path, replies: IO[bytes]) -> None:
    told = ""

    def reply(message: object) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    def progress(step: Progress) -> None:
        nonlocal told
        if step.activity != told:
            told = step.activity
            reply(step)

    progress(Progress("Loading"))
    try:
        folder = Path(tempfile.mkdtemp(dir=scratch))
    except OSError as error:
        reply(failure(no_scratch(error)))
        return
    reply(attempt(job, folder, progress))
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
