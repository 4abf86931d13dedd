"""Lanes that were drawn or edited in CAD, as a graph, by their geometry alone."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import networkx as nx
from scipy.spatial import KDTree

from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.check.course import Line, Piece, meetings, off_axis, pieces, xy
from spdp_cad.lanes.check.index import PieceIndex
from spdp_cad.lanes.check.steering import COARSEST_STEP
from spdp_cad.model import Edge

_SAME_POINT = 1e-5
"""Vertices this near, in metres, are one."""
JOINED = 0.005
"""A loose end this near to a lane, in metres, is joined to it."""


class DrawnLanes:
    """The lanes of one zone, cut into pieces wherever an end or a vertex lies on another lane."""

    def __init__(self, lines: Sequence[Line], metre: float, *, as_written: bool = False) -> None:
        """Lines that are `as_written` end at every junction, and elsewhere only pass each other."""
        self._metre = metre
        self._cuts: dict[int, dict[float, complex]] = defaultdict(dict)
        lines = _welded(lines, _SAME_POINT * metre)
        self.lone_points = [complex(*line[0][:2]) for line in lines if not pieces(line)]
        self.index = PieceIndex(lines, metre)
        self._moved: dict[complex, complex] = {}
        if not as_written:
            self._join(lines)

    def node_at(self, piece: int, share: float, within: float = _SAME_POINT) -> complex:
        """Cut a piece there, unless it has a node within so many metres."""
        own = self.index.pieces[piece]
        nodes = {0.0: own.start, 1.0: own.end} | self._cuts[piece]
        nearest = min(nodes, key=lambda other: abs(other - share))
        if abs(nearest - share) * own.length > within * self._metre:
            nearest = share
            nodes[share] = self._cuts[piece][share] = own.point(share)
            # What is drawn twice counts once only if both are cut alike.
            for twin, at in self.index.passing(nodes[share], _SAME_POINT * self._metre):
                other = self.index.pieces[twin]
                if twin != piece and {other.start, other.end} == {own.start, own.end}:
                    self._cuts[twin][at] = nodes[share]
        return self._resolved(nodes[nearest])

    def pieces(self) -> list[Piece]:
        """What is drawn twice counts once."""
        found: dict[tuple[complex, complex, float], Piece] = {}
        for index, whole in enumerate(self.index.pieces):
            nodes = sorted(({0.0: whole.start, 1.0: whole.end} | self._cuts[index]).items())
            for (first, start), (last, end) in pairwise(nodes):
                part = Piece(
                    self._resolved(start), self._resolved(end), (last - first) * whole.sweep
                )
                key = part.start, part.end, round(part.sweep, 6)
                if part.start != part.end and (key[1], key[0], -key[2]) not in found:
                    found[key] = part
        return list(found.values())

    def junctions(self) -> list[complex]:
        ends = Counter(end for part in self.pieces() for end in (part.start, part.end))
        return [end for end, count in ends.items() if count > 2]

    def islands(self) -> list[list[Piece]]:
        """The pieces that hang together, the longest group first."""
        parts = self.pieces()
        graph = nx.Graph((part.start, part.end) for part in parts)
        island_of = {n: i for i, nodes in enumerate(nx.connected_components(graph)) for n in nodes}
        islands = defaultdict(list)
        for part in parts:
            islands[island_of[part.start]].append(part)
        return sorted(islands.values(), key=lambda own: -math.fsum(part.length for part in own))

    def _join(self, lines: Iterable[Line]) -> None:
        for at, ways in meetings(lines).items():
            for index, share in self.index.passing(at, JOINED * self._metre):
                other = self.index.pieces[index]
                if at not in (other.start, other.end) and self._meets(at, ways, other, share):
                    here, there = self._resolved(at), self.node_at(index, share, JOINED)
                    if here != there:
                        self._moved[here] = there
                    # A switch's lanes run side by side for a while: one of them is enough.
                    if len(ways) == 1:
                        break

    def _meets(self, at: complex, ways: Sequence[Piece], other: Piece, share: float) -> bool:
        """A flattened curve has vertices close to the lane that it leaves. They meet nothing."""
        next_door = [way.end for way in ways if way.length < JOINED * self._metre]
        if other.start in next_door or other.end in next_door:
            return False
        if len(ways) != 2 or abs(other.point(share) - at) <= _SAME_POINT * self._metre:
            return True
        return any(off_axis(way.heading() - other.heading(share)) > COARSEST_STEP for way in ways)

    def _resolved(self, point: complex) -> complex:
        while point in self._moved:
            point = self._moved[point]
        return point


def edge_of(piece: Piece, u: int, v: int) -> Edge:
    vertices = ((*xy(piece.start), math.tan(piece.sweep / 4)), (*xy(piece.end), 0.0))
    curved = vertices if piece.sweep else ()
    points = flattened(vertices)
    length = math.fsum(map(math.dist, points, points[1:]))
    return Edge(u, v, length, length, points, vertices=curved)


def _welded(lines: Sequence[Line], within: float) -> list[Line]:
    """An arc's ends are worked out from its angles, and miss their neighbours by a rounding."""
    points = list(dict.fromkeys(vertex[:2] for line in lines for vertex in line))
    same: nx.Graph[int] = nx.Graph(KDTree(points).query_pairs(within))
    groups = nx.connected_components(same)
    first = {points[index]: points[min(group)] for group in groups for index in group}
    return [tuple((*first.get((x, y), (x, y)), bulge) for x, y, bulge in line) for line in lines]
