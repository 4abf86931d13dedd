"""Checking a trace. This shares no code with the simulator, and takes headings from the motion."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from spdp_cad.model import Flows, Point
from spdp_cad.model.simulation import Handling, Trace
from spdp_cad.text import number, place

_Values = NDArray[np.float64]
_Points = NDArray[np.complex128]

_LOOKS_PER_WIDTH = 4
"""How often footprints are compared while a vehicle drives its own width."""
_LOOKS_AT_ONCE = 20_000
_ROUNDING = 1e-4
"""As a share of a speed, or of the vehicle's width."""


@dataclass(frozen=True, kw_only=True)
class Rules:
    """In the units of the trace."""

    length: float
    width: float
    speed: float
    handling_time: float
    free: BaseGeometry | None
    stations: Mapping[str, Point]
    transfers: Mapping[str, str]
    """For each side of a transfer between zones, the other."""
    flows: Flows


def trace_faults(trace: Trace, rules: Rules) -> Iterator[str]:
    tracks = [_Track(rows) for rows in trace.tracks]
    for vehicle, track in enumerate(tracks, start=1):
        for fault in _driving_faults(track, rules):
            yield f"vehicle {vehicle} {fault}"
    yield from _collisions(tracks, rules)
    yield from _load_faults(trace.handlings, tracks, rules)


class _Track:
    def __init__(self, rows: _Values) -> None:
        self.times, self.points = rows[:, 0], rows[:, 1] + 1j * rows[:, 2]
        self.steps = np.diff(self.points)
        self.moving = np.flatnonzero(self.steps)

    def at(self, times: _Values) -> _Points:
        return np.asarray(np.interp(times, self.times, self.points))

    def heading(self, times: _Values) -> _Points:
        """That of the last motion."""
        latest = np.searchsorted(self.times[self.moving], times, "right").clip(1) - 1
        return np.asarray(np.exp(1j * np.angle(self.steps[self.moving[latest]])))


def _driving_faults(track: _Track, rules: Rules) -> Iterator[str]:
    spans = np.diff(track.times)
    if track.times[0] != 0 or (spans <= 0).any():
        yield "has times that do not rise from 0"
    for row in np.flatnonzero(np.abs(track.steps) > spans * rules.speed * (1 + _ROUNDING))[:1]:
        yield f"is too fast at second {number(track.times[row])}"
    if rules.free is not None:
        starts, ends = track.points[track.moving], track.points[track.moving + 1]
        starts, ends = np.unique(np.column_stack([starts, ends]), axis=0).T
        inset = _ROUNDING * rules.width
        along = (ends - starts) / np.abs(ends - starts)
        nose, side = along * (rules.length / 2 - inset), 1j * along * (rules.width / 2 - inset)
        front, back = ends + nose, starts - nose
        corners = np.column_stack([front - side, front + side, back + side, back - side])
        swept = shapely.polygons(np.dstack([corners.real, corners.imag]))
        shapely.prepare(rules.free)
        for point in ends[~shapely.covers(rules.free, swept)][:1]:
            yield f"touches something solid at {place((point.real, point.imag))}"


def _collisions(tracks: Sequence[_Track], rules: Rules) -> Iterator[str]:
    every, end = rules.width / rules.speed / _LOOKS_PER_WIDTH, tracks[0].times[-1]
    reach = np.hypot(rules.length, rules.width)
    for start in np.arange(0, end, every * _LOOKS_AT_ONCE) if len(tracks) > 1 else ():
        times = np.arange(start, min(end, start + every * _LOOKS_AT_ONCE), every)
        points = [track.at(times) for track in tracks]
        for a, b in combinations(range(len(tracks)), 2):
            offsets = points[b] - points[a]
            near = np.flatnonzero(np.abs(offsets) < reach)
            if len(near):
                one, other = tracks[a].heading(times[near]), tracks[b].heading(times[near])
                for time in times[near][_overlap(offsets[near], one, other, rules)][:1]:
                    yield f"vehicles {a + 1} and {b + 1} overlap at second {number(time)}"


def _overlap(offsets: _Points, one: _Points, other: _Points, rules: Rules) -> NDArray[np.bool_]:
    """Two rectangles are apart if their shadows are, along any of their four sides."""
    overlap = np.ones(len(offsets), dtype=bool)
    for axis in (one, 1j * one, other, 1j * other):
        turns = np.array([one, other]) / axis
        shadows = (rules.length * np.abs(turns.real) + rules.width * np.abs(turns.imag)).sum(axis=0)
        overlap &= np.abs((offsets / axis).real) < shadows / 2
    return overlap


def _load_faults(
    handlings: Sequence[Handling], tracks: Sequence[_Track], rules: Rules
) -> Iterator[str]:
    by_vehicle, by_load = defaultdict(list), defaultdict(list)
    for each in sorted(handlings, key=lambda each: each.start):
        by_vehicle[each.vehicle].append(each)
        by_load[each.load].append(each)
        there = tracks[each.vehicle].at(np.linspace(each.start, each.end, 3))
        away = np.abs(there - complex(*rules.stations[each.station])).max()
        if (
            away > _ROUNDING * rules.width
            or each.end - each.start < rules.handling_time - _ROUNDING
        ):
            yield f"load {each.load} is handled by a vehicle that does not stand at its station"
    for vehicle, own in by_vehicle.items():
        aboard = None
        for each in own:
            if aboard != (None if each.pick_up else each.load):
                yield f"vehicle {vehicle + 1} loses a load at second {number(each.start)}"
            aboard = each.load if each.pick_up else None
    for load, own in by_load.items():
        handed_on = all(
            put.end <= taken.start and rules.transfers.get(put.station) == taken.station
            for put, taken in list(pairwise(own))[1::2]
        )
        arrived = not own[-1].pick_up and own[-1].station not in rules.transfers
        if not handed_on or (arrived and not rules.flows.get((own[0].station, own[-1].station))):
            yield f"load {load} goes astray"
