"""Where the stops lie on the tracks. A lane may turn at one, but a third lane makes a junction."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from spdp_cad.lanes.roadmap.plane import Flags, Indices, Nearest, Points
from spdp_cad.lanes.roadmap.site import RoadmapInput

JUNCTION_AT_A_STOP = 15.0
"""Its cost in metres of lane, since a vehicle that stands there blocks the others' way."""
_SAME_PLACE = 1e-5


class StopPlaces:
    """Stops are known by their indices into `site.stops`."""

    def __init__(self, site: RoadmapInput, points: Points, ends: Indices, driven: Flags) -> None:
        apart, self._nearest = Nearest(site.stops)(points, site.off_junction)
        self.near: Flags = apart < site.off_junction
        """For each vertex: whether a vehicle at a stop is in the way of one there."""
        self.on: Flags = apart < _SAME_PLACE
        headed = [post.axis is not None for post in site.posts if post.kind == "stop"]
        self.headed: Flags = self.on & np.array([*headed, False])[self._nearest]
        """Whether it lies on a stop that has a heading."""
        self._ends, self._driven = ends, driven
        self._around: dict[int, list[int]] = defaultdict(list)
        for vertex in np.flatnonzero(self.near).tolist():
            self._around[int(self._nearest[vertex])].append(vertex)

    def lanes(self, edges: Iterable[int]) -> Counter[int]:
        """For each stop, how many of these edges lead away from it."""
        given = np.fromiter(edges, dtype=np.intp)
        ends = self._ends[:, given[self._driven[given]]].ravel()
        return Counter(self._nearest[ends[self.on[ends]]].tolist())

    def around(self, stops: Iterable[int]) -> list[int]:
        """The vertices near them."""
        return [vertex for stop in stops for vertex in self._around[stop]]

    def closed_by(self, edges: Iterable[int]) -> list[int]:
        """The vertices near each stop to which these edges give a lane in and a lane out."""
        return self.around(stop for stop, lanes in self.lanes(edges).items() if lanes > 1)
