"""Linework that crosses itself so often that following it would take without bound."""

from __future__ import annotations

import numpy as np

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework

_SAMPLE = 16


def mark_tangles(work: Linework) -> None:
    """On each layer that is a tangle, the lines become one obstacle that fills their hull."""
    chosen = work.of(*WALLS, *OBSTACLES, Kind.MARKING, Kind.DOOR)
    segments, owner = work.segments(chosen)
    for on_layer in plane.members(work.layer[owner]):
        if len(on_layer) ** 2 < tuning.MOST_CROSSINGS:
            continue
        kept = np.unique(segments[on_layer].sum(axis=1), return_index=True)[1]
        each = segments[on_layer[kept]]
        sample = each[np.linspace(0, len(each) - 1, _SAMPLE).astype(int)]
        crossings = np.mean([_crossings(segment, each) for segment in sample])
        if crossings > tuning.TANGLED and crossings * len(each) > tuning.MOST_CROSSINGS:
            work.kind[owner[on_layer]] = Kind.TANGLE


def _crossings(segment: plane.Points, others: plane.Segments) -> int:
    a, b = ((others - segment[0]) / (segment[1] - segment[0])).T
    across = a.imag * b.imag < -1e-12
    a, b = a[across], b[across]
    at = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
    return int(((at > 0) & (at < 1)).sum())
