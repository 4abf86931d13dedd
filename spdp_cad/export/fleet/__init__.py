"""What the fleet formats hold: lanes, bays, speed limits and groups for one vehicle."""

from __future__ import annotations

from spdp_cad.errors import Finding
from spdp_cad.export.fleet.bays import with_bays
from spdp_cad.export.fleet.groups import with_groups
from spdp_cad.export.fleet.lanes import network_of
from spdp_cad.export.fleet.speeds import with_speeds
from spdp_cad.export.fleet.uses import with_uses
from spdp_cad.export.network import FleetGraph
from spdp_cad.model import Plan, Point
from spdp_cad.text import listing, place


def fleet_network(plan: Plan, origin: Point) -> FleetGraph:
    """A path on the departments' boundaries is a sketch, with no vehicle to work these out for."""
    network = network_of(plan, origin)
    if plan.vehicle:
        network = with_uses(network)
    network = with_bays(network, plan)
    if plan.vehicle and network.links:
        network = with_groups(with_speeds(network, plan), plan.vehicle)
    return network


def parking_remarks(plan: Plan) -> list[Finding]:
    """Fleet software leaves a vehicle there for as long as it likes."""
    if not plan.vehicle:
        return []
    network = with_bays(with_uses(network_of(plan, (0.0, 0.0))), plan)
    lanes = network.degrees()
    blocking = [s.station for s in network.stops if s.use != "loads" and lanes[s.node] > 1]
    if not blocking:
        return []
    names, at = tuple(each.name for each in blocking), blocking[0].position
    message = (
        f"A vehicle that parks or charges at {listing(names)} shuts a lane that leads on, as at "
        f"{place(at)}. Move such stops off the aisles with --stops, so that each ends a lane."
    )
    return [Finding("parking-on-lane", message, location=at, departments=names)]
