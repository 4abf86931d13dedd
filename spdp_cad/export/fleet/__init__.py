"""What the fleet formats hold: lanes, bays, speed limits and groups for one vehicle."""

from __future__ import annotations

from spdp_cad.export.fleet.bays import with_bays
from spdp_cad.export.fleet.groups import with_groups
from spdp_cad.export.fleet.lanes import network_of
from spdp_cad.export.fleet.speeds import with_speeds
from spdp_cad.export.fleet.uses import with_uses
from spdp_cad.export.network import FleetGraph
from spdp_cad.model import Plan, Point


def fleet_network(plan: Plan, origin: Point) -> FleetGraph:
    """A path on the departments' boundaries is a sketch, with no vehicle to work these out for."""
    network = network_of(plan, origin)
    if plan.vehicle:
        network = with_uses(network)
    network = with_bays(network, plan)
    if plan.vehicle and network.links:
        network = with_groups(with_speeds(network, plan), plan.vehicle)
    return network
