"""Ctrl-C while modules load. This is the command's first import, so it imports next to nothing."""

from __future__ import annotations

import _thread
import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from types import FrameType

_RETRY_SECONDS = 0.02
_PATIENCE_SECONDS = 5.0
"""An import that takes longer is interrupted after all."""


class Interrupts:
    """Raises KeyboardInterrupt only where it can be told as what it is.

    Within an import, a library may swallow it, or turn it into an ImportError.
    """

    def __init__(self) -> None:
        self._pressed: float | None = None
        self._ready = False

    @contextlib.contextmanager
    def allowed(self) -> Iterator[None]:
        """Outside this block, Ctrl-C waits."""
        try:
            self._ready = True
            if self._pressed is not None:
                raise KeyboardInterrupt
            yield
        finally:
            self._ready = False

    def watch(self) -> None:
        """From now on. If a shell has told it to ignore Ctrl-C, that holds."""
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if usual and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._interrupt)

    def _interrupt(self, _: int, frame: FrameType | None) -> None:
        self._pressed = self._pressed or time.monotonic()
        patient = time.monotonic() - self._pressed < _PATIENCE_SECONDS
        if patient and not self._ready:
            return
        if not (patient and _is_importing(frame)):
            raise KeyboardInterrupt
        again = threading.Timer(_RETRY_SECONDS, _thread.interrupt_main)
        again.daemon = True
        again.start()


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


INTERRUPTS = Interrupts()
