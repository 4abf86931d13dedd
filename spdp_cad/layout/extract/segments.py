"""Arrays of straight pieces, each a (start, end) pair of points."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.layout.extract.shapes import Geometries, weighted_quantile
from spdp_cad.layout.extract.sheet import Floats, Indices


def lengths(segments: Floats) -> Floats:
    return np.asarray(np.hypot(*(segments[:, 1] - segments[:, 0]).T))


def directions(segments: Floats) -> Floats:
    return np.asarray((segments[:, 1] - segments[:, 0]) / lengths(segments)[:, None])


def cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def dot(first: Floats, second: Floats) -> Floats:
    return np.asarray((first * second).sum(axis=-1))


def leftward(vectors: Floats) -> Floats:
    return np.stack([-vectors[:, 1], vectors[:, 0]], axis=1)


def lines(segments: Floats) -> Geometries:
    return np.asarray(shapely.linestrings(segments.reshape(-1, 2, 2)), dtype=object)


def segments_of(linework: Geometries) -> Floats:
    points, owner = shapely.get_coordinates(linework, return_index=True)
    pieces = np.stack([points[:-1], points[1:]], axis=1)[owner[:-1] == owner[1:]]
    return np.asarray(pieces[lengths(pieces) > 0])


def sampled(segments: Floats, step: float) -> Floats:
    """Their ends, and points between them at most `step` apart."""
    count = np.ceil(lengths(segments) / step).astype(np.intp) + 1
    owner = np.repeat(np.arange(len(segments)), count)
    share = (np.arange(len(owner)) - (np.cumsum(count) - count)[owner]) / (count - 1)[owner]
    start, end = segments[owner, 0], segments[owner, 1]
    return np.asarray(start + share[:, None] * (end - start))


def noded(segments: Floats) -> Floats:
    """Cut at every crossing, each piece once."""
    return segments_of(shapely.get_parts(shapely.union_all(lines(segments))))


def vertices(segments: Floats) -> tuple[Floats, Indices]:
    """The distinct points, and each segment's pair of them."""
    flat = np.ascontiguousarray(segments.reshape(-1, 2)).view(np.complex128).ravel()
    points, ends = np.unique(flat, return_inverse=True)
    return points.view(np.float64).reshape(-1, 2), ends.reshape(-1, 2)


def first_hits(
    origins: Floats, headings: Floats, reach: Floats | float, segments: Floats, beyond: float
) -> tuple[Floats, Indices]:
    """How far each ray goes, past `beyond`, to a segment, and which: inf and -1 if none."""
    distance, struck = np.full(len(origins), np.inf), np.full(len(origins), -1, dtype=np.intp)
    tips = origins + headings * np.reshape(reach, (-1, 1))
    rays = lines(np.stack([origins, tips], axis=1))
    ray, segment = shapely.STRtree(lines(segments)).query(rays, "intersects")
    along = segments[segment, 1] - segments[segment, 0]
    slant = cross(headings[ray], along)
    crossing = np.abs(slant) > 1e-3 * lengths(segments[segment])
    ray, segment, along, slant = ray[crossing], segment[crossing], along[crossing], slant[crossing]
    travelled = cross(segments[segment, 0] - origins[ray], along) / slant
    order = np.flatnonzero(travelled > beyond)
    order = order[np.argsort(travelled[order], kind="stable")]
    found, first = np.unique(ray[order], return_index=True)
    distance[found], struck[found] = travelled[order][first], segment[order][first]
    return distance, struck


def typical_length(segments: Floats) -> float:
    """Half of all the line is in pieces at least this long."""
    length = lengths(segments)
    return weighted_quantile(length, length)
