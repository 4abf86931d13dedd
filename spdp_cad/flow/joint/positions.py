"""Where the head of a growing path can be, and which stations it may place there."""

from __future__ import annotations

from collections.abc import Iterator

from spdp_cad.flow.joint.design import JointDesign


def members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Positions:
    """Each piece has four: 0 sets out from its u, 1 arrives at its v, and 2 and 3 go back.

    So p ^ 1 is the other end of the same step, and p ^ 3 the same place facing the other way.
    Sets of stations and of nodes are bit masks.
    """

    def __init__(self, design: JointDesign) -> None:
        pieces = design.access.problem.edges
        self.node = [node for piece in pieces for node in (piece.u, piece.v, piece.v, piece.u)]
        self.sites = [
            sum(1 << each for each in {*design.on_piece[position // 4], *design.at_node[node]})
            for position, node in enumerate(self.node)
        ]
        """The stations that may be placed at each position."""
        self.leaving: list[list[int]] = [[] for _ in design.access.problem.nodes]
        """The positions that set out from each node."""
        self._neighbours, self._sites_at = [0] * len(self.leaving), [0] * len(self.leaving)
        for position in range(0, len(self.node), 2):
            node = self.node[position]
            self.leaving[node].append(position)
            self._neighbours[node] |= 1 << self.node[position + 1]
            self._sites_at[node] |= self.sites[position]
        self.onward = [
            [p for p in self.leaving[node] if p != position ^ 3] if position % 2 else [position + 1]
            for position, node in enumerate(self.node)
        ]
        """Along the piece, or after arriving into any other."""
        self.length = [each for piece in pieces for each in (piece.length, 0.0) * 2]
        self.cost = [each for piece in pieces for each in (piece.cost, 0.0) * 2]
        """Like `length`, of the step onward."""

    def reach(self, node: int, through: int) -> tuple[int, int]:
        """The other nodes of a set that a node leads to, and the stations with a site at any."""
        others = unseen = through & ~(1 << node)
        waiting, sites = 1 << node, 0
        while waiting:
            node = waiting.bit_length() - 1
            sites |= self._sites_at[node]
            found = self._neighbours[node] & unseen
            waiting, unseen = waiting ^ 1 << node | found, unseen ^ found
        return others ^ unseen, sites
