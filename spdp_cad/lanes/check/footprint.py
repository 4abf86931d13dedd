"""The floor that the vehicle covers as it stands, drives and turns."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from spdp_cad.lanes.check.course import Piece, one_metre
from spdp_cad.model import Plan, Station, Vehicle

_SAG = 0.0005
"""How far, in metres, the outline of a turn may fall short of its true arc."""


@dataclass(frozen=True)
class Footprint:
    """Shapes are in drawing units."""

    vehicle: Vehicle
    metre: float
    """One metre in drawing units."""
    inset: float = 0.0
    """Taken off each side, in metres."""

    @classmethod
    def of(cls, plan: Plan) -> Footprint:
        assert plan.vehicle is not None
        return cls(plan.vehicle, one_metre(plan))

    def standing(self, at: complex, heading: float) -> Polygon:
        return _polygon(self._corners(at, heading))

    def at_station(self, station: Station) -> Polygon:
        return self.standing(complex(*station.position), math.radians(station.heading or 0.0))

    def driving(self, piece: Piece) -> list[Polygon]:
        if piece.sweep:
            return self._turning(piece.start, piece.heading(), piece.centre, piece.sweep)
        heading = piece.heading()
        front, rear = self._corners(piece.end, heading), self._corners(piece.start, heading)
        return [_polygon(front[:2] + rear[2:])]

    def spinning(self, at: complex, heading: float, angle: float) -> list[Polygon]:
        return self._turning(at, heading, at, angle)

    def _corners(self, at: complex, heading: float) -> list[complex]:
        """Anticlockwise from the front right."""
        along = (self.vehicle.length / 2 - self.inset) * self.metre
        across = (self.vehicle.width / 2 - self.inset) * self.metre
        corners = ((along, -across), (along, across), (-along, across), (-along, -across))
        return [at + complex(*corner) * cmath.rect(1, heading) for corner in corners]

    def _turning(self, at: complex, heading: float, centre: complex, angle: float) -> list[Polygon]:
        """The first pose, the last, and what lies between them.

        The lines from the body's innermost point to its corners cross every part of every circle
        round the centre that the body covers. So what they sweep is all that lies between.
        """
        half_width = (self.vehicle.width / 2 - self.inset) * self.metre
        radius = abs(centre - at)
        innermost = centre if radius <= half_width else at + (centre - at) * half_width / radius
        corners = sorted(self._corners(at, heading), key=lambda corner: -abs(corner - centre))
        outer = corners if radius < half_width else corners[:2]
        last = centre + (at - centre) * cmath.rect(1, angle)
        poses = [self.standing(at, heading), self.standing(last, heading + angle)]
        return poses + [fan for end in outer for fan in self._fans(innermost, end, centre, angle)]

    def _fans(
        self, inner: complex, outer: complex, centre: complex, angle: float
    ) -> Iterable[Polygon]:
        """What a line sweeps, by quarter turns at most, so that no shape overlaps itself."""
        count = math.ceil(abs(angle) / (math.pi / 2))
        step = math.sqrt(8 * _SAG * self.metre / abs(outer - centre))
        for index in range(count):
            shares = np.linspace(index, index + 1, math.ceil(abs(angle) / count / step) + 1)
            turns = np.exp(1j * angle * shares / count)
            back = [0j] if inner == centre else (inner - centre) * turns[::-1]
            yield _polygon(centre + np.concatenate([(outer - centre) * turns, back]))


def _polygon(points: ArrayLike) -> Polygon:
    ring = np.asarray(points, dtype=complex).view(float).reshape(-1, 2)
    return shapely.polygons(ring)  # type: ignore[return-value]
