"""The seven kinds of plugin, and the context that they run in."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

from spdp_cad.errors import Finding
from spdp_cad.model import Drawing, Floor, Layout, Plan, Problem, Solution
from spdp_cad.settings import Settings


@dataclass(frozen=True)
class Progress:
    """What is going on. During a search, the best cost and lower bound so far."""

    activity: str
    cost: float | None = None
    lower_bound: float | None = None
    notice: bool = False
    """Worth a line of its own, even where no progress display is shown."""


def _ignore(_: object) -> None:
    pass


@dataclass(frozen=True)
class Context:
    """The run around a stage. `Context()` is enough to call a plugin by hand."""

    settings: Settings = field(default_factory=Settings)
    report: Callable[[Finding], None] = _ignore
    progress: Callable[[Progress], None] = _ignore
    deadline: float = math.inf
    """When the search must end, on the clock of `time.monotonic`."""
    stop: threading.Event = field(default_factory=threading.Event)
    """Set when the user asks for the best result so far."""
    floor: Floor | None = None
    """None before the survey, and for plain polygons."""

    @property
    def seconds_left(self) -> float:
        """0 once the time is up or the user has asked to stop."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())


@dataclass(frozen=True, kw_only=True)
class AnalysisContext(Context):
    """An analyser may pose and solve problems of its own, within the run's time limit."""

    pose: Callable[[Settings], Problem]
    """The problem that other settings give on the same layout."""
    solve: Callable[[Problem, float], Solution]
    """A verified solution, after at most that many seconds."""


class Reader(Protocol):
    """Its entry point's name is the file ending that it reads."""

    def read(self, source: Path, context: Context, /) -> Drawing: ...


class Extractor(Protocol):
    """Chosen with --extractor."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout: ...


class Refiner(Protocol):
    """Added with --refiner."""

    def refine(self, layout: Layout, context: Context, /) -> Layout: ...


class LaneSource(Protocol):
    """Chosen with --lanes. It says where lanes may run, and what they must serve."""

    def pose(self, plan: Plan, context: Context, /) -> Problem: ...


class Solver(Protocol):
    """Chosen with --solver. It may also have `prepare(context)`, which is timed as loading."""

    def refusal(self, problem: Problem, /) -> str | None:
        """What it does not support in this problem, such as 'loops'; None if it can solve it."""

    def solve(self, problem: Problem, context: Context, /) -> Solution: ...


class Analyser(Protocol):
    """Added with --analyser. Routes that it changes are verified again."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan: ...


Needs = Literal["nothing", "layout", "path"]


class Writer(Protocol):
    """Its entry point's name is the file ending that it writes.

    It may set `needs` (a `Needs`; "path" by default) to be called for plans without a path, and
    `needs_units = True` to have unknown units refused before the search starts. It may have
    `remarks(plan)`, which gives findings about the file, and `check_target(path)`, which raises
    InputError for a file that must not be replaced.
    """

    def write(self, plan: Plan, /) -> bytes: ...
