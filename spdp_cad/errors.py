"""Findings, and the errors that carry one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

Severity = Literal["info", "warning", "error"]


@dataclass(frozen=True)
class Finding:
    """A repair, a doubt or a fault. The message names the cause, the place and the way out."""

    code: str
    message: str
    severity: Severity = "warning"
    location: tuple[float, float] | None = None
    layer: str | None = None
    handle: str | None = None
    departments: tuple[str, ...] = ()


class SpdpError(Exception):
    """Any error that spdp-cad raises on purpose."""

    exit_code = 1

    def __init__(
        self,
        code: str,
        message: str,
        *,
        location: tuple[float, float] | None = None,
        layer: str | None = None,
        handle: str | None = None,
        departments: tuple[str, ...] = (),
    ) -> None:
        super().__init__(code, message)
        self.finding = Finding(code, message, "error", location, layer, handle, departments)
        # The Plan as far as the pipeline got, so that a report can show what went wrong.
        self.plan: Any = None

    def __str__(self) -> str:
        return self.finding.message


class InputError(SpdpError):
    """A drawing, table, option or target that cannot be used."""

    exit_code = 2


class PluginError(SpdpError):
    """A plugin failed to load, raised, or broke its contract."""


class VerificationError(SpdpError):
    """A path failed the independent check, and was not written."""
