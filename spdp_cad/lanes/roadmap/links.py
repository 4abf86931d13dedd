"""Short lanes between straights that run side by side, and so would never meet."""

from __future__ import annotations

import math

import numpy as np
import shapely

from spdp_cad.lanes.roadmap.plane import (
    Flags,
    Indices,
    Points,
    Values,
    between_axes,
    distinct,
    lines,
)
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.straights import ASKEW, Straights, between

_LONGEST = 12.0
_FROM_THE_END = (0.1, 1.5, 4.0)
"""Where a link is tried: this far before the last place at which the vehicle could spin."""
_SLANT = math.radians(30)
_WIDEST_SIDESTEP = 1.5
"""Up to here a slanted link is better than two corners."""
_CROSSED_NEARBY = 2.5


def links(straights: Straights, space: FreeFloor) -> Straights:
    """From near each end of a straight over to its neighbour on either side."""
    radius = space.vehicle.turn_radius
    tries = np.meshgrid(np.arange(len(straights)), (-1, 1), (-1, 1), _FROM_THE_END, indexing="ij")
    straight, end, side, inset = (each.ravel() for each in tries)
    t = np.where(end > 0, straights.high[straight], straights.low[straight])
    t -= end * (space.vehicle.spin_radius + inset)
    on_it = (t > straights.low[straight]) & (t < straights.high[straight])
    straight, end, side, t = straight[on_it], end[on_it], side[on_it], t[on_it]
    starts, onward = straights.at(straight, t), straights.directions[straight] * end
    aside = 1j * onward * side
    gap = _to_neighbour(straights, space, starts, aside)

    square = (
        np.isfinite(gap)
        & (gap >= 2 * radius)
        & ~_crossed(straights, starts, onward, aside * gap.clip(max=_LONGEST))
    )
    rungs = between(space, starts[square], aside[square], gap[square])
    slanted = gap <= max(_WIDEST_SIDESTEP, 3 * radius)
    # Two arcs must fit into the sidestep.
    steepest = np.arccos(np.maximum(1 - gap[slanted] / (2 * radius), 0)) if radius else np.inf
    slant = np.minimum(_SLANT, 0.9 * steepest)
    back = aside[slanted] * -np.sin(slant) - onward[slanted] * np.cos(slant)
    arrivals = starts[slanted] + aside[slanted] * gap[slanted]
    sidesteps = between(space, arrivals, back, gap[slanted] / np.sin(slant))

    found = Straights()
    for tried, (fitting, new) in ((square, rungs), (slanted, sidesteps)):
        first = distinct(*(each[tried][fitting] for each in (straight, end, side)))
        found += new[fitting][first]
    middles, axes = found.at(slice(None), (found.low + found.high) / 2), found.directions**2
    return found[distinct(middles.real * 2, middles.imag * 2, axes.real * 9, axes.imag * 9)]


def _to_neighbour(straights: Straights, space: FreeFloor, starts: Points, aside: Points) -> Values:
    """How far to the side the next parallel straight is, over free floor. Infinite for none."""
    room = space.ahead(starts, aside, 0.01, _LONGEST)
    ray, other = _hits(straights, starts, starts + aside * room)
    parallel = between_axes(straights.directions[other], 1j * aside[ray]) <= ASKEW
    ray, other = ray[parallel], other[parallel]
    apart = -straights.local(other, starts[ray]).imag
    apart /= (aside[ray] * np.conj(straights.directions[other])).imag
    gap = np.full(len(starts), np.inf)
    np.minimum.at(gap, ray, np.where(apart > 1e-4, apart, np.inf))
    return gap


def _crossed(straights: Straights, starts: Points, onward: Points, across: Points) -> Flags:
    """Whether some straight joins the two already, about there."""
    reach, hits = onward * _CROSSED_NEARBY, []
    for middles in (starts, starts + across):
        ray, other = _hits(straights, middles - reach, middles + reach)
        steep = between_axes(straights.directions[other], onward[ray]) > _SLANT
        hits.append((ray * len(straights) + other)[steep])
    return np.isin(
        np.arange(len(starts)), np.intersect1d(hits[0], hits[1]) // max(len(straights), 1)
    )


def _hits(straights: Straights, starts: Points, ends: Points) -> tuple[Indices, Indices]:
    straight, ray = shapely.STRtree(lines(starts, ends)).query(straights.shapes, "intersects")
    return ray, straight
