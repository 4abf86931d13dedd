"""The narrowest place on the best way to what the lanes do not reach."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from spdp_cad.lanes.roadmap.passages import triangulated
from spdp_cad.lanes.roadmap.plane import Indices, Points, Values, dots, lines, points_of, xy
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.targets import Area, Target, serving

_STEP = 0.35
_NARROWEST = 0.1
"""A gap of less is no way in."""


@dataclass(frozen=True)
class Pinch:
    point: complex
    width: float


def pinches(targets: Sequence[Target], lanes: Points, space: FreeFloor) -> list[Pinch | None]:
    """For each target, on the widest way from the lanes' points. None where all ways are shut."""
    floor = _Triangles(space)
    width, gap = floor.widest_ways(floor.at(lanes))
    areas = [target for target in targets if isinstance(target, Area)]
    owner, triangle, _ = serving(areas, floor.middles, space)
    roomy = space.clearance(floor.middles[triangle]) >= space.half_width
    found: list[Pinch | None] = []
    for target in targets:
        if isinstance(target, Area):
            own = owner == areas.index(target)
            goals = triangle[own & roomy]
            if not width[goals].any():
                goals = triangle[own]
        else:
            goals = floor.at(np.array([target.point]))
        best = goals[width[goals].argmax()] if len(goals) else None
        if best is None or not width[best]:
            found.append(None)
        elif gap[best] < 0:  # Beside the lanes, with no room to stand.
            middle = floor.middles[[best]]
            found.append(Pinch(complex(middle[0]), 2 * float(space.clearance(middle)[0])))
        else:
            found.append(floor.measured(gap[best]))
    return found


class _Triangles:
    """The floor in triangles. Each edge that two of them share is a gap between two sides."""

    def __init__(self, space: FreeFloor) -> None:
        self._space = space
        self._points, self._side = space.samples(_STEP)
        self._mesh = triangulated(self._points)
        corners, neighbours = self._mesh.simplices, self._mesh.neighbors
        self.middles: Points = self._points[corners].mean(axis=1)
        here, rank = np.nonzero(neighbours > np.arange(len(corners))[:, None])
        there = neighbours[here, rank]
        ends = corners[here, (rank + 1) % 3], corners[here, (rank + 2) % 3]
        a, b = (self._points[each] for each in ends)
        inside = space.contains(self.middles)
        passable = inside[here] & inside[there] & (np.abs(a - b) >= _NARROWEST)
        # A longer edge cannot lie along a side.
        short = passable & (np.abs(a - b) <= 1.2 * _STEP)
        passable[short] = space.clear(lines(self.middles[here[short]], self.middles[there[short]]))
        passable[short] &= space.clear(dots((a + b)[short] / 2), _NARROWEST / 3)
        self._pairs, self._ends = np.stack([here, there])[:, passable], np.stack(ends)[:, passable]
        self._widths: Values = np.abs(a - b)[passable]

    def at(self, points: Points) -> Indices:
        found = self._mesh.find_simplex(xy(points))
        return np.unique(found[found >= 0]).astype(np.intp)

    def widest_ways(self, sources: Indices) -> tuple[Values, Indices]:
        """For each triangle, the narrowest gap on its widest way, and that gap's width."""
        size, order = len(self.middles), np.argsort(-self._widths, kind="stable")
        # Weights are ranks, so that each names its gap. The root is joined to the sources by 1.
        tails = np.r_[self._pairs[0, order], np.full(len(sources), size)]
        heads = np.r_[self._pairs[1, order], sources]
        ranks = np.r_[np.arange(len(order)) + 2, np.ones(len(sources))]
        tree = minimum_spanning_tree(coo_array((ranks, (tails, heads)), (size + 1, size + 1)))
        tree = (tree + tree.T).tocsr()
        visited, parent = breadth_first_order(tree, size)
        worst = [0] * (size + 1)
        children = visited[1:]
        above = (
            np.ravel(tree[children, parent[children]]).astype(int).tolist() if len(children) else []
        )
        for child, up, rank in zip(
            children.tolist(), parent[children].tolist(), above, strict=True
        ):
            worst[child] = max(worst[up], rank)
        return np.r_[0, np.inf, self._widths[order]][worst], np.r_[-1, -1, order][worst]

    def measured(self, gap: int) -> Pinch:
        """Between the sides themselves, where the gap joins mere samples of them."""
        a, b = self._points[self._ends[:, gap]]
        sides = self._space.sides.geometries[self._side[self._ends[:, gap]]]
        # Only next to the samples: two long sides may come nearer to each other elsewhere.
        near = shapely.buffer(dots(np.array([a, b])), 2 * _STEP)
        one, other = points_of(shapely.shortest_line(*shapely.intersection(sides, near)))
        if abs(one - other) < abs(a - b) - 2 * _STEP or one == other:
            one, other = a, b
        return Pinch(complex(one + other) / 2, float(abs(one - other)))
