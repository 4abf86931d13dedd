"""For a one-way network: two lanes in each aisle that is wide enough, and every turn between them.

Vehicles change sides where another lane crosses. One that turns on the spot also does so past the
last station of a long dead end; for any other, what lies beyond the last junction stays two-way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import networkx as nx
import numpy as np
import shapely

from spdp_cad.lanes.roadmap.plane import dots
from spdp_cad.lanes.roadmap.rings import LONGEST_BAY, add_rings
from spdp_cad.lanes.roadmap.selection import Selector
from spdp_cad.lanes.roadmap.shortcuts import add_shortcuts
from spdp_cad.lanes.roadmap.site import Site
from spdp_cad.lanes.roadmap.space import COMFORTABLE
from spdp_cad.lanes.roadmap.straights import Straights
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection

_SHORTEST_PAIR = 5.0
"""In vehicle lengths. Over less, a second lane is a jog and not a way past each other."""
_PARALLEL = 0.95
"""The cosine of the angle up to which two lanes run side by side."""
_HAIR = 0.01


@dataclass(frozen=True)
class Run:
    """A stretch of lane: the places `origin + direction * t` for t from `first` to `last`."""

    origin: complex
    direction: complex
    first: float
    last: float
    junctions: tuple[float, ...] = ()
    is_fixed: bool = False
    """It passes a post, or is built already."""

    def shifted(self, left: float) -> Run:
        return replace(self, origin=self.origin + 1j * self.direction * left)

    def strip(self, half_width: float, beyond: float = 0.0) -> shapely.Geometry:
        ends = (self.origin + self.direction * t for t in (self.first - beyond, self.last + beyond))
        line = shapely.LineString([(end.real, end.imag) for end in ends])
        return line.buffer(half_width, cap_style="flat") if half_width else line


def with_opposite_lanes(
    tree: Selection, tracks: Tracks, selector: Selector
) -> tuple[Selection, Tracks, Selector]:
    """The lanes that a network may use in place of the tree, on new tracks."""
    chosen = tree.joined(Selection())
    add_shortcuts(chosen, tracks, selector.moves())
    site, runs = tracks.site, list(_runs(chosen, tracks))
    entered = set(tracks.department[list(chosen.vertices)].tolist())
    site = replace(site, private=tuple(p for i, p in enumerate(site.private) if i not in entered))
    new = [each.strip(0.0) for each in _doubled(runs, site, may_move=True) if each not in runs]
    paired = shapely.dwithin(shapely.union_all(new), dots(tracks.points), _gaps(site)[0] + _HAIR)
    add_rings(chosen, tracks, selector.moves(), paired)
    runs = list(_runs(chosen, tracks))
    # Lanes moved off the middle may miss a turn or a door, and then the middle ones stay.
    for may_move in (True, False):
        lanes = _doubled(runs, site, may_move=may_move)
        straights, own = _straights(lanes, site)
        new_tracks = Tracks(straights, tracks.site)
        new_selector = Selector(new_tracks)
        network = _everything_on(lanes, own, new_tracks, new_selector)
        if network.targets >= tree.targets:
            return network, new_tracks, new_selector
    return chosen, tracks, selector


def _runs(chosen: Selection, tracks: Tracks) -> Iterator[Run]:
    vertices = np.array(sorted(chosen.vertices))
    turns = tracks.ends[:, tracks.steps :]
    turning = turns[:, np.isin(turns, vertices).all(axis=0)]
    fixed = np.r_[
        tracks.spot[tracks.spot_target >= len(tracks.site.areas)], *tracks.built.nonzero()
    ]
    breaks = (np.diff(vertices) > 1) | (np.diff(tracks.straight[vertices]) != 0)
    for own in np.split(vertices, np.flatnonzero(breaks) + 1):
        t, direction = tracks.t[own], complex(tracks.directions[own[0]])
        origin = complex(tracks.points[own[0]]) - direction * t[0]
        junctions = tuple(t[np.isin(own, turning)].tolist())
        yield Run(origin, direction, t[0], t[-1], junctions, bool(np.isin(own, fixed).any()))


def _doubled(runs: Sequence[Run], site: Site, *, may_move: bool) -> list[Run]:
    """The longest first, each as a pair about its middle, or else with a second lane beside it."""
    lanes, shortest = list(runs), _SHORTEST_PAIR * site.space.vehicle.length
    for run in sorted(runs, key=lambda run: run.first - run.last):
        longer = _with_turning_places(run, site)
        if longer.junctions and longer.junctions[-1] - longer.junctions[0] >= shortest:
            lanes.remove(run)
            lanes += _two_lanes(run, longer, lanes, site, may_move=may_move)
    return lanes


def _two_lanes(
    run: Run, longer: Run, others: Sequence[Run], site: Site, *, may_move: bool
) -> list[Run]:
    """With a crossover at each turning place that `longer` adds, if both lanes get there."""
    pairs = ([longer.shifted(side * gap / 2) for side in (1, -1)] for gap in _gaps(site))
    fitting = (pair for pair in pairs if all(_fits(each, others, site) for each in pair))
    pair = next(fitting, None) if may_move and not run.is_fixed else None
    second = pair or _beside(longer, others, site)
    crossovers = [
        Run(run.origin + run.direction * t, 1j * run.direction, 0.0, 0.0)
        for t in longer.junctions
        if t not in run.junctions and any(each.first <= t <= each.last for each in second)
    ]
    return [*(pair or [longer if crossovers else run, *second]), *crossovers]


def _with_turning_places(run: Run, site: Site) -> Run:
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


def _beside(run: Run, others: Sequence[Run], site: Site) -> list[Run]:
    """From junction to junction, on the side where the most fits."""

    def at(left: float) -> list[Run]:
        parts = (replace(run, first=a, last=b).shifted(left) for a, b in pairwise(run.junctions))
        groups = (
            list(own) for fits, own in groupby(parts, lambda p: _fits(p, others, site)) if fits
        )
        joined = (replace(own[0], last=own[-1].last) for own in groups)
        shortest = _SHORTEST_PAIR * site.space.vehicle.length
        return [each for each in joined if each.last - each.first >= shortest]

    choices = (at(side * gap) for gap in _gaps(site) for side in (1, -1))
    return max(choices, key=lambda lanes: sum(each.last - each.first for each in lanes))


def _gaps(site: Site) -> tuple[float, float]:
    """From lane to lane: with comfort, and with no more than each vehicle's clearance."""
    vehicle = site.space.vehicle
    return max(vehicle.width + COMFORTABLE, vehicle.width_needed), vehicle.width_needed


def _fits(run: Run, others: Sequence[Run], site: Site) -> bool:
    """Clear of what is solid, of private departments, and of the lanes that run alongside."""
    space, vehicle = site.space, site.space.vehicle
    turning = vehicle.width_needed / 2 if vehicle.turn_radius else vehicle.spin_radius
    body, traffic = run.strip(turning), run.strip(vehicle.width_needed - _HAIR)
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


def _straights(lanes: Sequence[Run], site: Site) -> tuple[Straights, list[tuple[int, float]]]:
    """Each straight once, and for each lane its straight and the t of its origin there."""
    straights, own = Straights(), []
    for lane in lanes:
        t = (lane.first + lane.last) / 2
        middle, direction = np.array([[lane.origin + lane.direction * t], [lane.direction]])
        at = straights.local(np.arange(len(straights)), middle)
        same = (np.abs(at.imag) < _HAIR**3) & (straights.directions == lane.direction)
        same &= (straights.low <= at.real) & (at.real <= straights.high)
        if same.any():
            own.append((int(same.argmax()), at.real[same.argmax()] - t))
        else:
            own.append((len(straights), -t))
            straights += Straights.through(site.space, middle, direction, site.space.size)
    return straights, own


def _everything_on(
    lanes: Sequence[Run], own: Sequence[tuple[int, float]], tracks: Tracks, selector: Selector
) -> Selection:
    """The lanes, run on as far as the lanes that they meet have moved, with all their turns."""
    on_lane, beyond = np.zeros(len(tracks.t), dtype=bool), _gaps(tracks.site)[0] + _HAIR
    for lane, (straight, start) in zip(lanes, own, strict=True):
        t = tracks.t - start
        on_lane |= (
            (tracks.straight == straight) & (lane.first - beyond <= t) & (t <= lane.last + beyond)
        )
    edges = np.flatnonzero((on_lane & selector.allowed)[tracks.ends].all(axis=0))
    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_edges_from(zip(*tracks.ends[:, edges].tolist(), edges.tolist(), strict=True))
    parts = []
    for vertices in nx.connected_components(graph):
        parts.append(part := Selection())
        keys = (key for _, _, key in graph.edges(vertices, keys=True))
        part.add(tracks, (2 * vertex for vertex in vertices), keys)
    return max(parts, key=lambda part: len(part.targets), default=Selection())
