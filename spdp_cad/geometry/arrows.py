"""Arrowheads along a line."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap

from spdp_cad.model import Point

_BARB = complex(-1, 0.55)
"""From the tip to the end of one barb, for an arrow of size 1 that points along the x axis."""
_SHORTEST_LINE = 1.5
"""In sizes. On a shorter line, an arrow would run into those of its neighbours."""


def arrowheads(line: Sequence[Point], size: float, spacing: float) -> Iterator[list[Point]]:
    """Open ones of three points each, evenly spread, that point towards the line's end."""
    length = math.fsum(starmap(math.dist, pairwise(line)))
    if length < _SHORTEST_LINE * size:
        return
    step = length / max(1, round(length / spacing))
    ahead = step / 2
    for start, end in pairwise(complex(*point) for point in line):
        piece = abs(end - start)
        while ahead < piece:
            heading = (end - start) / piece
            # Not on a corner, where it would point off the line.
            along = min(max(ahead, size / 2), piece - size / 2) if piece > size else ahead
            tip = start + heading * (along + size / 2)
            points = (tip + heading * size * barb for barb in (_BARB, 0, _BARB.conjugate()))
            yield [(point.real, point.imag) for point in points]
            ahead += step
        ahead -= piece
