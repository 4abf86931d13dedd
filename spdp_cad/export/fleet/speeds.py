"""Speed limits for bends and for tight stretches."""

from __future__ import annotations

import math
from dataclasses import replace

import shapely

from spdp_cad.export.network import FleetGraph, Link
from spdp_cad.lanes.check.course import xy
from spdp_cad.model import Plan
from spdp_cad.model.vehicle import SIDEWAYS

_CREEPING = 0.3
"""In metres a second, where a person has too little room beside the vehicle."""
_ON_THE_STRETCH = 0.02
"""In metres. A narrow stretch is drawn more coarsely than its lane."""
_SHORTEST = 0.1
"""A limit that starts this near to a node, in metres, starts there."""


def with_speeds(network: FleetGraph, plan: Plan) -> FleetGraph:
    narrows = (
        [[*map(network.local, each.points)] for each in plan.lane.narrows] if plan.lane else []
    )
    ends = ((line[end], None) for line in narrows for end in (0, -1))
    network, _ = network.cut(network.nearest(ends), _SHORTEST)
    tight = shapely.STRtree([shapely.LineString(line) for line in narrows])

    def limited(link: Link) -> Link:
        piece = network.piece(link)
        limit = math.sqrt(SIDEWAYS * piece.radius)
        if len(tight.query(shapely.Point(xy(piece.point(0.5))), "dwithin", _ON_THE_STRETCH)):
            limit = min(limit, _CREEPING)
        if limit >= (plan.settings.speed or math.inf):
            return link
        return replace(link, limit=max(0.01, round(limit, 2)))

    return replace(network, links=tuple(map(limited, network.links)))
