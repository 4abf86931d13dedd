"""What the user sees, and can do, while a command works."""

from __future__ import annotations

import contextlib
import signal
import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from spdp_cad.cli import terminal
from spdp_cad.cli.failure import SecondInterrupt
from spdp_cad.export.wording import percent
from spdp_cad.stages import Progress
from spdp_cad.text import number, printable

if TYPE_CHECKING:
    from rich.status import Status

_SECONDS_BETWEEN_LOG_LINES = 5.0


class Watch:
    """A live line on a terminal. Elsewhere, a line every few seconds of long work."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.measure = "best"
        """What to call the figure that the search minimises."""
        self._started = self._logged = time.monotonic()
        self._latest = Progress("Starting")
        self._live: Status | None = None

    def show(self, progress: Progress) -> None:
        if progress.notice:
            terminal.note(progress.activity)
            return
        self._latest = progress
        if self._live is None and time.monotonic() - self._logged >= _SECONDS_BETWEEN_LOG_LINES:
            self._logged = time.monotonic()
            terminal.note(self.__rich__())

    def __rich__(self) -> str:
        """The line. rich asks for it at each refresh, so the clock runs between reports."""
        cost, bound = self._latest.cost, self._latest.lower_bound
        parts = [printable(self._latest.activity), f"{time.monotonic() - self._started:.0f} s"]
        if cost is not None:
            parts.append(f"{self.measure} {number(cost)}")
        if bound:
            parts.append(f"bound {number(bound)}")
        if cost and bound:
            parts.append(f"gap {percent(max(0.0, 1 - bound / cost))}")
        line = ", ".join(parts)
        if self.stop.is_set():
            return f"{line}. Finishing; Ctrl-C again aborts"
        return f"{line}. Ctrl-C takes this path" if cost is not None and self._live else line

    @contextlib.contextmanager
    def displayed(self) -> Iterator[None]:
        """Show progress, and keep what plugins and libraries print out of the result."""
        with contextlib.ExitStack() as stack:
            stack.enter_context(contextlib.redirect_stdout(sys.stderr))
            if sys.stderr.isatty():
                # The ASCII spinner, since a Windows console may have no other.
                status = terminal.console(stderr=True).status(self, spinner="line")
                self._live = stack.enter_context(status)
            yield

    @contextlib.contextmanager
    def interruptible(self) -> Iterator[None]:
        """The first Ctrl-C asks for the best result so far, and the second aborts."""

        def interrupt(*_: object) -> None:
            if self.stop.is_set():
                raise SecondInterrupt
            self.stop.set()

        if threading.current_thread() is not threading.main_thread():
            yield
            return
        previous = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
