"""Every straight and turn as one fine graph, priced by how an engineer would like it."""

from __future__ import annotations

import math

import numpy as np

from spdp_cad.lanes.roadmap.plane import (
    Flags,
    Indices,
    Nearest,
    Points,
    Values,
    between_axes,
    spread,
)
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.stop_places import JUNCTION_AT_A_STOP, StopPlaces
from spdp_cad.lanes.roadmap.straights import Straights
from spdp_cad.lanes.roadmap.targets import abreast, serving
from spdp_cad.lanes.roadmap.turns import turns

_STEP = 0.4
_SAME_PLACE = 1e-5
_PROBE = 0.3
"""A lane is off centre if it would have more room this far to one side."""
_AISLE = 3.2
"""With more room than this beside its middle, a lane is on open floor, which has no centre."""
# What a metre of lane costs on top of its length, where it is ...
_OFF_CENTRE = 0.3
_OFF_CENTRE_IN_A_DOOR = 5.0
_GRAZING = 20.0
"""... nearer to something solid than it need be, for each metre that it is too near."""
_SLANTED = 1.2
_SQUARE = math.radians(10)
_TURN, _QUARTER_TURN = 1.5, 2.5
"""In metres of lane: for any turn, and for each right angle of it."""
_ANY_ANGLE = 0.5
"""The share of that which counts where lanes need not be square."""
_HAIRPIN, _DOUBLING_BACK = 10.0, 1.15
"""So much more, for a turn of over so many right angles."""
_LINK = 3.2
_LEAST_PRICE = 0.05
_DOOR_GAP = 0.25
"""The least floor between a standing vehicle and a doorway or a dock leveller."""


class Tracks:
    """Vertices lie along the straights, in order. An edge is a step to the next one, or a turn.

    A vehicle's state is twice its vertex, plus 1 if it drives towards rising t. Edge e leads from
    the state `tails[e]` to `heads[e]`, and from `heads[e] ^ 1` to `tails[e] ^ 1`. So no way
    through the states takes a corner that the vehicle cannot.
    """

    def __init__(self, straights: Straights, site: RoadmapInput) -> None:
        self.straights, self.site, space = straights, site, site.space
        ways = turns(straights, space)
        post, passing, post_t = abreast(site.posts, straights, space)
        first, last = straights.low + space.half_length, straights.high - space.half_length
        straight, rank = spread(np.maximum((last - first) // _STEP + 1, 0).astype(np.intp))
        vertex = self._place_vertices(
            straights,
            np.r_[passing, ways.straights.ravel(), straight],
            np.r_[post_t, ways.t.ravel(), first[straight] + rank * _STEP],
        )
        leaving, joining = vertex[len(post) :][: 2 * len(ways)].reshape(2, -1)
        step = np.flatnonzero(np.diff(self.straight) == 0)
        self.steps = len(step)
        """Edges below this index are steps."""
        self.step_from: Indices = np.searchsorted(step, np.arange(len(self.t)))
        self.tails: Indices = np.r_[2 * step + 1, 2 * leaving + (ways.signs[0] > 0)]
        self.heads: Indices = np.r_[2 * step + 3, 2 * joining + (ways.signs[1] > 0)]
        self.ends: Indices = np.stack([self.tails, self.heads]) // 2
        self.angles: Values = np.r_[np.zeros(len(step)), ways.angles]
        self.lengths: Values = np.r_[np.diff(self.t)[step], np.abs(ways.angles) * ways.radii]
        self.department = site.department_at(self.points)
        self.built = site.is_built(self.points, self.directions)
        slant = between_axes(self.directions**2, site.wings.at(self.points) ** 2) / 2
        if site.any_angle:
            at_stops = np.array([each.kind == "stop" for each in site.posts], dtype=bool)[post]
            slant[np.bincount(passing[at_stops], minlength=len(straights))[self.straight] > 1] = 0
        self._on_a_link = (slant > 2 * _SQUARE) & ((last - first)[self.straight] < _LINK)
        self.costs: Values = self.lengths * self._prices(slant)[self.ends].mean(axis=0)
        self.stops = StopPlaces(site, self.points, self.ends, self.lengths > 0)
        self.penalties, self.corner_at_a_stop = self._penalties()
        area, spot, distance = self._station_spots()
        self.spot_target: Indices = np.r_[area, len(site.areas) + post]
        self.spot: Indices = np.r_[spot, vertex[: len(post)]]
        """With `spot_target`: each vertex at which a target is reached."""
        self.spot_distance: Values = np.r_[distance, np.zeros(len(post))]
        self.targets_at: dict[int, list[int]] = {}
        for at, target in zip(self.spot.tolist(), self.spot_target.tolist(), strict=True):
            self.targets_at.setdefault(at, []).append(target)
        self.target_count = len(set(self.spot_target.tolist()))

    def move_ends(self) -> tuple[Indices, Indices]:
        """The states that moves leave and reach: each edge from its tail, then from its head."""
        return np.r_[self.tails, self.heads ^ 1], np.r_[self.heads, self.tails ^ 1]

    def is_cusp(self, vertex: int, edges: list[int]) -> bool:
        """Whether several edges all leave the vertex the same way."""
        ways = {self.tails[e] if self.ends[0, e] == vertex else self.heads[e] ^ 1 for e in edges}
        return len(edges) > 1 and len(ways) == 1 and bool(self.lengths[edges].all())

    def _place_vertices(self, straights: Straights, straight: Indices, t: Values) -> Indices:
        """One for each place, and the vertex of each. Where places coincide, the first counts."""
        order = np.lexsort((t, straight))
        new = np.ones(len(order), dtype=bool)
        new[1:] = (np.diff(straight[order]) != 0) | (np.diff(t[order]) > _SAME_PLACE)
        vertex = np.empty(len(order), dtype=np.intp)
        vertex[order] = np.cumsum(new) - 1
        _, first = np.unique(vertex, return_index=True)
        self.straight: Indices = straight[first]
        self.t: Values = t[first]
        self.points: Points = straights.at(self.straight, self.t)
        self.directions: Points = straights.directions[self.straight]
        return vertex

    def _prices(self, slant: Values) -> Values:
        """What a metre of lane costs at each vertex."""
        site, space = self.site, self.site.space
        probes = self.points + 1j * self.directions * np.array([[0], [-_PROBE], [_PROBE]])
        solid = space.clearance(probes.ravel(), _AISLE).reshape(3, -1)
        painted = Nearest(site.painted[0])(probes.ravel(), _AISLE)[0].reshape(3, -1)
        prices = 1 + _OFF_CENTRE * _off_centre(np.minimum(solid, painted))
        prices += _GRAZING * _off_centre(solid) * np.maximum(space.comfortable - solid[0], 0)
        prices += _OFF_CENTRE_IN_A_DOOR * _off_centre(solid) * site.in_a_door(self.points)
        overhang = np.maximum(space.half_width - painted[0], 0)
        prices += _GRAZING * _off_centre(painted) * overhang
        prices += _SLANTED * np.clip(slant / _SQUARE - 1, 0, 1)
        return np.where(self.built, max(site.built_cost, _LEAST_PRICE), prices)

    def _penalties(self) -> tuple[Values, Flags]:
        """What each edge costs as a turn, and the turns that are spared a junction's cost."""
        quarters = np.abs(self.angles) / (math.pi / 2)
        penalties = (_TURN + _QUARTER_TURN * quarters) * (_ANY_ANGLE if self.site.any_angle else 1)
        penalties[: self.steps] = 0
        penalties += _HAIRPIN * (quarters > _DOUBLING_BACK)
        # A turn on the very spot would let a lane touch the stop without following its heading.
        penalties[self.stops.headed[self.ends].all(axis=0)] = np.inf
        # A slight bend, as between stops in a row, is in nobody's way.
        blocked = self.stops.near[self.ends].any(axis=0) & (np.abs(self.angles) > _SQUARE)
        # The lanes of a network run on past their corners, and so make junctions of them.
        corners = blocked & self.stops.on[self.ends].all(axis=0) & (not self.site.one_way)
        return penalties + JUNCTION_AT_A_STOP * (blocked & ~corners), corners

    def _station_spots(self) -> tuple[Indices, Indices, Values]:
        area, spot, distance = serving(self.site.areas, self.points, self.site.space)
        # Deep inside a department there is no door to look for.
        vertices, index = np.unique(spot, return_inverse=True)
        gaps = self.site.door_distance(self.points[vertices], self.directions[vertices], _DOOR_GAP)
        # A station on a short, slanted link would stand askew for no reason.
        clear = (gaps >= _DOOR_GAP)[index] & ~self._on_a_link[spot]
        return area[clear], spot[clear], distance[clear]


def _off_centre(room: Values) -> Values:
    """From 0 to 1, by the room at a place and at the probes beside it."""
    return np.asarray(np.clip((room[1:].max(axis=0) - room[0]) / _PROBE * 2 - 1, 0, 1))
