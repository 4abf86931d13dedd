"""Distances along one guide line: a path, a tree, or a loop that is driven either way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from spdp_cad.model import Edge

Indices = NDArray[np.intp]
Values = NDArray[np.float64]


class Track:
    """A line hung from one of its nodes. A node's *spot* is its rank in a depth-first walk.

    Spot i > 0 hangs from `parent[i]` by the edge `above[i]`. A loop hangs as a path, and `closing`
    leads from its last spot back to spot 0.
    """

    def __init__(self, edges: Sequence[Edge], root: int) -> None:
        """A line that has ends is hung from one of them instead of `root`."""
        exits = defaultdict(list)
        for edge in edges:
            exits[edge.u].append((edge.v, edge))
            exits[edge.v].append((edge.u, edge))
        root = next((node for node in exits if len(exits[node]) == 1), root)
        self.spot = {root: 0}
        self.above: dict[int, Edge] = {}
        self.closing: Edge | None = None
        parent, depth = [0], [0.0]
        waiting = [(0, node, edge) for node, edge in exits[root][:1]]
        while waiting:
            up, node, edge = waiting.pop()
            if node == root:
                self.closing = edge
                continue
            if node in self.spot:
                raise ValueError("the edges are no path, tree or loop")
            here = self.spot[node] = len(parent)
            self.above[here] = edge
            parent.append(up)
            depth.append(depth[up] + edge.length)
            waiting += [(here, *onward) for onward in exits[node] if onward[1] is not edge]
        self.parent: Indices = np.array(parent, dtype=np.intp)
        self.depth: Values = np.array(depth)
        self.circumference = depth[-1] + self.closing.length if self.closing else None
        branched = any(len(each) > 2 for each in exits.values())
        self._highest = _range_minima(self.parent) if branched else None

    def spots(self, nodes: Iterable[int]) -> Indices:
        return np.array([self.spot[node] for node in nodes], dtype=np.intp)

    def distance(self, first: Indices, second: Indices) -> Values:
        """Between spots, by the shorter way round a loop. The arrays are broadcast."""
        direct = self.direct_distance(first, second)
        if self.circumference is None:
            return direct
        return np.minimum(direct, self.circumference - direct)

    def direct_distance(self, first: Indices, second: Indices) -> Values:
        """Without passing the closing edge."""
        if self._highest is None:
            return np.abs(self.depth[first] - self.depth[second])
        return self.depth[first] + self.depth[second] - 2 * self.depth[self.fork(first, second)]

    def fork(self, first: Indices, second: Indices) -> Indices:
        """The lowest spot that both hang from."""
        low, high = np.minimum(first, second), np.maximum(first, second)
        if self._highest is None:
            return low
        # In depth-first order, it is the highest parent of the spots low + 1 to high.
        level = np.frexp(np.maximum(high - low, 1))[1] - 1
        early = self._highest[level, np.minimum(low + 1, high)]
        late = self._highest[level, high + 1 - (1 << level)]
        return np.where(low == high, low, np.minimum(early, late))

    def sum_below(self, values: Values) -> Values:
        """For each spot, the sum over it and all that hangs from it."""
        sums, parent = values.tolist(), self.parent.tolist()
        for spot in range(len(sums) - 1, 0, -1):
            sums[parent[spot]] += sums[spot]
        return np.array(sums, dtype=np.float64)


def _range_minima(values: Indices) -> Indices:
    """Row k holds, for each start, the least of the 2**k values from there on."""
    table = np.tile(values, (len(values).bit_length(), 1))
    for level in range(1, len(table)):
        half = 1 << (level - 1)
        table[level, :-half] = np.minimum(table[level - 1, :-half], table[level - 1, half:])
    return table
