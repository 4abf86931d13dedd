"""All that the vehicle may not touch, indexed, and traced back to the drawing's own lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.check.course import one_metre
from spdp_cad.lanes.rules.marks import keep_out_shapes, line_of, marked_curves
from spdp_cad.model import Curve, Plan, Point

Shapes = NDArray[Any]

WALL, OBSTACLE, KEEP_OUT = range(3)
_NAMES = ("a wall", "an obstacle", "a shape of --keep-out-layer")
_DRAWN_WITHIN = 0.3
"""A solid may be inferred, as the closing of a gap is. A line this near, in metres, is its own."""
_LOOSE_JOINT = 0.001
"""In metres, between the lines of a keep-out shape, where the layout gives no tolerance."""


@dataclass(frozen=True)
class Hit:
    """Where something solid is nearest to the vehicle."""

    at: Point
    gap: float
    kind: int

    @property
    def name(self) -> str:
        return _NAMES[self.kind]


class SolidIndex:
    def __init__(self, plan: Plan, *, keep_outs_too: bool = True) -> None:
        assert plan.floor is not None and plan.layout is not None
        self._plan, self._metre = plan, one_metre(plan)
        layers = plan.settings.keep_out_layer if keep_outs_too else ()
        self._keep_outs = marked_curves(plan.drawing, layers, "--keep-out-layer")
        tolerance = plan.layout.tolerance or _LOOSE_JOINT * self._metre
        keep_outs = keep_out_shapes(self._keep_outs, tolerance)
        parts = [_parts(each) for each in (plan.floor.walls, plan.floor.obstacles, keep_outs)]
        sides = [_sides(each) for each in parts]
        areas = [each[shapely.get_dimensions(each) == 2] for each in parts]
        self._sides = shapely.STRtree(np.concatenate(sides))
        self._side_kinds = np.repeat(range(len(parts)), [len(each) for each in sides])
        self._areas = shapely.STRtree(np.concatenate(areas))
        self._area_kinds = np.repeat(range(len(parts)), [len(each) for each in areas])

    def hits(self, shapes: Sequence[BaseGeometry], within: float) -> dict[int, Hit]:
        """The nearest solid line to each shape that has one within that distance, by its index."""
        own = np.array(shapes, dtype=object)
        index, side = self._sides.query(own, "dwithin", within)
        gaps = shapely.distance(own[index], self._sides.geometries[side])
        order = np.lexsort((gaps, index))
        nearest = order[np.unique(index[order], return_index=True)[1]]
        links = shapely.shortest_line(self._sides.geometries[side[nearest]], own[index[nearest]])
        places = shapely.get_coordinates(links)[::2].tolist()
        return {
            int(index[pair]): Hit((x, y), float(gaps[pair]), int(self._side_kinds[side[pair]]))
            for pair, (x, y) in zip(nearest, places, strict=True)
        }

    def gaps(self, lines: Shapes, areas: Shapes) -> NDArray[np.float64]:
        """How far each line is from the solid lines that reach into its area; endless with none."""
        index, side = self._sides.query(areas, "intersects")
        gaps = np.full(len(lines), np.inf)
        np.minimum.at(gaps, index, shapely.distance(lines[index], self._sides.geometries[side]))
        return gaps

    def buried(self, points: Sequence[Point]) -> dict[int, Hit]:
        """The points that lie inside something solid, by their index."""
        index, area = self._areas.query(shapely.points(np.reshape(points, (-1, 2))), "intersects")
        kinds = self._area_kinds[area].tolist()
        return {i: Hit(points[i], 0.0, kind) for i, kind in zip(index.tolist(), kinds, strict=True)}

    def crossed(self, lines: Shapes, kind: int) -> NDArray[np.bool_]:
        """Whether each line touches a solid line of this kind."""
        index, side = self._sides.query(lines, "intersects")
        return np.isin(np.arange(len(lines)), index[self._side_kinds[side] == kind])

    def filled_share(self, area: BaseGeometry) -> float:
        """How much of an area is solid throughout."""
        near = self._areas.query(area, "intersects")
        solid = self._areas.geometries[near[self._area_kinds[near] != KEEP_OUT]]
        return float(shapely.area(shapely.intersection(solid, area)).sum() / area.area)

    def curve_at(self, hit: Hit) -> Curve | None:
        curves, tree = self._drawn[hit.kind == KEEP_OUT]
        point = shapely.Point(hit.at)
        inside = bool(self.buried([hit.at]))
        near = tree.query_nearest(point, None if inside else _DRAWN_WITHIN * self._metre)
        return curves[int(near.min())] if len(near) else None

    @cached_property
    def _drawn(self) -> list[tuple[list[Curve], shapely.STRtree]]:
        """The solid curves, and those of the keep-out layers. Only a fault calls for them."""
        drawing, floor = self._plan.drawing, self._plan.floor
        assert floor is not None
        roles = zip(drawing.curves, floor.roles, strict=False) if drawing else ()
        solid = [curve for curve, role in roles if role in ("wall", "obstacle")]
        return [(each, shapely.STRtree([*map(_shape, each)])) for each in (solid, self._keep_outs)]


def _shape(curve: Curve) -> BaseGeometry:
    points = line_of(curve)
    return shapely.LineString(points) if len(points) > 1 else shapely.MultiPoint(points)


def _parts(shapes: Any) -> Shapes:
    parts = shapely.get_parts(np.array(shapes, dtype=object, ndmin=1))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def _sides(parts: Shapes) -> Shapes:
    """Points and single segments, so that a long outline is no slower to ask than a short one."""
    dimensions = shapely.get_dimensions(parts)
    lines = np.concatenate([parts[dimensions == 1], shapely.get_rings(parts[dimensions == 2])])
    points, line = shapely.get_coordinates(lines, return_index=True)
    segments = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
    is_point = (segments[:, 0] == segments[:, 1]).all(axis=1)
    dots = shapely.points(segments[is_point, 0])
    return np.concatenate([parts[dimensions == 0], dots, shapely.linestrings(segments[~is_point])])
