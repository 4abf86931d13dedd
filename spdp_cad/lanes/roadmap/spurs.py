"""Giving every area a berth: on the tree, a little beyond it, or on a spur of its own."""

from __future__ import annotations

import numpy as np

from spdp_cad.lanes.roadmap.berths import Berths
from spdp_cad.lanes.roadmap.course import course_of, extended
from spdp_cad.lanes.roadmap.selection import Selector
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import WaySearch, both_ways

_DEAREST_SPUR = 16.0
"""In metres of lane, turns included. Beyond it, stations that stand close are the lesser evil."""
_NEARBY = 20.0


def with_berths(tree: Selection, berths: Berths, tracks: Tracks, selector: Selector) -> Selection:
    """The tree with the lanes that its berths need."""
    course = course_of(tree, tracks, selector.allowed)
    berths.place_first(course)
    chosen = extended(tree, [berth.vertex for berth in berths], tracks)
    if lacking := berths.lacking(tree.targets):
        moves = selector.moves_past(berths.points, chosen)
        corners = tracks.points[course.corners]
        for area in lacking:
            vertices = np.array(sorted(chosen.vertices))
            near = (
                np.abs(
                    tracks.points[vertices]
                    - tracks.points[tracks.spot[tracks.spot_target == area], None]
                ).min(axis=0)
                < _NEARBY
            )
            search = WaySearch(moves, both_ways(vertices[near].tolist()))
            for state in search.reached(_DEAREST_SPUR):
                if area in tracks.targets_at.get(state >> 1, ()):
                    states, edges = search.way_to(state)
                    turns = tracks.points[
                        tracks.ends[:, [e for e in edges if e >= tracks.steps]]
                    ].ravel()
                    margin = tracks.site.off_junction
                    clear = (
                        np.abs(np.r_[corners, turns] - tracks.points[state >> 1]) >= margin
                    ).all()
                    clear &= (np.abs(berths.points - turns[:, None]) >= margin).all()
                    if clear and berths.take_if_free(area, state >> 1):
                        chosen.add(tracks, states, edges)
                        corners = np.r_[corners, turns]
                        break
        berths.place_rest(course_of(chosen, tracks, selector.allowed))
    return extended(chosen, [berth.vertex for berth in berths], tracks)
