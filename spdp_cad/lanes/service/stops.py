"""Points that a lane must pass through."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
import shapely

from spdp_cad.errors import InputError
from spdp_cad.lanes.roadmap.passages import Passages
from spdp_cad.lanes.roadmap.plane import MetreFrame, Points, dots, lines, points_of, unit
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.straights import Straights
from spdp_cad.lanes.roadmap.targets import EXACTLY, Post
from spdp_cad.lanes.roadmap.wings import Wings
from spdp_cad.model import Floor, Stop
from spdp_cad.text import number, place

_SLANTS = np.exp(1j * np.radians([45, -45, 22.5, -22.5, 67.5, -67.5]))
_VEERS = np.exp(1j * np.radians([2.5, -2.5]))
"""A vehicle that stands too near a wall to turn can still leave it at such a slant."""
_JOG, _IN_A_ROW = 0.3, math.radians(6)
"""Two stops stand in a row if they are out of line by no more than these metres and this angle."""


def stop_post(
    stop: Stop,
    kind: Literal["stop", "end"],
    frame: MetreFrame,
    space: FreeFloor,
    wings: Wings,
    floor: Floor,
) -> tuple[Post, Passages]:
    """The stop, and the lanes that are wanted through it. The vehicle must fit there."""
    point = frame.local_point(stop.position)
    axis = None if stop.heading is None else cmath.rect(1, math.radians(stop.heading))
    square = wings.at(np.array([point])) * np.array([1, 1j])
    tries: Sequence[Points] = [np.array([axis])] if axis else [square, square[0] * _SLANTS]
    for axes in tries:
        points = np.full(len(axes), point)
        fits = Straights.through(space, points, axes, 2 * space.half_length)
        fitting = np.minimum(-fits.low, fits.high) >= space.half_length
        if fitting.any():
            axes = axes[fitting]
            if not space.vehicle.turn_radius and fitting.sum() == 1 and _is_tight(point, space):
                axes = np.r_[axes, axes[0] * _VEERS]
            wanted = Passages.of(np.full(len(axes), point), axes, EXACTLY / 2)
            return Post(stop.name, kind, point, EXACTLY, axis), wanted
    raise _unfit(stop, point, frame, space, floor)


def rows_of(posts: Sequence[Post], space: FreeFloor, wings: Wings) -> Passages:
    """From each stop straight to the next in its row. Stops that were taught are never in line."""
    points = np.array([post.point for post in posts if post.axis is None], dtype=complex)
    starts, ends = [points[:0]], [points[:0]]
    for turn in (1, 1j, -1, -1j) if len(points) else ():
        offsets = (points - points[:, None]) / (wings.at(points) * turn)[:, None]
        in_row = np.abs(offsets.imag) < np.minimum(_JOG, offsets.real * math.tan(_IN_A_ROW))
        nearest = np.where(in_row, offsets.real, np.inf).argmin(axis=1)
        starts.append(points[in_row.any(axis=1)])
        ends.append(points[nearest[in_row.any(axis=1)]])
    start, end = np.concatenate(starts), np.concatenate(ends)
    clear = space.clear(lines(start, end), space.half_width)
    return Passages.of(start, unit(end - start), EXACTLY / 2)[clear]


def _is_tight(point: complex, space: FreeFloor) -> bool:
    return not space.clear(dots(np.array([point])), space.vehicle.spin_radius)[0]


def _unfit(
    stop: Stop, point: complex, frame: MetreFrame, space: FreeFloor, floor: Floor
) -> InputError:
    spot, vehicle = shapely.Point(point.real, point.imag), space.vehicle
    way_out = "If nothing solid is there, name that layer with --drive-over-layer."
    if space.free.contains(spot):
        room = space.free.boundary.distance(spot)
        cause = (
            f"is {number(room)} m from something solid, and a vehicle of {number(vehicle.length)} "
            f"x {number(vehicle.width)} m with {number(vehicle.clearance)} m of clearance does not "
            f"fit there{'' if stop.heading is None else ' with that heading'}"
        )
    elif floor.building.intersects(shapely.Point(stop.position)):
        cause = "lies in a wall, an obstacle or a keep-out"
    else:
        cause = "lies outside the building"
        way_out = "To drive outdoors too, give --yard."
    around = spot.buffer(spot.distance(space.free) + 10 * vehicle.spin_radius)
    roomy = space.free.intersection(around).buffer(-1.05 * vehicle.spin_radius)
    hint = ""
    if not roomy.is_empty:
        hint = f", such as {place(frame.drawn(points_of(shapely.shortest_line(roomy, spot))[0]))}"
    return InputError(
        "stop-blocked",
        f"The stop '{stop.name}' at {place(stop.position)} {cause}. Move it to free "
        f"floor{hint}. {way_out}",
        location=stop.position,
        departments=(stop.name,),
    )
