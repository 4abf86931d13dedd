"""Straight sides for ragged outlines.

An outline is cut into runs that each fit a thin box, square to the building if it can be. The boxes
count as solid. So straightening only ever takes floor away, and no more than a box is thick.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator

import numpy as np
import shapely

from spdp_cad.geometry.polygons import Geometries
from spdp_cad.maps.grid import Points

_ROUGHNESS = 0.06
"""How far a scanned wall strays from its line, in metres, beside the steps of its cells."""
_STEPS = 1.42
"""The depth of those steps along a slanted wall, in cells."""
_SHORTEST_WALL = 1.0
"""A shorter run tells no direction."""
_SAME = math.radians(3)
"""Walls that differ by less belong to one wing."""
_WING_SHARE = 0.15
"""Of the first wing's walls, what another needs."""
_DRIFT = 0.02
"""A wing that is this near to square with the image, in metres along a wall, is square with it."""
_HAIR = 1e-5
"""Boxes are this much larger all round, so that rounding leaves no slivers between them."""


def thickness(resolution: float) -> float:
    """Of the thickest box, in metres."""
    return _ROUGHNESS + _STEPS * resolution


def wing_axes(areas: Geometries, resolution: float, yaw: float) -> Points:
    """The directions in which most walls run, each followed by the one square to it."""
    no_axes = np.zeros(0, complex)
    runs = [
        run for ring in _rings(areas) for run in _runs(ring, no_axes, 2 * thickness(resolution))
    ]
    runs = [run for run in runs if abs(run[-1] - run[0]) >= _SHORTEST_WALL]
    lengths = np.array([abs(run[-1] - run[0]) for run in runs])
    # To the fourth power, directions at right angles to each other are one.
    fourfold = np.array([_direction(run) ** 4 for run in runs])
    image, wings, most = cmath.rect(1, yaw), [], 0.0
    while len(lengths):
        apart = np.abs(np.angle(fourfold[:, None] / fourfold[np.argsort(-lengths)[:50]])) / 4
        best = ((apart <= _SAME).T @ lengths).argmax()
        own = apart[:, best] <= _SAME
        if lengths[own].sum() < _WING_SHARE * (most := max(most, lengths[own].sum())):
            break
        # The error of a fitted direction falls with the cube of the length.
        axis = cmath.rect(1, cmath.phase(fourfold[own] @ lengths[own] ** 3) / 4)
        drift = abs(cmath.phase((axis / image) ** 4)) / 4 * lengths[own].max()
        wings.append(image if drift <= _DRIFT else axis)
        others = apart[:, best] > 2 * _SAME
        fourfold, lengths = fourfold[others], lengths[others]
    return np.outer(wings or [image], [1, 1j]).ravel()


def rims(areas: Geometries, axes: Points, resolution: float) -> shapely.Geometry:
    """The boxes that cover the outlines of these areas."""
    limit = thickness(resolution)
    runs = (run for ring in _rings(areas) for run in _runs(ring, axes, limit))
    corners = np.array([_box(run, _fitting(run, axes, limit) or 1) for run in runs]).reshape(-1, 4)
    return shapely.union_all(shapely.polygons(np.stack([corners.real, corners.imag], axis=-1)))


def _rings(areas: Geometries) -> Iterator[Points]:
    """Each from a far corner, where a run may well end."""
    for ring in shapely.get_rings(areas):
        points = (shapely.get_coordinates(ring) @ np.array([1, 1j]))[:-1]
        first = int(np.abs(points - points.mean()).argmax())
        yield np.r_[points[first:], points[: first + 1]]


def _runs(ring: Points, axes: Points, limit: float) -> Iterator[Points]:
    """Cut at the farthest point until each piece fits, and join again the pieces that then do."""
    waiting, start, reached = [len(ring) - 1], 0, 0
    while waiting:
        end = waiting[-1]
        piece = ring[reached : end + 1]
        if _fitting(piece, axes, limit):
            if start < reached and not _fitting(ring[start : end + 1], axes, limit, turned=False):
                yield ring[start : reached + 1]
                start = reached
            reached = waiting.pop()
        else:
            chord, offsets = piece[-1] - piece[0], piece[1:-1] - piece[0]
            aside = np.abs((offsets / chord).imag if abs(chord) > limit else offsets)
            waiting.append(reached + 1 + int(aside.argmax()))
    yield ring[start:]


def _fitting(run: Points, axes: Points, limit: float, *, turned: bool = True) -> complex | None:
    """The direction of a box that holds the run: one of the axes, or else the run's own."""
    if len(axes):
        depths = np.ptp((run[:, None] / axes).imag, axis=0)
        if depths.min() <= limit:
            return complex(axes[depths.argmin()])
    own = _direction(run)
    if len(axes) and len(run) > 2:
        off_square = np.abs(np.angle((own / axes) ** 2)).min() / 2
        # A step in a square wall is two runs, not one at a slant. Nor is a corner cut off.
        if off_square <= _SAME or (turned and abs(run[-1] - run[0]) < _SHORTEST_WALL / 2):
            return None
    return own if np.ptp((run / own).imag) <= limit else None


def _direction(run: Points) -> complex:
    """Of the line that fits best, where each side counts by its length."""
    steps, middles = np.diff(run), (run[1:] + run[:-1]) / 2
    weights = np.abs(steps)
    offsets = middles - weights @ middles / weights.sum()
    return cmath.rect(1, cmath.phase(weights @ (offsets**2 + steps**2 / 12)) / 2)


def _box(run: Points, axis: complex) -> Points:
    turned = run / axis
    left, right = turned.real.min() - _HAIR, turned.real.max() + _HAIR
    low, high = 1j * (turned.imag.min() - _HAIR), 1j * (turned.imag.max() + _HAIR)
    return np.asarray(np.array([left + low, right + low, right + high, left + high]) * axis)
