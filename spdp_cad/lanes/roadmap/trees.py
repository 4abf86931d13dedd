"""A tree over the tracks, grown from target to target."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from spdp_cad.lanes.roadmap.plane import Indices
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.ways import TrackMoves, WaySearch, both_ways


@dataclass
class Selection:
    """Vertices and edges of the tracks, and the targets that they reach."""

    vertices: set[int] = field(default_factory=set)
    edges: set[int] = field(default_factory=set)
    targets: set[int] = field(default_factory=set)

    def add(self, tracks: Tracks, states: Iterable[int], edges: Iterable[int]) -> None:
        for state in states:
            self.vertices.add(state >> 1)
            self.targets.update(tracks.targets_at.get(state >> 1, ()))
        self.edges.update(edges)

    @property
    def has_ring(self) -> bool:
        """Of a selection that hangs together."""
        return len(self.edges) >= len(self.vertices) > 0

    def joined(self, other: Selection) -> Selection:
        return Selection(
            self.vertices | other.vertices, self.edges | other.edges, self.targets | other.targets
        )


def grown_tree(tracks: Tracks, moves: TrackMoves, root: Indices, trunks: int) -> Selection:
    """From any of the root's vertices to the farthest target so often, then to the nearest."""
    at_root = set.intersection(*(set(tracks.targets_at[vertex]) for vertex in root.tolist()))
    search, tree = WaySearch(moves, both_ways(root.tolist())), Selection()
    ways: dict[int, tuple[float, int]] = {}
    first = (
        _farthest(tracks, search, at_root, ways) if trunks else _nearest(tracks, search, at_root)
    )
    tree.add(tracks, *search.way_to(2 * int(root[0]) if first is None else first))
    search, ways = WaySearch(moves, both_ways(tree.vertices)), {}
    lanes, edges = Counter[int](), list(tree.edges)
    while len(tree.targets) < tracks.target_count:
        trunks -= 1
        if reached := tracks.stops.lanes(edges):
            lanes.update(reached)
            search.keep_off(tracks.stops.around(stop for stop in reached if lanes[stop] > 1))
            ways = {t: way for t, way in ways.items() if way[0] == search.costs.get(way[1])}
        if trunks > 0:
            state = _farthest(tracks, search, tree.targets, ways)
        else:
            search.wait_at(
                state for target, (_, state) in ways.items() if target not in tree.targets
            )
            state, ways = _nearest(tracks, search, tree.targets), {}
        if state is None:
            break
        states, edges = search.way_to(state)
        tree.add(tracks, states, edges)
        search.start_at(both_ways(each >> 1 for each in states))
    prune(tree, tracks)
    return tree


def _nearest(tracks: Tracks, search: WaySearch, done: set[int]) -> int | None:
    new = (s for s in search.reached() if not done.issuperset(tracks.targets_at.get(s >> 1, ())))
    return next(new, None)


def _farthest(
    tracks: Tracks, search: WaySearch, done: set[int], ways: dict[int, tuple[float, int]]
) -> int | None:
    """`ways` keeps the cost and the state at which each target is reached best."""
    for state in search.reached():
        for target in tracks.targets_at.get(state >> 1, ()):
            way = search.costs[state], state
            ways[target] = min(ways.get(target, way), way)
    left = [way for target, way in ways.items() if target not in done]
    return max(left)[1] if left else None


def prune(tree: Selection, tracks: Tracks, spare: float = 1) -> None:
    """An end is idle if each target that it serves is served in more than `spare` places."""
    exits: dict[int, dict[int, int]] = defaultdict(dict)
    edges = list(tree.edges)
    for edge, a, b in zip(edges, *tracks.ends[:, edges].tolist(), strict=True):
        exits[a][edge], exits[b][edge] = b, a
    served = Counter(t for vertex in tree.vertices for t in tracks.targets_at.get(vertex, ()))
    for vertex in sorted(exits):
        while len(exits[vertex]) == 1:
            own = tracks.targets_at.get(vertex, ())
            ((edge, inner),) = exits[vertex].items()
            holds_a_switch = tracks.is_cusp(inner, [each for each in exits[inner] if each != edge])
            if holds_a_switch or any(served[each] <= spare for each in own):
                break
            served.subtract(own)
            del exits[vertex][edge], exits[inner][edge]
            tree.vertices.remove(vertex)
            tree.edges.remove(edge)
            vertex = inner
