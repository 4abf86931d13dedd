"""What the lanes are to reach, and from where it counts as reached."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from spdp_cad.lanes.roadmap.plane import (
    Flags,
    Indices,
    Nearest,
    Points,
    Values,
    between_axes,
    distinct,
    dots,
    spread,
    xy,
)
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.straights import ASKEW, Straights

EXACTLY = 1e-6
"""The reach of a point that a lane must pass through."""
_ABREAST = 0.5


@dataclass(frozen=True, eq=False)
class Area:
    """A department: served from inside, or from within `reach` and sight of an opening."""

    name: str
    openings: Points
    outward: Points
    """The direction out of each opening."""
    wide: Flags
    """Whether each lies on an open side, which is served from straight ahead, or in a door."""
    reach: float
    middle: complex
    """A point by which to show it."""
    inside: shapely.Polygon | None = None


@dataclass(frozen=True, eq=False)
class Post:
    """A point that a lane passes abreast, within `reach` and sight, and along `axis` if given.

    A stop gets a station and an end does not. A row of posts marks a stretch that must be driven,
    of which the first and the last are limits: a lane may end there.
    """

    name: str
    kind: Literal["stop", "end", "limit", "along"]
    point: complex
    reach: float = EXACTLY
    axis: complex | None = None


Target = Area | Post


def serving(
    areas: Sequence[Area], points: Points, space: FreeFloor
) -> tuple[Indices, Indices, Values]:
    """Each area with each of the points that serves it, and how far that is from an opening."""
    tree = Nearest(points).tree
    owners, found, distances = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], [np.zeros(0)]
    seen_from = [np.zeros(0, complex)]
    for index, area in enumerate(areas):
        if len(area.openings):
            near = np.asarray(tree.query_ball_point(xy(area.openings), area.reach))
            opening, _ = spread(np.array([len(each) for each in near]))
            point = np.concatenate([*near]).astype(np.intp)
            aside = ((points[point] - area.openings[opening]) * np.conj(area.outward[opening])).imag
            before = ~area.wide[opening] | (np.abs(aside) <= _ABREAST)
            point, opening = point[before], opening[before]
            apart = np.abs(points[point] - area.openings[opening])
            order = np.argsort(apart, kind="stable")
            nearest = order[distinct(point[order])]
            owners.append(np.full(len(nearest), index))
            found.append(point[nearest])
            distances.append(apart[nearest])
            seen_from.append(area.openings[opening[nearest]])
    owner, point, distance = (
        np.concatenate(owners),
        np.concatenate(found),
        np.concatenate(distances),
    )
    seen = space.sees(points[point], np.concatenate(seen_from))
    insides = np.array([area.inside for area in areas], dtype=object)
    around, within = shapely.STRtree(dots(points)).query(insides, "contains")
    farthest = np.array([area.reach for area in areas])[around]
    owner, point = np.r_[owner[seen], around], np.r_[point[seen], within]
    first = distinct(owner, point)
    return owner[first], point[first], np.r_[distance[seen], farthest][first]


def abreast(
    posts: Sequence[Post], straights: Straights, space: FreeFloor
) -> tuple[Indices, Indices, Values]:
    """Each post with each straight that passes it, and the t at which it does."""
    points = np.array([post.point for post in posts], dtype=complex)
    reach = np.array([post.reach for post in posts])
    axes = np.array([post.axis or 0 for post in posts], dtype=complex)
    post, straight = shapely.STRtree(straights.shapes).query(dots(points), "dwithin", reach)
    t = straights.local(straight, points[post]).real
    askew = np.where(reach > EXACTLY, ASKEW, EXACTLY)[post]
    passes = between_axes(straights.directions[straight], axes[post]) <= askew
    passes |= axes[post] == 0
    passes &= t >= straights.low[straight] + space.half_length
    passes &= t <= straights.high[straight] - space.half_length
    passes[passes] = space.sees(straights.at(straight, t)[passes], points[post][passes])
    return post[passes], straight[passes], t[passes]
