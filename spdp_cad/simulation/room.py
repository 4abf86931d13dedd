"""Where beside the lanes there is room for a bay."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.model import Vehicle
from spdp_cad.simulation import body
from spdp_cad.simulation.lanes import Lanes
from spdp_cad.simulation.site import Points, Scenario

_SLACK = 0.02
"""Bays keep this much more than they must, in metres, so that rounding decides nothing."""
_ARC_STEP = math.radians(5)
_RUN_OUT = 0.1
"""The straight, in metres, that ends a curved bay and lines the vehicle up."""
_DEEP = 2.2
"""A bay through a door is this many metres longer than the vehicle."""
_DOOR_APRON = 1.0
"""No vehicle rests this near to a doorway, in metres."""


@dataclass(frozen=True, eq=False)
class Spur:
    """A bay that could be built."""

    foot: int
    points: Points
    swept: BaseGeometry
    """What the vehicle covers on its way in."""
    stand: BaseGeometry
    """What it covers at rest."""


@dataclass(frozen=True)
class _Form:
    """A bay that leaves the origin to the left of a lane along the x axis."""

    points: Points
    outline: Points


class FreeRoom:
    def __init__(self, site: Scenario, lanes: Lanes) -> None:
        self._site, self._lanes = site, lanes
        vehicle, at = site.vehicle, np.array(lanes.at)
        self.gap = body.gap(vehicle) + _SLACK
        self._forms = [_form(vehicle, points) for points in _courses(vehicle, self.gap + _SLACK)]
        pieces = np.array(lanes.graph.edges, dtype=int).reshape(-1, 2)
        self._stretches = np.array([lanes.graph.edges[u, v]["stretch"] for u, v in pieces.tolist()])
        corners = [n for n in lanes.graph if lanes.is_corner(n) or not lanes.graph[n]]
        self._traffic = shapely.STRtree(
            [
                *body.driving(vehicle, *at[pieces.T]),
                *body.spinning(vehicle, at[corners]),
                *shapely.buffer(np.array(site.doorways, dtype=object), _DOOR_APRON),
            ]
        )
        self._solid_edges = None if site.free is None else site.free.boundary
        shapely.prepare([site.free, self._solid_edges])
        deep = np.array([0, 1j * (_DEEP + vehicle.length)])
        self._deep = None if vehicle.turn_radius or not site.doorways else _form(vehicle, deep)
        self._deep_spurs: dict[int, list[Spur]] = {}
        self._spurs: dict[int, list[Spur]] = {}

    def at(self, node: int) -> list[Spur]:
        """The bays of the most compact form that fits at this node, were there no other bays."""
        if node not in self._spurs:
            fitting = (self._fitting(node, form) for form in self._forms)
            self._spurs[node] = next(filter(None, fitting), [])
        return self._spurs[node]

    def deep_at(self, node: int) -> list[Spur]:
        """The bays that are long enough to lead through a door, and clear of it."""
        if node not in self._deep_spurs:
            self._deep_spurs[node] = self._fitting(node, self._deep) if self._deep else []
        return self._deep_spurs[node]

    def is_aside(self, node: int) -> bool:
        """Whether this is the end of a lane, at which a vehicle is clear of all other stretches."""
        lanes = self._lanes
        if len(lanes.graph[node]) != 1:
            return False
        (stand,) = body.standing(self._site.vehicle, lanes.at[node], lanes.directions(node))
        near = self._traffic.query(stand, "dwithin", self.gap)
        return len(set(self._stretches[near[near < len(self._stretches)]])) == 1

    def _fitting(self, node: int, form: _Form) -> list[Spur]:
        vehicle, free, foot = self._site.vehicle, self._site.free, self._lanes.at[node]
        axes = self._lanes.directions(node) or [1, 1j]
        tip, placed = complex(form.points[-1]), {}
        for direction in (*axes, *(-axis for axis in axes)):
            for side, end in (
                (np.asarray, direction * tip),
                (np.conj, direction * tip.conjugate()),
            ):
                placed[round(end.real, 2), round(end.imag, 2)] = direction, side, foot + end
        tried = [
            (foot + direction * side(form.points), foot + direction * side(form.outline))
            for direction, side, end in placed.values()
            if free is None or shapely.contains_xy(free, end.real, end.imag)
        ]
        if not tried:
            return []
        lines, outlines = map(np.array, zip(*tried, strict=True))
        swept, fits = body.polygons(outlines), np.ones(len(lines), dtype=bool)
        if free is not None:
            fits &= shapely.contains(free, swept)
            fits[fits] = ~shapely.dwithin(self._solid_edges, swept[fits], vehicle.clearance)
        lines, swept = lines[fits], swept[fits]
        stands = body.standing(vehicle, lines[:, -1], lines[:, -1] - lines[:, -2])
        in_the_way = set(self._traffic.query(stands, "dwithin", self.gap)[0].tolist())
        spurs = enumerate(zip(lines, swept, stands, strict=True))
        return [Spur(node, *spur) for index, spur in spurs if index not in in_the_way]


def _courses(vehicle: Vehicle, gap: float) -> list[Points]:
    """Square to the lane, on beyond its end, aslant, and a lay-by, which needs least width."""
    length, width = vehicle.length, vehicle.width
    depth = body.half_diagonal(vehicle) * 1.01 + length / 2 + gap
    square = [] if vehicle.turn_radius else [np.array([0, depth * 1j])]
    ahead = np.array([0, max(depth, length + gap)], dtype=complex)
    radius = max(vehicle.turn_radius or 2 * length, width + gap)
    bend, slant = _arc(radius, math.pi / 4), (1 + 1j) / math.sqrt(2)
    lacking = width / 2 + gap + (length + width) / 2 * slant.imag - bend[-1].imag
    aslant = np.append(bend, bend[-1] + slant * max(lacking / slant.imag, _RUN_OUT))
    # A wide curve keeps the vehicle's corners from swinging out.
    radius = max(radius, 2 * length)
    swerve = _arc(radius, math.acos(1 - (width + gap) / radius / 2))
    lay_by = np.concatenate([swerve, 2 * swerve[-1] - swerve[-2::-1], [2 * swerve[-1] + _RUN_OUT]])
    return [*square, ahead, aslant, lay_by]


def _arc(radius: float, angle: float) -> Points:
    angles = np.linspace(0, angle, math.ceil(angle / _ARC_STEP) + 1)
    return np.asarray(1j * radius * (1 - np.exp(1j * angles)))


def _form(vehicle: Vehicle, points: Points) -> _Form:
    shapes = list(body.driving(vehicle, points[:-1], points[1:]))
    if abs(body.off_axis(1, points[1])) > body.SMOOTH:
        shapes += list(body.spinning(vehicle, [0j]))
    outline = shapely.get_coordinates(shapely.get_exterior_ring(shapely.union_all(shapes)))
    return _Form(points, outline[:, 0] + 1j * outline[:, 1])
