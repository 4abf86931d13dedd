"""Recesses that are open to a larger room, and have a name of their own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import Labels, rank
from spdp_cad.departments.texts import Wording
from spdp_cad.departments.uses import is_open_plan
from spdp_cad.floor import plane
from spdp_cad.geometry.polygons import Geometries, as_array
from spdp_cad.model import Label


def with_alcoves(rooms: Geometries, labels: Labels, metre: float) -> Geometries:
    """The rooms, and the alcoves that are cut off those with several names."""
    own = [[x for x in texts if rank(x) > Wording.FIGURE] for texts in labels.within(rooms)]
    sole = Counter((x[0].layer, rank(x[0])) for x in own if len(x) == 1)
    parts = []
    for room, names in zip(rooms, own, strict=True):
        # Texts unlike the one name that most rooms have are as likely to be on machines.
        alike = all(sole[x.layer, rank(x)] > len(rooms) / 2 for x in names)
        heights = [name.height for name in names]
        if len(names) > 1 and alike and min(heights) >= max(heights) / 2:
            parts += _parted(room, names, metre)
        else:
            parts.append(room)
    return as_array(parts)


def _parted(room: Polygon, names: Sequence[Label], metre: float) -> list[Polygon]:
    alcoves: list[Polygon] = []
    spots = shapely.points([name.position for name in names])
    cuts = list(_cuts(room, metre))
    for index in np.argsort(shapely.distance(room.exterior, spots), kind="stable"):
        own = [
            (alcove, rest)
            for alcove, rest in cuts
            if alcove.contains(spots[index]) and shapely.contains(alcove, spots).sum() == 1
            if shapely.contains(rest, spots).any()
        ]
        if own and not is_open_plan(names[index].text):
            # A name stands in the middle of what it names.
            alcove, room = min(own, key=lambda cut: cut[0].centroid.distance(spots[index]))
            alcoves.append(alcove)
            cuts = list(_cuts(room, metre))
    return [room, *alcoves]


def _cuts(room: Polygon, metre: float) -> Iterator[tuple[Polygon, Polygon]]:
    """The recess and the rest, wherever a wall that turns away could go on across a mouth."""
    sides = plane.segments_of(shapely.orient_polygons(room).exterior)[0]
    corners, leaving = sides[:, 0], plane.headings(sides)
    arriving = np.roll(leaving, 1)
    jutting = np.flatnonzero(np.angle(leaving / arriving) < -np.pi / 4)
    start, heading = np.tile(jutting, 2), np.append(arriving[jutting], -leaving[jutting])
    off = corners[start] + tuning.TOUCHING * metre * heading
    # A wall in line with the mouth is met at its corner, which a ray might just miss.
    slack = tuning.THICKEST_WALL * metre / 2
    walls = plane.Targets(sides + leaving[:, None] * [-slack, slack])
    side, far = walls.first_hits(off, heading, tuning.WIDEST_ALCOVE * metre)
    for ray in np.flatnonzero(side >= 0):
        ring, last = np.roll(corners, -start[ray]), (side[ray] - start[ray]) % len(sides)
        met = shapely.shortest_line(
            plane.lines(sides[side[ray]]), plane.spots(off[ray] + far[ray] * heading[ray])
        )
        end = plane.points_of(met)[0]
        halves = [*ring[: last + 1], end], [end, *ring[last + 1 :], ring[0]]
        if min(map(len, halves)) > 2:
            alcove, rest = sorted((Polygon(plane.xy(x)) for x in halves), key=shapely.area)
            deep = alcove.area > max(tuning.SMALLEST_ROOM * metre**2, far[ray] ** 2 / 2)
            if deep and alcove.is_valid and rest.is_valid:
                yield shapely.remove_repeated_points(alcove), shapely.remove_repeated_points(rest)
