"""The best loop. A small layout has few that serve every department, so each is weighed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from spdp_cad.flow.joint.design import JointDesign


def prove_loop(design: JointDesign) -> bool:
    """Offer the best loop. False if time ran out first."""
    for edges in _serving_loops(design):
        if not design.is_beaten(_bound(design, edges)):
            design.offer(edges, design.value(edges))
    return not design.time_is_up


def _serving_loops(design: JointDesign) -> Iterator[tuple[int, ...]]:
    """Each loop once, but for those that are too costly whatever their travel."""
    problem, stations = design.problem, design.trips.stations
    serves = [sum(1 << each for each in design.served_by(i)) for i in range(len(problem.edges))]
    # Every loop has an edge that serves the station with the fewest, and starts with its first.
    by_station = ([i for i, own in enumerate(serves) if own >> s & 1] for s in range(stations))
    anchors = min(by_station, key=len)
    floor = design.weight * design.least_travel
    for rank, anchor in enumerate(anchors):
        first, done = problem.edges[anchor], set(anchors[: rank + 1])
        waiting: list[tuple[int, int, tuple[int, ...], int, float]] = [
            (first.v, 1 << first.v, (anchor,), serves[anchor], first.cost)
        ]
        while waiting and not design.time_is_up:
            node, visited, edges, served, cost = waiting.pop()
            if design.is_beaten(cost + floor):
                continue
            if node == first.u:
                if served.bit_count() == stations:
                    yield edges
                continue
            for i, onward in design.exits[node]:
                if i not in done and not visited >> onward & 1:
                    more = served | serves[i], cost + problem.edges[i].cost
                    waiting.append((onward, visited | 1 << onward, (*edges, i), *more))


def _bound(design: JointDesign, edges: tuple[int, ...]) -> float:
    """Each station takes its best site, and for it each partner its nearest."""
    track, sites, sizes = design.laid_out(edges)
    starts = np.cumsum(sizes) - sizes
    nearest = np.minimum.reduceat(track.distance(sites[:, None], sites), starts, axis=1)
    pull = (nearest * np.repeat(design.rates, sizes, axis=0)).sum(axis=1)
    return design.cost(edges) + design.weight * float(np.minimum.reduceat(pull, starts).sum()) / 2
