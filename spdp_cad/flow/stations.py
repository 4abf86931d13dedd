"""One station for every served department, where loaded travel is least."""

from __future__ import annotations

import dataclasses
import time
from collections import defaultdict
from collections.abc import Callable, Mapping

from spdp_cad.errors import Finding
from spdp_cad.flow.frontage import Roadside, roadside
from spdp_cad.flow.idle import lane_without_station, stations_together
from spdp_cad.flow.served import carried_flows, station_hosts
from spdp_cad.flow.siting import best_sites
from spdp_cad.flow.track import Track
from spdp_cad.flow.traffic import stretches
from spdp_cad.flow.transfer import legs, transfer_names, transfers
from spdp_cad.flow.trips import Trips
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.lanes.rules.site import read_site
from spdp_cad.model import Flows, Plan, Station, Stretch
from spdp_cad.stages import Context

# Placing stations is quick, so it may overrun by this share of the time limit if it must.
_GRACE = 0.05


@dataclasses.dataclass(frozen=True)
class _Placement:
    """One zone's stations, by name, at nodes of its roadside."""

    nodes: Mapping[str, int]
    travel: float = 0.0
    mid_frontage_travel: float = 0.0
    traffic: tuple[Stretch, ...] = ()
    proven: bool = True


class StationAnalyser:
    """Places the stations, and counts the trips on each stretch between them."""

    def analyse(self, plan: Plan, context: Context, /) -> Plan:
        if not plan.routes:
            return plan
        seconds_left = _clock(context)
        sight = sight_of(plan)
        sides = [roadside(route, sight) for route in plan.routes]
        is_network = plan.settings.shape == "network"
        is_joint = plan.settings.travel_weight and not is_network
        if sight and is_joint and sides != [*map(roadside, plan.routes)]:
            # The joint design's proof lets stations stand behind walls too.
            plan = dataclasses.replace(plan, status="feasible")
        zone_of = {name: zone for zone, side in enumerate(sides) for name in side.sites}
        hosts = station_hosts(plan, zone_of)
        zone_of = {name: zone_of[host] for name, host in hosts.items()}
        flows = carried_flows(plan, hosts, context)
        if is_network and hosts:
            return _on_a_network(plan, sides[0], hosts, flows, sight, context)
        trips: list[Flows] = [flows or {}]
        transfer_to = {}
        if len(sides) > 1:
            links = transfers(plan.routes)
            names = transfer_names(links, {*hosts, *(each.name for each in plan.departments)})
            trips = legs(flows or {}, zone_of, links, names)
            for (zone, neighbour), name in names.items():
                sites = {**sides[zone].sites, name: (links[zone, neighbour].node,)}
                sides[zone] = dataclasses.replace(sides[zone], sites=sites)
                hosts[name], transfer_to[name] = name, neighbour

        stations, placements = [], []
        headings = {stop.name: stop.heading for stop in plan.stops if stop.heading is not None}
        for zone, side in enumerate(sides):
            own = {name: host for name, host in hosts.items() if host in side.sites}
            if flows is None or not own:
                placement = _Placement({name: side.sites[host][0] for name, host in own.items()})
            else:
                placement = _place(side, own, trips[zone], zone, seconds_left)
            placements.append(placement)
            pickups, deliveries = _loads(trips[zone])
            for name, node in placement.nodes.items():
                loads = pickups[name], deliveries[name]
                stations.append(
                    Station(
                        name,
                        side.nodes[node],
                        zone,
                        transfer_to.get(name),
                        *loads,
                        headings.get(name, plan.routes[zone].problem.headings.get(node)),
                    )
                )
        plan = dataclasses.replace(plan, stations=tuple(stations))
        if flows is None:
            return plan
        plan = _with_travel(plan, placements, context)
        # On the floor, lane beyond the stations was asked for, as a rack aisle is.
        idle = () if plan.settings.on_floor else lane_without_station(plan)
        for finding in (*stations_together(plan, flows), *idle):
            context.report(finding)
        return plan


def _on_a_network(
    plan: Plan,
    side: Roadside,
    hosts: Mapping[str, str],
    flows: Flows | None,
    sight: Sight | None,
    context: Context,
) -> Plan:
    """Vehicles keep to the lanes' directions, and stand the way that their lane runs."""
    from spdp_cad.flow.network.traffic import along_the_lane, network_traffic

    route = plan.routes[0]
    if flows is None:
        positions = {name: side.nodes[side.sites[host][0]] for name, host in hosts.items()}
    else:
        grace = time.monotonic() + _GRACE * context.settings.time_limit
        patient = dataclasses.replace(context, deadline=max(context.deadline, grace))
        positions, travel, traffic = network_traffic(
            route, flows, hosts, sight, patient, plan.stops
        )
        plan = dataclasses.replace(plan, travel=travel, traffic=traffic)
    axes = {route.problem.nodes[node]: axis for node, axis in route.problem.headings.items()}
    headings = {name: along_the_lane(route, at, axes.get(at)) for name, at in positions.items()}
    headings |= {stop.name: stop.heading for stop in plan.stops if stop.heading is not None}
    pickups, deliveries = _loads(flows or {})
    stations = tuple(
        Station(name, at, 0, None, pickups[name], deliveries[name], headings[name])
        for name, at in positions.items()
    )
    plan = dataclasses.replace(plan, stations=stations)
    for finding in stations_together(plan, flows or {}):
        context.report(finding)
    return plan


def sight_of(plan: Plan) -> Sight | None:
    """Walls stand only for a vehicle of some width, and lanes on the floor have their own stops."""
    layout, settings = plan.layout, plan.settings
    if layout and layout.walls and settings.vehicle_width and settings.lanes == "boundaries":
        return Sight(read_site(layout, plan.drawing, settings))
    return None


def _place(
    side: Roadside,
    hosts: Mapping[str, str],
    flows: Flows,
    zone: int,
    seconds_left: Callable[[], float],
) -> _Placement:
    rank = {name: index for index, name in enumerate(side.sites)}
    number = {name: rank[host] for name, host in hosts.items()}
    trips = Trips(flows, number, len(rank))
    middles = [own[0] for own in side.sites.values()]
    track = Track(side.edges, middles[0])
    sites = [track.spots(own) for own in side.sites.values()]
    spots, proven = best_sites(track, sites, trips, seconds_left)
    node_at = list(track.spot)
    nodes = {name: node_at[spots[index]] for name, index in number.items()}
    from_station = Track(side.edges, node_at[spots[0]])
    spot = {name: from_station.spot[node] for name, node in nodes.items()}
    return _Placement(
        nodes,
        trips.travel(track, spots),
        trips.travel(track, track.spots(middles)),
        tuple(stretches(from_station, spot, flows, zone)),
        proven,
    )


def _with_travel(plan: Plan, placements: list[_Placement], context: Context) -> Plan:
    if not all(placement.proven for placement in placements):
        message = (
            "The search ended before the stations were proven to give the least travel. "
            "Raise --time-limit, or let the run finish."
        )
        context.report(Finding("stations-not-proven", message))
        if plan.settings.travel_weight:
            plan = dataclasses.replace(plan, status="feasible")
    return dataclasses.replace(
        plan,
        travel=sum(placement.travel for placement in placements),
        mid_frontage_travel=sum(placement.mid_frontage_travel for placement in placements),
        traffic=tuple(stretch for placement in placements for stretch in placement.traffic),
    )


def _loads(flows: Flows) -> tuple[dict[str, float], dict[str, float]]:
    pickups: dict[str, float] = defaultdict(float)
    deliveries: dict[str, float] = defaultdict(float)
    for (origin, destination), rate in flows.items():
        pickups[origin] += rate
        deliveries[destination] += rate
    return pickups, deliveries


def _clock(context: Context) -> Callable[[], float]:
    overrun = time.monotonic() + _GRACE * context.settings.time_limit
    return lambda: max(context.seconds_left, overrun - time.monotonic())
