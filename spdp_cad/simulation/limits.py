"""Where vehicles hold each other up, and where passing places would help."""

from __future__ import annotations

from collections.abc import Sequence

import networkx as nx
import numpy as np
import shapely

from spdp_cad.model.simulation import Blocking, Limit
from spdp_cad.simulation.bays import Bays, Placed
from spdp_cad.simulation.course import TrafficCourse
from spdp_cad.simulation.fleets import Fleets, Trial
from spdp_cad.simulation.ledger import Ledger
from spdp_cad.simulation.orders import HOUR

NOTABLE = 0.05
"""A fleet that is blocked for less of its time is held back by nothing but its size."""
_BUSY_STATION = 0.6
"""With the change of vehicles, a station that handles loads for this share of the time is full."""
_LEAST_SPACING = 5.0
"""A passing place is at least this many metres of lane from the next bay."""
_STATIONS_PER_PLACE, _LEAST_PLACES = 4, 3


def blocking(course: TrafficCourse, ledgers: Sequence[Ledger]) -> tuple[Blocking, ...]:
    lanes, site = course.lanes, course.site
    awaited = np.mean([HOUR * each.awaited / (each.closes - each.opens) for each in ledgers], 0)
    found = []
    for node, name in dict(zip(course.stations, course.used, strict=True)).items():
        halts, at = course.moves.halts[node], site.drawn(lanes.at[node])
        found.append(Blocking((at, at), (name, name), float(awaited[halts].sum())))
        awaited[halts] = 0
    stretch = np.array([move.stretch for move in course.moves.all])
    seconds = np.bincount(stretch[stretch >= 0], awaited[stretch >= 0])
    names = {node: name for name, node in reversed(lanes.stations.items())}
    for nodes, own in zip(lanes.stretches, seconds.tolist(), strict=False):
        line = shapely.LineString([(lanes.at[n].real, lanes.at[n].imag) for n in nodes])
        points = tuple(site.drawn(complex(*point)) for point in line.simplify(1e-6).coords)
        found.append(Blocking(points, (names.get(nodes[0]), names.get(nodes[-1])), own))
    found.sort(key=lambda each: -each.seconds_per_hour)
    return tuple(each for each in found if each.seconds_per_hour)


def limit(fleets: Fleets, trial: Trial) -> Limit | None:
    site, visits = fleets.site, fleets.orders.visits
    busiest = max(visits, key=visits.__getitem__)
    busy = visits[busiest] * trial.rate / fleets.orders.per_hour * site.handling_time / HOUR
    if trial.vehicles > 1 and busy >= _BUSY_STATION:
        description = f"the station '{busiest}', which handles loads for {busy:.0%} of the time"
        return Limit("station", description, site.drawn(site.posts[busiest].at))
    worst = blocking(trial.course, [trial.ledger])[:1] if trial.blocked > NOTABLE else ()
    for stretch in worst:
        if stretch.at_station:
            return Limit("station", f"the queue {stretch.where}", stretch.points[0])
        middle = shapely.LineString(stretch.points).interpolate(0.5, normalized=True)
        return Limit("stretch", f"the stretch {stretch.where}", (middle.x, middle.y))
    return None


def passing_places(fleets: Fleets, trial: Trial) -> list[Placed]:
    """On two-way lanes, where most vehicles are farthest from a bay in which to give way."""
    lanes, course = fleets.lanes, trial.course
    traffic = np.zeros(len(course.lanes.at))
    for move, passes in zip(course.moves.all, trial.ledger.passes, strict=True):
        traffic[list(move.nodes[1:])] += passes
    pieces = lanes.graph.edges
    two_way = {node for piece in pieces if pieces[piece]["only_from"] is None for node in piece}
    bays = Bays(fleets.siting.room, course.bays)
    bays.keep_clear(fleets.site, lanes, course.refuges.intersection(lanes.graph))
    for _ in range(max(_LEAST_PLACES, len(course.stations) // _STATIONS_PER_PLACE)):
        feet = {bay.spur.foot for bay in bays.placed}
        away = nx.multi_source_dijkstra_path_length(lanes.graph, feet, weight="length")
        nodes = [n for n in away if n in two_way and away[n] >= _LEAST_SPACING and traffic[n]]
        nodes.sort(key=lambda node: -traffic[node] * away[node])
        if not bays.take((spur for n in nodes for spur in fleets.siting.room.at(n)), "passing"):
            break
    return bays.placed[len(course.bays) :]
