"""What travels to a worker, and what comes back. Neither refers to anybody's disk."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from spdp_cad.errors import Finding
from spdp_cad.settings import Settings


@dataclass(frozen=True)
class DrawingJob:
    """One drawing, with every file that solving it reads."""

    name: str
    """The drawing's own file name, for messages."""
    drawing: str
    """Its key in `files`."""
    files: Mapping[str, bytes] = field(repr=False)
    """By relative path. Those that `settings` name are among them."""
    settings: Settings
    endings: tuple[str, ...]
    """The writers to run."""
    versions: Mapping[str, str]
    """The packages that must do the work, since the result is recorded under their versions."""
    timeout: float
    findings: tuple[Finding, ...] = ()
    """What was assumed in gathering the files."""
    stem: str = ""
    """What its outputs will be called, which a file that names another has to know."""

    @property
    def size(self) -> int:
        return sum(map(len, self.files.values()))


@dataclass(frozen=True)
class Row:
    """What the summary says of one drawing."""

    status: str
    departments: int | None = None
    length: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    units: str | None = None
    seconds: float | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def error(self) -> Finding | None:
        """Why the drawing failed. A proof that there is no path is no failure."""
        if self.status not in ("error", "stopped"):
            return None
        return next((f for f in reversed(self.findings) if f.severity == "error"), None)


@dataclass(frozen=True)
class JobOutcome:
    row: Row
    final: bool = False
    """Whether another attempt would end the same way."""
    outputs: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    """By ending."""
    thumbnail: str = field(default="", repr=False)


def failure(finding: Finding, seconds: float | None = None) -> JobOutcome:
    """A failure of circumstance, which the next run tries again."""
    return JobOutcome(Row("error", seconds=seconds, findings=(finding,)))
