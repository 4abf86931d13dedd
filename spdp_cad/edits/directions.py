"""Lanes whose direction the user has fixed."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.model import Problem
from spdp_cad.settings.edit import Edit

_BESIDE = (0.15, 0.5, 1.0)
"""Metres from the arrow, tried in turn: the opposite lane of a wide aisle is not meant."""
_SQUARE = 0.7
"""The least cosine between an edge and the arrow that it follows."""


def with_directions(
    problem: Problem, edits: Sequence[Edit], metre: float, report: Report
) -> Problem:
    forward: dict[int, bool] = {}
    for edit in (edit for edit in edits if edit.do == "one-way"):
        with fitting(edit, report):
            if problem.shape != "network":
                raise MisfitError("only the lanes of --shape network have a direction")
            arrow = shapely.LineString(edit.points)
            tries = (_along(problem, arrow, beside * metre) for beside in _BESIDE)
            if not (own := next(filter(None, tries), None)):
                raise MisfitError("no lane can run there")
            forward |= own
    if not forward:
        return problem
    return dataclasses.replace(
        problem,
        forward=frozenset(index for index, ahead in forward.items() if ahead),
        backward=frozenset(index for index, ahead in forward.items() if not ahead),
    )


def _along(problem: Problem, arrow: shapely.LineString, beside: float) -> dict[int, bool]:
    """The edges that run along the arrow, and whether each points its way."""
    strip, found = arrow.buffer(beside, cap_style="flat"), {}
    for index, edge in enumerate(problem.edges):
        line = shapely.LineString(edge.points or (problem.nodes[edge.u], problem.nodes[edge.v]))
        if not line.intersects(strip):
            continue
        points = shapely.get_parts(shapely.MultiPoint([*line.segmentize(beside / 2).coords]))
        points = points[shapely.intersects(points, strip)]
        if len(points) > 1:
            advance = np.diff(shapely.line_locate_point(arrow, points)).sum()
            driven = shapely.distance(points[:-1], points[1:]).sum()
            is_much = driven > min(line.length, arrow.length, 2 * beside) / 2
            if is_much and abs(advance) > _SQUARE * driven:
                found[index] = bool(advance > 0)
    return found
