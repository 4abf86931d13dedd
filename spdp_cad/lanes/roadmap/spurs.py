"""Giving every area a berth: on the tree, a little beyond it, or on a spur of its own."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from spdp_cad.lanes.roadmap.berths import Berths
from spdp_cad.lanes.roadmap.course import course_of, extended
from spdp_cad.lanes.roadmap.selection import Selector
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import TrackMoves, WaySearch, both_ways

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
        corners, margin = tracks.points[course.corners], tracks.site.off_junction
        for area in lacking:
            for states, edges in _spurs(area, chosen, tracks, moves):
                berth = states[0] >> 1
                turning = [edge for edge in edges if edge >= tracks.steps]
                turns = tracks.points[tracks.ends[:, turning]].ravel()
                clear = (np.abs(np.r_[corners, turns] - tracks.points[berth]) >= margin).all()
                clear &= (np.abs(berths.points - turns[:, None]) >= margin).all()
                if clear and berths.take_if_free(area, berth):
                    chosen.add(tracks, states, edges)
                    corners = np.r_[corners, turns]
                    break
        berths.place_rest(course_of(chosen, tracks, selector.allowed))
    return extended(chosen, [berth.vertex for berth in berths], tracks)


def _spurs(
    area: int, chosen: Selection, tracks: Tracks, moves: TrackMoves
) -> Iterator[tuple[list[int], list[int]]]:
    """The ways from the chosen lanes to the area's spots, cheapest first, each from its far end."""
    vertices = np.array(sorted(chosen.vertices))
    spots = tracks.points[tracks.spot[tracks.spot_target == area], None]
    near = np.abs(tracks.points[vertices] - spots).min(axis=0) < _NEARBY
    search = WaySearch(moves, both_ways(vertices[near].tolist()))
    for state in search.reached(_DEAREST_SPUR):
        if area in tracks.targets_at.get(state >> 1, ()):
            yield search.way_to(state)
