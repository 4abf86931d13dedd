"""From a site to the graph that a solver sees."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from spdp_cad.lanes.roadmap.berths import Berths
from spdp_cad.lanes.roadmap.chains import Chain, chains
from spdp_cad.lanes.roadmap.course import Course, course_of
from spdp_cad.lanes.roadmap.laying import lay_straights
from spdp_cad.lanes.roadmap.opposite import with_opposite_lanes
from spdp_cad.lanes.roadmap.round_trip import round_trip
from spdp_cad.lanes.roadmap.selection import Selector
from spdp_cad.lanes.roadmap.shortcuts import add_shortcuts
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.spurs import with_berths
from spdp_cad.lanes.roadmap.targets import Post, Target
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection


@dataclass(frozen=True)
class Roadmap:
    """Nodes are known by the numbers in `chains`. A target's better berths come first."""

    points: dict[int, complex] = field(default_factory=dict)
    chains: list[Chain] = field(default_factory=list)
    reached_at: dict[Target, list[int]] = field(default_factory=dict)
    """Nodes for each target that is reached. Those of a post may lie within a chain."""
    headings: dict[int, complex] = field(default_factory=dict)


def build_roadmap(site: RoadmapInput) -> Roadmap:
    straights = lay_straights(site)
    if not len(straights):
        return Roadmap()
    tracks = Tracks(straights, site)
    selector = Selector(tracks)
    tree = selector.best_tree()
    if not tree.targets:
        return Roadmap()
    if site.one_way:
        tree, tracks, selector = with_opposite_lanes(tree, tracks, selector)
    trip = None
    if site.round_trip:
        trip, tree, tracks, selector = _with_round_trip(tree, tracks, selector)
    berths = Berths(tracks)
    if trip is not None:
        berths.place_along(course_of(trip, tracks, np.zeros_like(selector.allowed)))
        tree = tree.joined(trip)
    chosen = with_berths(tree, berths, tracks, selector)
    moves = selector.moves_past(berths.points, chosen)
    add_shortcuts(chosen, tracks, moves)
    berths.place_more(course := course_of(chosen, tracks, selector.allowed))

    reached_at: dict[Target, list[int]] = defaultdict(list)
    headings: dict[int, complex] = {}
    for berth in berths:
        node = int(course.node_of[berth.vertex])
        reached_at[site.areas[berth.area]].append(node)
        headings.setdefault(node, berth.heading)
    kept = dict.fromkeys(headings)
    for post, vertex in _posts_passed(course, chosen, tracks):
        node = int(course.node_of[vertex])
        reached_at[post].append(node)
        if post.kind != "along":
            kept[node] = None
        if post.kind == "stop":
            headings[node] = post.axis or complex(tracks.directions[vertex])
    found = chains(course, kept, tracks)
    nodes = [*kept, *(chain.nodes[end] for chain in found for end in (0, -1))]
    points = {node: complex(tracks.points[node]) for node in nodes}
    return Roadmap(points, found, dict(reached_at), headings)


def _with_round_trip(
    tree: Selection, tracks: Tracks, selector: Selector
) -> tuple[Selection, Selection, Tracks, Selector]:
    """A loop that finds no other way out of a dead end comes back down a second lane."""
    trip = round_trip(tree, tracks, selector.moves(branching=False))
    if tracks.site.closed and not (trip.has_ring and trip.targets >= tree.targets):
        lanes, paired, on_them = with_opposite_lanes(tree, tracks, selector)
        other = round_trip(lanes, paired, on_them.moves(branching=False))
        if not trip.has_ring or (other.has_ring and len(other.targets) > len(trip.targets)):
            return other, lanes, paired, on_them
    return trip, tree, tracks, selector


def _posts_passed(course: Course, chosen: Selection, tracks: Tracks) -> list[tuple[Post, int]]:
    site = tracks.site
    post = tracks.spot_target - len(site.areas)
    passed = (post >= 0) & np.isin(tracks.spot, list(chosen.vertices))
    pairs = zip(post[passed].tolist(), tracks.spot[passed].tolist(), strict=True)
    return [(site.posts[index], vertex) for index, vertex in pairs]
