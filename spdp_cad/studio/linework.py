"""The drawing and its floor, as the page paints them. static/drawing.js reads the former."""

from __future__ import annotations

import itertools
import json
import struct
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.roadmap.space import SNUG
from spdp_cad.model import Drawing, Floor, Vehicle
from spdp_cad.settings.edit import LINE_ROLES
from spdp_cad.text import printable

_FINEST = 0.005
"""Metres. The outline of the floor is simplified by this."""
_MOST_LABELS = 20_000
_STRAYS = 0.5
"""The percentage of points, on each side, that the first view may leave out."""


def packed_drawing(drawing: Drawing) -> bytes:
    """The length of a JSON header, that header, all points, and five integers for each curve."""
    curves, flat = drawing.curves, itertools.chain.from_iterable
    points = np.fromiter(flat(flat(curve.points for curve in curves)), "<f8").reshape(-1, 2)
    points = np.nan_to_num(points, posinf=0, neginf=0)
    layers = _numbered(curve.layer for curve in curves)
    blocks = _numbered(curve.block for curve in curves if curve.block is not None)
    rows = (
        (len(c.points), c.closed, layers[c.layer], blocks.get(c.block, -1), _placing(c.insert))
        for c in curves
    )
    tallest = sorted(drawing.labels, key=lambda label: -label.height)[:_MOST_LABELS]
    header = {
        "curves": len(curves),
        "points": len(points),
        "bounds": _bounds(points),
        "layers": list(layers),
        "blocks": list(blocks),
        "labels": [
            [printable(each.text.replace("\n", " ")), *each.position, each.height, each.rotation]
            for each in tallest
            if np.isfinite([*each.position, each.height, each.rotation]).all()
        ],
    }
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)
    table = np.fromiter(flat(rows), "<i4")
    return b"".join([struct.pack("<Q", len(text)), text, points.tobytes(), table.tobytes()])


def floor_view(floor: Floor, vehicle: Vehicle | None) -> dict[str, Any]:
    """`drivable` is the part of the free floor that is wide enough for the vehicle."""
    free = shapely.simplify(floor.free, _FINEST * floor.metre)
    half = (vehicle.width_needed / 2 - SNUG) * floor.metre if vehicle else 0.0
    drivable = free.buffer(-half, quad_segs=3).buffer(half, join_style="mitre", mitre_limit=1.5)
    digits = {role: str(number) for number, role in enumerate(LINE_ROLES)}
    return {
        "roles": "".join(map(digits.__getitem__, floor.roles)),
        "free": rings(free),
        "drivable": rings(drivable),
        "doors": [door.jambs for door in floor.doors],
        "plans": [each.bounds for each in floor.plans if not each.is_empty],
        "bounds": None if floor.building.is_empty else floor.building.bounds,
    }


def rings(area: BaseGeometry) -> list[list[list[float]]]:
    parts = shapely.get_parts(shapely.get_parts(area))
    return [shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(parts)]


def _bounds(points: np.ndarray) -> list[float]:
    """Of all points, unless a few strays far away would shrink the rest to a dot."""
    if not len(points):
        return [0, 0, 1, 1]
    most, every = (np.percentile(points, [cut, 100 - cut], axis=0) for cut in (_STRAYS, 0))
    has_strays = np.ptp(every, axis=0).max() > 5 * np.ptp(most, axis=0).max() > 0
    return list(map(float, (most if has_strays else every).ravel()))


def _numbered(names: Iterable[str]) -> dict[str | None, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _placing(insert: int | None) -> int:
    return -1 if insert is None else insert % 2**31
