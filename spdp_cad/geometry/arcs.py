"""Lines of straight pieces and arcs, as vertices with the bulge of DXF."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from spdp_cad.model import Polyline
from spdp_cad.model.lane import Vertex

_ARC_STEP = math.radians(2)


def flattened(line: Sequence[Vertex], arc_step: float = _ARC_STEP) -> Polyline:
    """With a point for every `arc_step` radians that an arc turns."""
    points = []
    for (x, y, bulge), end in pairwise(line):
        points.append((x, y))
        half_sweep = 2 * math.atan(bulge)
        steps = math.ceil(2 * abs(half_sweep) / arc_step)
        for step in range(1, steps):
            # The chord to a point of the arc is the whole chord, shortened and turned.
            part = half_sweep * step / steps
            turned = complex(math.cos(part - half_sweep), math.sin(part - half_sweep))
            chord = complex(end[0] - x, end[1] - y) * turned * math.sin(part) / math.sin(half_sweep)
            points.append((x + chord.real, y + chord.imag))
    return (*points, line[-1][:2]) if line else ()


def piece_length(start: Vertex, end: Vertex) -> float:
    chord, half_sweep = math.dist(start[:2], end[:2]), 2 * math.atan(start[2])
    return chord * half_sweep / math.sin(half_sweep) if half_sweep else chord


def backwards(line: Sequence[Vertex]) -> tuple[Vertex, ...]:
    bulges = (0.0, *(-bulge or 0.0 for _, _, bulge in line[:-1]))
    return tuple((x, y, bulge) for (x, y, _), bulge in zip(line, bulges, strict=True))[::-1]
