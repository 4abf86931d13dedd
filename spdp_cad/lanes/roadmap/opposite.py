"""For a one-way network: rings, two lanes in each wide aisle, and every turn between them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import networkx as nx
import numpy as np
import shapely

from spdp_cad.lanes.roadmap.opposite_pairs import HAIR, StraightLane, doubled, gaps
from spdp_cad.lanes.roadmap.plane import dots
from spdp_cad.lanes.roadmap.rings import LONGEST_BAY, add_rings, bridges
from spdp_cad.lanes.roadmap.selection import Selector
from spdp_cad.lanes.roadmap.shortcuts import add_shortcuts
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.straights import Straights
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.trips import add_trips


def with_opposite_lanes(
    tree: Selection, tracks: Tracks, selector: Selector
) -> tuple[Selection, Tracks, Selector]:
    """The lanes that a network may use in place of the tree, on new tracks."""
    chosen = tree.joined(Selection())
    add_shortcuts(chosen, tracks, selector.moves(), by_length=True)
    site, runs = tracks.site, list(_runs(chosen, tracks))
    entered = set(tracks.department[list(chosen.vertices)].tolist())
    site = replace(site, private=tuple(p for i, p in enumerate(site.private) if i not in entered))
    new = [each.strip(0.0) for each in doubled(runs, site, may_move=True) if each not in runs]
    paired = shapely.dwithin(shapely.union_all(new), dots(tracks.points), gaps(site)[0] + HAIR)
    add_rings(chosen, tracks, selector.moves(), paired)
    runs = list(_runs(chosen, tracks))
    # Lanes moved off the middle may miss a turn or a door, and then the middle ones stay.
    best, least = None, math.inf
    for may_move in (True, False):
        lanes = doubled(runs, site, may_move=may_move)
        straights, own = _straights(lanes, site)
        new_tracks = Tracks(straights, tracks.site)
        network = _everything_on(lanes, own, new_tracks, entered)
        two_way = bridges(network, new_tracks, np.zeros(len(new_tracks.t), dtype=bool)).sum()
        if network.targets >= tree.targets and two_way < least - LONGEST_BAY:
            best, least = (lanes, network, new_tracks), two_way
    if best is None:
        return chosen, tracks, selector
    lanes, network, new_tracks = best
    if site.trips:
        straights, own = _straights(lanes, site)
        straights += tracks.straights[~straights.hold(tracks.straights)]
        new_tracks = Tracks(straights, tracks.site)
        network = _everything_on(lanes, own, new_tracks, entered)
        add_trips(network, new_tracks, np.isin(new_tracks.department, [-1, *entered]))
    return network, new_tracks, Selector(new_tracks)


def _runs(chosen: Selection, tracks: Tracks) -> Iterator[StraightLane]:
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
        yield StraightLane(
            origin, direction, t[0], t[-1], junctions, bool(np.isin(own, fixed).any())
        )


def _straights(
    lanes: Sequence[StraightLane], site: RoadmapInput
) -> tuple[Straights, list[tuple[int, float]]]:
    """Each straight once, and for each lane its straight and the t of its origin there."""
    straights, own = Straights(), []
    for lane in lanes:
        t = (lane.first + lane.last) / 2
        middle, direction = np.array([[lane.origin + lane.direction * t], [lane.direction]])
        at = straights.local(np.arange(len(straights)), middle)
        same = (np.abs(at.imag) < HAIR**3) & (straights.directions == lane.direction)
        same &= (straights.low <= at.real) & (at.real <= straights.high)
        if same.any():
            own.append((int(same.argmax()), at.real[same.argmax()] - t))
        else:
            own.append((len(straights), -t))
            straights += Straights.through(site.space, middle, direction, site.space.size)
    return straights, own


def _everything_on(
    lanes: Sequence[StraightLane],
    own: Sequence[tuple[int, float]],
    tracks: Tracks,
    entered: set[int],
) -> Selection:
    """The lanes, run on as far as the lanes that they meet have moved, with all their turns."""
    on_lane, beyond = np.zeros(len(tracks.t), dtype=bool), gaps(tracks.site)[0] + HAIR
    for lane, (straight, start) in zip(lanes, own, strict=True):
        t = tracks.t - start
        on_lane |= (
            (tracks.straight == straight) & (lane.first - beyond <= t) & (t <= lane.last + beyond)
        )
    on_lane &= np.isin(tracks.department, [-1, *entered])
    edges = np.flatnonzero(on_lane[tracks.ends].all(axis=0))
    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_edges_from(zip(*tracks.ends[:, edges].tolist(), edges.tolist(), strict=True))
    parts = []
    for vertices in nx.connected_components(graph):
        parts.append(part := Selection())
        keys = (key for _, _, key in graph.edges(vertices, keys=True))
        part.add(tracks, (2 * vertex for vertex in vertices), keys)
    return max(parts, key=lambda part: len(part.targets), default=Selection())
