"""Lanes held against the truth. All is in metres."""

import itertools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from benchmarks.drawn import Room
from benchmarks.drawn.site import bearing
from benchmarks.route_reach import PLAY, Reach

JOINED = 0.005
"""Lanes that come this close meet, and a wobble this small is no turn."""


@dataclass(frozen=True)
class Score:
    length: float
    pieces: int
    colliding: shapely.Geometry
    """The stretches that have something solid within half the vehicle's width."""
    outdoors: shapely.Geometry
    served: frozenset[Room]
    """Of the reachable rooms."""
    missed: frozenset[Room]
    quarter_turns: float


def score(reach: Reach, lanes: shapely.MultiLineString) -> Score:
    half = reach.width / 2 - PLAY
    hits = lanes.buffer(half) & reach.truth.solid
    served = reach.served(lanes) & reach.reachable
    return Score(
        length=shapely.union_all(lanes).length,
        pieces=len(shapely.get_parts(lanes.buffer(JOINED))) if lanes.length else 0,
        colliding=lanes & hits.buffer(half + PLAY),
        outdoors=lanes - reach.truth.outline,
        served=served,
        missed=reach.reachable - served,
        quarter_turns=quarter_turns(lanes),
    )


def quarter_turns(lanes: shapely.MultiLineString) -> float:
    """All turning, over 90°. At a junction one lane runs through, and the others turn off it."""
    if not lanes.length:
        return 0.0
    ends = shapely.multipoints(shapely.get_coordinates(shapely.boundary(lanes.geoms)))
    noded = shapely.union_all(shapely.snap(lanes, ends, JOINED), grid_size=JOINED / 50)
    degrees, arms = 0.0, defaultdict(list)
    for chain in shapely.get_parts(shapely.line_merge(noded)):
        points = list(chain.simplify(JOINED).coords)
        ways = [bearing(*pair) for pair in itertools.pairwise(points)]
        degrees += sum(_turn(*pair) for pair in itertools.pairwise(ways))
        arms[points[0]].append(ways[0])
        arms[points[-1]].append(ways[-1] + 180)
    for ways in (ways for ways in arms.values() if len(ways) > 1):
        turns = np.array([[_turn(a + 180, b) for a in ways] for b in ways])
        through = list(np.unravel_index(turns.argmin(), turns.shape))
        degrees += turns.min() + np.delete(turns[through].min(axis=0), through).sum()
    return float(degrees / 90)


def _turn(before: float, after: float) -> float:
    return abs((after - before + 180) % 360 - 180)
