"""Linework so dense that following each line of it would take without bound."""

from __future__ import annotations

import numpy as np

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask, Shapes

_MOST_SAMPLES = 1_000_000
_PROBES = 16


def mark_tangles(work: Linework) -> None:
    """Short lines are given up first, since the walls may run through a crowd of details."""
    followed = (Kind.UNKNOWN, Kind.MARKING, *WALLS)
    kinds: tuple[Kind, ...]
    for kinds in ((*OBSTACLES, Kind.DOOR), (*followed, *OBSTACLES)):
        work.kind[_crisscrossed(work, work.of(*kinds))] = Kind.TANGLE
    short = work.length < tuning.SHORTEST_WALL
    work.kind[_crowded(work, work.of(*followed) & short, tuning.CROWD[0])] = Kind.TANGLE
    for kinds in (followed, (Kind.DOOR,), OBSTACLES):
        work.kind[_crowded(work, work.of(*kinds), tuning.CROWD[1])] = Kind.TANGLE


def tangle_bodies(work: Linework) -> Shapes:
    """Hulls that cover the tangles, each round lines of one size and neighbourhood."""
    tangled = work.of(Kind.TANGLE)
    size = 2 ** np.ceil(np.log2(np.maximum(work.length[tangled], tuning.CROWD_CELL / 2)))
    cell = plane.spot_numbers(work.middles()[tangled] / size, 1)
    group = np.unique(cell + 1j * size, return_inverse=True)[1]
    return plane.polygons_in(plane.grown(work.hulls(tangled, group), tuning.SLIT))


def _crisscrossed(work: Linework, chosen: Mask) -> Mask:
    """The layers of long curves, if a sample shows that those cross each other too often."""
    segments, owner = work.segments(chosen)
    long = plane.lengths(segments) > tuning.SHORTEST_AXIS
    segments, owner = segments[long], owner[long]
    if len(segments) ** 2 < tuning.MOST_CROSSINGS:
        return chosen & False
    crossings = 0
    for start, end in segments[np.linspace(0, len(segments) - 1, _PROBES).astype(int)]:
        a, b = ((segments - start) / (end - start)).T
        across = a.imag * b.imag < -1e-12
        a, b = a[across], b[across]
        at = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
        crossings += ((at > 0) & (at < 1)).sum()
    each = crossings / _PROBES
    if each < tuning.CROWD[1] or each * len(owner) < tuning.MOST_CROSSINGS:
        return chosen & False
    return chosen & (work.layer_share(work.mask(owner), chosen) > 0.5)


def _crowded(work: Linework, chosen: Mask, crowd: int) -> Mask:
    """The curves that run mostly through crowded cells, if there are too many such in all."""
    segments, owner = work.segments(chosen)
    length = plane.lengths(segments)
    if len(length) ** 2 < tuning.MOST_PAIRS / 100:
        return chosen & False
    width = max(tuning.CROWD_CELL, length.sum() / _MOST_SAMPLES)
    steps = np.ceil(length / width).astype(np.intp)
    of = np.repeat(np.arange(len(steps)), steps)
    along = (np.arange(len(of)) - (np.cumsum(steps) - steps)[of] + 0.5) / steps[of]
    samples = segments[of, 0] + along * (segments[of, 1] - segments[of, 0])
    cell = plane.spot_numbers(samples, width)
    # A curve that winds about in one cell counts once.
    once = np.unique(cell * len(chosen) + owner[of]) // len(chosen)
    count = np.bincount(once)
    dense = count > crowd
    if (count[dense] ** 2).sum() < tuning.MOST_PAIRS:
        return chosen & False
    share = np.bincount(owner[of], np.where(dense[cell], 1, -1), len(chosen))
    return np.asarray(share > 0)
