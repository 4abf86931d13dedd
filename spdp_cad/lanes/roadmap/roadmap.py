"""From a site to the graph that a solver sees."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from spdp_cad.lanes.roadmap.berths import place_berths
from spdp_cad.lanes.roadmap.chains import Chain, chains
from spdp_cad.lanes.roadmap.course import Course, course_of
from spdp_cad.lanes.roadmap.laying import lay_straights
from spdp_cad.lanes.roadmap.selection import Selection, Selector
from spdp_cad.lanes.roadmap.shortcuts import add_round_trip, add_shortcuts
from spdp_cad.lanes.roadmap.site import Site
from spdp_cad.lanes.roadmap.targets import Post, Target
from spdp_cad.lanes.roadmap.tracks import Tracks


@dataclass(frozen=True)
class Roadmap:
    """Nodes are known by the numbers in `chains`. A target's better berths come first."""

    points: dict[int, complex] = field(default_factory=dict)
    chains: list[Chain] = field(default_factory=list)
    reached_at: dict[Target, list[int]] = field(default_factory=dict)
    """Nodes for each target that is reached. Those of a post may lie within a chain."""
    headings: dict[int, complex] = field(default_factory=dict)


def build_roadmap(site: Site) -> Roadmap:
    straights = lay_straights(site)
    if not len(straights):
        return Roadmap()
    tracks = Tracks(straights, site)
    selector = Selector(tracks)
    trees, chosen = selector.trees(), Selection()
    if not trees[0].targets:
        return Roadmap()
    for tree in trees:
        chosen.merge(tree)
    add_shortcuts(chosen, tracks, selector)
    if site.round_trip:
        add_round_trip(chosen, trees[0], tracks, selector)
    course = course_of(chosen, tracks, selector.allowed)

    reached_at: dict[Target, list[int]] = defaultdict(list)
    headings: dict[int, complex] = {}
    for berth in place_berths(course, trees[0], tracks):
        node = int(course.node_of[berth.vertex])
        reached_at[site.areas[berth.target]].append(node)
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


def _posts_passed(course: Course, chosen: Selection, tracks: Tracks) -> list[tuple[Post, int]]:
    site = tracks.site
    post = tracks.spot_target - len(site.areas)
    passed = (post >= 0) & np.isin(tracks.spot, list(chosen.vertices))
    pairs = zip(post[passed].tolist(), tracks.spot[passed].tolist(), strict=True)
    return [(site.posts[index], vertex) for index, vertex in pairs]
