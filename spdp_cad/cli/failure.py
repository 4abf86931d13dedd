"""Whatever goes wrong, as an error with a message and a plan to report."""

from __future__ import annotations

import traceback
from pathlib import Path

from spdp_cad.errors import SpdpError
from spdp_cad.model import Plan
from spdp_cad.settings import Settings

EXIT_CODES = {None: 0, "optimal": 0, "feasible": 0, "error": 1, "infeasible": 3, "stopped": 4}


class SecondInterrupt(BaseException):
    """Not a KeyboardInterrupt, which a solver would take as a wish for its best path so far."""


ACCIDENTS = (Exception, KeyboardInterrupt, SecondInterrupt)


class AbortedError(SpdpError):
    """Ctrl-C, at a moment when there was no path to give."""

    exit_code = EXIT_CODES["stopped"]


def as_error(problem: BaseException) -> SpdpError:
    if isinstance(problem, SpdpError):
        return problem
    if isinstance(problem, KeyboardInterrupt | SecondInterrupt):
        return AbortedError("aborted", "Interrupted, with no result.")
    if isinstance(problem, MemoryError):
        return SpdpError(
            "out-of-memory",
            "The computer ran out of memory. Lower --memory-limit, or read less of the drawing "
            "with --layer or --window.",
        )
    if isinstance(problem, OSError):
        return SpdpError("system-error", f"The operating system refused: {problem}.")
    frames = traceback.extract_tb(problem.__traceback__)
    place = f" in {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return SpdpError(
        "internal-error",
        f"This is a fault in spdp-cad: {type(problem).__name__}{place}: {problem}. "
        "Please report it, with the drawing and the command.",
    )


def failed_plan(error: SpdpError, so_far: Plan | None = None) -> Plan:
    """How far the run got, with no path, and with the error as its last finding."""
    plan: Plan = error.plan or so_far or Plan(settings=Settings())
    return Plan(
        settings=plan.settings,
        status="stopped" if isinstance(error, AbortedError) else "error",
        drawing=plan.drawing,
        layout=plan.layout,
        problem=plan.problem,
        findings=tuple(dict.fromkeys((*plan.findings, error.finding))),
        seconds=plan.seconds,
    )
