"""Loaded and empty trips on each stretch of a line."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Mapping

import numpy as np

from spdp_cad.flow.track import Track, Values
from spdp_cad.geometry.medians import weighted_median
from spdp_cad.model import Flows, Stretch

_ROUNDING = 1e-12


def stretches(track: Track, spot: Mapping[str, int], flows: Flows, zone: int) -> list[Stretch]:
    """The line cut at its stations and branches. A loop must hang from a station."""
    loaded, empty = _edge_trips(track, spot, flows)
    name_at = {at: name for name, at in reversed(list(spot.items()))}
    hops = [(int(track.parent[at]), at, edge) for at, edge in track.above.items()]
    if track.closing is not None:
        hops.append((len(track.spot) - 1, 0, track.closing))
    onward = Counter(up for up, _, _ in hops)
    pieces: list[Stretch] = []
    for up, at, edge in hops:
        points = edge.points if track.spot[edge.u] == up else edge.points[::-1]
        if up == 0 or up in name_at or onward[up] > 1:
            piece = Stretch(points[:1], loaded[at], empty[at], zone, (name_at.get(up), None))
        else:
            piece = pieces.pop()
        ends = (piece.ends[0], name_at.get(at))
        pieces.append(dataclasses.replace(piece, points=piece.points + points[1:], ends=ends))
    return pieces


def _edge_trips(
    track: Track, spot: Mapping[str, int], flows: Flows
) -> tuple[list[float], list[float]]:
    """Loaded and empty trips on the edge above each spot; at spot 0, on the closing edge."""
    origin = np.array([spot[name] for name, _ in flows], dtype=np.intp)
    destination = np.array([spot[name] for _, name in flows], dtype=np.intp)
    rate = np.array(list(flows.values()), dtype=np.float64)
    size = len(track.spot)
    noise = _ROUNDING * rate.sum()

    round_the_back = np.zeros_like(rate)
    if track.circumference is not None:
        detour = 2 * track.direct_distance(origin, destination) / track.circumference - 1
        round_the_back = rate * np.where(np.abs(detour) < _ROUNDING, 0.5, detour > 0)
    # A trip round the back uses every edge but those of the direct way.
    direct = rate - 2 * round_the_back
    marks = np.zeros(size)
    for at, factor in ((origin, 1), (destination, 1), (track.fork(origin, destination), -2)):
        np.add.at(marks, at, factor * direct)
    loaded = track.sum_below(marks) + round_the_back.sum()

    surplus = np.zeros(size)
    np.add.at(surplus, destination, rate)
    np.subtract.at(surplus, origin, rate)
    empty = _least_empty_trips(track, surplus)
    return _tidy(loaded, noise), _tidy(empty, noise)


def _least_empty_trips(track: Track, surplus: Values) -> Values:
    """The transportation problem from where vehicles are set free to where they are needed.

    On a line it has a closed form. An edge of a path or a tree carries the surplus of one of its
    sides. A loop adds a circulation, and the cheapest is the median of those surpluses, weighted
    by the edges' lengths.
    """
    crossing = track.sum_below(surplus)
    if track.closing is not None:
        lengths = np.append(track.closing.length, np.diff(track.depth))
        crossing = crossing - weighted_median(crossing, lengths)
    return np.abs(crossing)


def _tidy(trips: Values, noise: float) -> list[float]:
    """Without what is left over where sums and differences should have cancelled."""
    return [float(f"{each:.12g}") if each > noise else 0.0 for each in trips.tolist()]
