"""Tables over the sets of stations that lie behind a point of a tree.

An edge of a tree parts the stations in two, and carries exactly the trips between the two
parts. So length + W x travel is a sum over edges, in which each term depends only on the set of
stations on one side. A set is a bit mask, and a table holds the least value for each set.
"""

from __future__ import annotations

import numpy as np

from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.track import Values


class Subsets:
    def __init__(self, design: JointDesign) -> None:
        self._design = design
        trips = design.trips
        self.size = 1 << trips.stations
        sets = np.arange(self.size)
        self._weighted_trips = np.zeros(self.size)
        for a, b, rate in zip(trips.station, trips.partner, trips.rate, strict=True):
            self._weighted_trips += design.weight * rate * (sets >> a & ~(sets >> b) & 1)

    def only(self, stations: int) -> Values:
        """The table in which that set is free, and no other can be had."""
        table = np.full(self.size, np.inf)
        table[stations] = 0.0
        return table

    def at(self, node: int) -> Values:
        """The table of a line that is just this node."""
        table = self.only(0)
        _place(table, self._design.at_node[node])
        return table

    def cross(self, table: Values, index: int, start: int) -> Values:
        """The table at the other end of an edge, with stations placed wherever it allows."""
        design = self._design
        forward = design.problem.edges[index].u == start
        table = table.copy()
        for piece in design.access.pieces[index][:: 1 if forward else -1]:
            edge = design.access.problem.edges[piece]
            _place(table, design.on_piece[piece])
            table += edge.length * self._weighted_trips
            table += edge.cost
            _place(table, design.on_piece[piece] + design.at_node[edge.v if forward else edge.u])
        return table


def _place(table: Values, stations: list[int]) -> None:
    """Let each of the stations join any set at no cost."""
    for station in stations:
        halves = table.reshape(-1, 2, 1 << station)
        np.minimum(halves[:, 1], halves[:, 0], out=halves[:, 1])
