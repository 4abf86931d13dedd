"""Where a second lane fits beside a first.

Vehicles change sides where another lane crosses. One that turns on the spot also gets crossovers:
where a pair ends, and now and then along it. The search uses those that save travel.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely

from spdp_cad.lanes.roadmap.rings import LONGEST_BAY
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.space import COMFORTABLE

_SHORTEST_PAIR = 8.0
"""Over less, a second lane is a jog and not a way past each other."""
_CROSSOVER_SPACING = 10.0
_TRIAL_LENGTH = 2.0
"""A second lane is tried in parts of about this length."""
_PARALLEL = 0.95
"""The cosine of the angle up to which two lanes run side by side."""
HAIR = 0.01


@dataclass(frozen=True)
class StraightLane:
    """A stretch of lane: the places `origin + direction * t` for t from `first` to `last`."""

    origin: complex
    direction: complex
    first: float
    last: float
    junctions: tuple[float, ...] = ()
    is_fixed: bool = False
    """It passes a post, or is built already."""

    def shifted(self, left: float) -> StraightLane:
        return replace(self, origin=self.origin + 1j * self.direction * left)

    def strip(self, half_width: float, beyond: float = 0.0) -> shapely.Geometry:
        ends = (self.origin + self.direction * t for t in (self.first - beyond, self.last + beyond))
        line = shapely.LineString([(end.real, end.imag) for end in ends])
        return line.buffer(half_width, cap_style="flat") if half_width else line


def doubled(
    runs: Sequence[StraightLane], site: RoadmapInput, *, may_move: bool
) -> list[StraightLane]:
    """The longest first, each as a pair about its middle, or else with a second lane beside it."""
    lanes = list(runs)
    for run in sorted(runs, key=lambda run: run.first - run.last):
        longer = _with_turning_places(run, site)
        if longer.junctions and longer.junctions[-1] - longer.junctions[0] >= _SHORTEST_PAIR:
            lanes.remove(run)
            pairs = ([longer.shifted(side * gap / 2) for side in (1, -1)] for gap in gaps(site))
            fitting = (pair for pair in pairs if all(_fits(each, lanes, site) for each in pair))
            if may_move and not run.is_fixed and (pair := next(fitting, None)):
                lanes += [*pair, *_crossovers(run, longer.junctions[0], longer.junctions[-1], site)]
                continue
            second = _beside(longer, lanes, site)
            first, last = (
                f(t for each in (run, *second) for t in (each.first, each.last)) for f in (min, max)
            )
            lanes += [replace(run, first=first, last=last), *second]
            lanes += (c for each in second for c in _crossovers(run, each.first, each.last, site))
    return lanes


def _with_turning_places(run: StraightLane, site: RoadmapInput) -> StraightLane:
    """With a junction past each long dead end, or at it if the floor ends there."""
    vehicle, junctions = site.space.vehicle, list(run.junctions)
    if vehicle.turn_radius or run.last - run.first < LONGEST_BAY:
        return run
    for end, outward in ((run.first, -1), (run.last, 1)):
        if all(abs(end - t) >= LONGEST_BAY for t in run.junctions):
            past = end + outward * (site.off_junction + vehicle.length)
            there = replace(run, first=min(end, past), last=max(end, past))
            room = site.space.free.contains(there.strip(vehicle.spin_radius, vehicle.spin_radius))
            clear = not shapely.intersects(there.strip(0.0), site.private).any()
            junctions.append(past if room and clear else end)
    first, last = min([run.first, *junctions]), max([run.last, *junctions])
    return replace(run, first=first, last=last, junctions=tuple(sorted(junctions)))


def _beside(
    run: StraightLane, others: Sequence[StraightLane], site: RoadmapInput
) -> list[StraightLane]:
    """Between the run's junctions, on the side where the most fits."""
    cuts = (
        run.junctions if site.space.vehicle.turn_radius else _spread(run.junctions, _TRIAL_LENGTH)
    )

    def at(left: float) -> list[StraightLane]:
        parts = (replace(run, first=a, last=b).shifted(left) for a, b in pairwise(cuts))
        tried = groupby(parts, lambda part: _fits(part, others, site))
        groups = (list(own) for fits, own in tried if fits)
        joined = (replace(own[0], last=own[-1].last) for own in groups)
        return [each for each in joined if each.last - each.first >= _SHORTEST_PAIR]

    choices = (at(side * gap) for gap in gaps(site) for side in (1, -1))
    return max(choices, key=lambda lanes: sum(each.last - each.first for each in lanes))


def _crossovers(
    run: StraightLane, first: float, last: float, site: RoadmapInput
) -> Iterator[StraightLane]:
    """For a pair between these two. Each is a point, which is run on like any lane."""
    stops = sorted({first, last, *(t for t in run.junctions if first <= t <= last)})
    for t in () if site.space.vehicle.turn_radius else _spread(stops, _CROSSOVER_SPACING):
        if t not in run.junctions:
            yield StraightLane(run.origin + run.direction * t, 1j * run.direction, 0.0, 0.0)


def _spread(stops: Sequence[float], spacing: float) -> list[float]:
    """These, and between each two as many more as give about that spacing."""
    between = (
        np.linspace(a, b, max(1, round((b - a) / spacing)), endpoint=False)
        for a, b in pairwise(stops)
    )
    return [*np.concatenate([*between, stops[-1:]]).tolist()]


def gaps(site: RoadmapInput) -> tuple[float, float]:
    """From lane to lane: with comfort, and with no more than each vehicle's clearance."""
    vehicle = site.space.vehicle
    return max(vehicle.width + COMFORTABLE, vehicle.width_needed), vehicle.width_needed


def _fits(run: StraightLane, others: Sequence[StraightLane], site: RoadmapInput) -> bool:
    """Clear of what is solid, of private departments, and of the lanes that run alongside."""
    space, vehicle = site.space, site.space.vehicle
    turning = vehicle.width_needed / 2 if vehicle.turn_radius else vehicle.spin_radius
    body, traffic = run.strip(turning), run.strip(vehicle.width_needed - HAIR)
    alongside = [
        each.strip(0.0)
        for each in others
        if abs((each.direction * run.direction.conjugate()).real) > _PARALLEL
    ]
    return bool(
        space.free.contains(body)
        and not shapely.intersects(run.strip(vehicle.width / 2), site.private).any()
        and not shapely.intersects(traffic, alongside).any()
    )
