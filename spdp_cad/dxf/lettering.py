"""Finding room for the name of each station."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from spdp_cad.dxf.formatting import text_width
from spdp_cad.model import Plan, Point

_Box = tuple[float, float, float, float]

_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_ROWS = 4
_ROW_PITCH = 1.7
# What speaks against a place, beside a penalty of 1 for each row farther out.
_ON_A_NAME, _ON_THE_LANE, _IN_ANOTHER_DEPARTMENT = 20.0, 6.0, 2.5


def name_positions(plan: Plan, height: float) -> list[Point]:
    """The middle of each station's name: near it, in its department, and clear of other things."""
    floors = {department.name: department.polygon for department in plan.departments}
    obstacles = shapely.STRtree(_obstacles(plan, height))
    aisle = plan.settings.aisle_width
    gap = max(1.5 * height, aisle.in_units(plan.units) / 2 + height / 3 if aisle else 0.0)
    taken: dict[int, list[_Box]] = defaultdict(list)
    positions = []
    for station in plan.stations:
        half = (text_width(station.name) / 2 + 0.5) * height, 0.75 * height
        middles = np.array(list(_candidates(station.position, half, gap, _ROW_PITCH * height)))
        boxes = np.hstack([middles - half, middles + half])
        penalties = np.repeat(np.arange(_ROWS, dtype=float), len(_SIDES))
        blocked = obstacles.query(shapely.box(*boxes.T), predicate="intersects")[0]
        penalties[np.unique(blocked)] += _ON_THE_LANE
        if station.name in floors:
            inside = shapely.contains_xy(floors[station.name], middles)
            penalties[~inside] += _IN_ANOTHER_DEPARTMENT
        # Names are kept by the band of the plan that they lie in, so that few are compared.
        band = math.floor(station.position[1] / (2 * gap + 4 * _ROWS * height))
        for left, bottom, right, top in (*taken[band - 1], *taken[band], *taken[band + 1]):
            apart = (boxes[:, :2] >= (right, top)) | (boxes[:, 2:] <= (left, bottom))
            penalties[~apart.any(axis=1)] += _ON_A_NAME
        best = int(penalties.argmin())
        taken[band].append(tuple(boxes[best]))
        positions.append((float(middles[best, 0]), float(middles[best, 1])))
    return positions


def _candidates(station: Point, half: Point, gap: float, pitch: float) -> Iterator[Point]:
    for row in range(_ROWS):
        for across, up in _SIDES:
            # Beside the marker, rows are stacked; a name that moved away would seem another's.
            rise = up * (gap + half[1] + row * pitch) if up else (0, 1, -1, 2)[row] * pitch
            yield station[0] + across * (half[0] + (0.0 if up else gap)), station[1] + rise


def _obstacles(plan: Plan, height: float) -> list[shapely.Geometry]:
    """The path, and the drawing's own texts that are large enough to matter."""
    obstacles: list[shapely.Geometry] = [
        shapely.LineString(line[start : start + 2])
        for line in plan.path
        for start in range(len(line) - 1)
    ]
    for label in plan.drawing.labels if plan.drawing else ():
        if label.height >= height / 2:
            (x, y), lines = label.position, label.text.split("\n")
            wide, tall = max(map(text_width, lines)) * label.height / 2, len(lines) * label.height
            obstacles.append(shapely.box(x - wide, y - 0.6 * tall, x + wide, y + 0.6 * tall))
    return obstacles
