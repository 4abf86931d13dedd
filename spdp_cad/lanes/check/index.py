"""Finding the lanes that pass a point."""

from __future__ import annotations

from collections.abc import Iterable

import shapely

from spdp_cad.lanes.check.course import Line, pieces, xy

_STRIDE = 2.0
"""Lanes are indexed by points this many metres apart."""


class PieceIndex:
    def __init__(self, lines: Iterable[Line], metre: float) -> None:
        self.pieces = [piece for line in lines for piece in pieces(line)]
        self._stride = _STRIDE * metre
        parts = [
            (index, xy(part.point(0.5)))
            for index, piece in enumerate(self.pieces)
            for part in piece.parts(self._stride)
        ]
        self._owners = [index for index, _ in parts]
        self._tree = shapely.STRtree([shapely.Point(middle) for _, middle in parts])

    def passing(self, point: complex, within: float) -> list[tuple[int, float]]:
        """The pieces that come this near, nearest first, each with the share of its way there."""
        near = self._tree.query(shapely.Point(xy(point)), "dwithin", within + self._stride / 2)
        found = []
        for index in {self._owners[each] for each in near}:
            piece = self.pieces[index]
            share = piece.nearest(point)
            found.append((abs(piece.point(share) - point), index, share))
        return [(index, share) for gap, index, share in sorted(found) if gap <= within]
