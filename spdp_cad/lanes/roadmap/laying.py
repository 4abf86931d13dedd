"""The straights of a site, in the order of their claims."""

from __future__ import annotations

import math

import numpy as np

from spdp_cad.lanes.roadmap.beelines import beelines
from spdp_cad.lanes.roadmap.links import links
from spdp_cad.lanes.roadmap.passages import approaches, doorways, frontages, gaps
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.straights import Straights, taken, taking
from spdp_cad.lanes.roadmap.targets import EXACTLY

_ROOM_TO_STOP = 0.35
_ANY_ANGLE = math.radians(80)


def lay_straights(site: RoadmapInput) -> Straights:
    space, wings = site.space, site.wings
    square, any_way = gaps(space, wings, *site.painted)
    doors = doorways(space, wings, *site.jambs)
    straights = taking(site.wanted, Straights(), space, EXACTLY)
    straights = taking(square + doors, straights, space)
    if site.areas:
        openings = np.concatenate([area.openings for area in site.areas])
        outward = np.concatenate([area.outward for area in site.areas])
        passing = frontages(space, wings, openings, outward, site.areas[0].reach)
        straights = taking(passing, straights, space)
    stops = site.wanted[site.wanted.slack < EXACTLY]
    before = site.off_junction + space.vehicle.turn_radius + _ROOM_TO_STOP
    straights = taking(approaches(wings, stops.middles, stops.directions, before), straights, space)
    # What is left can be passed only at a slant.
    straights = taking(any_way[~taken(any_way, straights, _ANY_ANGLE)], straights, space)
    straights += links(straights, space)
    if site.any_angle:
        direct = beelines(site.stops, space)
        straights += direct[~straights.hold(direct)]
    return straights
