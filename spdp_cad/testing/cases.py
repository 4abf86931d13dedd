"""The small layouts that the checks run on, and how a check fails."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

from shapely import Polygon, box

from spdp_cad.errors import InputError
from spdp_cad.pipeline.contracts import checked_finding
from spdp_cad.plugins import make_settings
from spdp_cad.stages import Context

PAPER_EXAMPLE = {
    "1": box(0, 10, 5, 15),
    "2": Polygon([(5, 15), (15, 15), (15, 0), (0, 0), (0, 10), (5, 10)]),
    "3": box(15, 10, 20, 15),
    "4": box(15, 0, 20, 10),
}
# With --gaps off, no line can reach the fifth department.
ISLANDS = PAPER_EXAMPLE | {"5": box(40, 0, 50, 10)}
# One node touches all four, so with --serve node the path has no edge.
CROSSING = {f"{x},{y}": box(x, y, x + 10, y + 10) for x in (0, 10) for y in (0, 10)}
# Three halls, and a small room at the far end of each wall between them: the best tree forks.
STAR = {
    "West": Polygon([(0, 0), (18, 0), (18, 2), (20, 2), (20, 20), (2, 20), (2, 18), (0, 18)]),
    "East": Polygon([(40, 0), (22, 0), (22, 2), (20, 2), (20, 20), (38, 20), (38, 18), (40, 18)]),
    "North": Polygon([(0, 40), (0, 22), (2, 22), (2, 20), (38, 20), (38, 22), (40, 22), (40, 40)]),
    "A": box(18, 0, 22, 2),
    "B": box(0, 18, 2, 22),
    "C": box(38, 18, 40, 22),
}


def context_of(options: Mapping[str, Any]) -> Context:
    return Context(make_settings(options), report_checked)


def report_checked(finding: object) -> None:
    checked_finding(finding)


def require(condition: object, rule: str) -> None:
    """An `assert` that `python -O` keeps."""
    if not condition:
        raise AssertionError(rule)


@contextlib.contextmanager
def case(name: str, *, may_refuse: bool = False) -> Iterator[None]:
    """Name the case in whatever goes wrong. An InputError is how a plugin refuses its input."""
    try:
        yield
    except AssertionError as error:
        raise AssertionError(f"On {name}: {error}") from error
    except Exception as error:
        if not (may_refuse and isinstance(error, InputError)):
            raise AssertionError(f"On {name}: it raised {error!r}") from error
