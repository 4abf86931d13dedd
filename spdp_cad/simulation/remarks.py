"""What the user should know of a simulation's figures."""

from __future__ import annotations

from collections.abc import Iterator

from spdp_cad.errors import Finding
from spdp_cad.model.simulation import Simulation
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.text import listing

_NEARLY_FULL = 0.9
"""Beyond this share of a fleet's capacity, waiting times climb steeply."""
_HELD_UP = 0.2
"""From this share of the time blocked, the lanes are to blame."""
_FEW_LOADS = 30


def remarks(result: Simulation, settings: Settings, largest: int) -> Iterator[Finding]:
    """`largest` is the largest fleet that finds parking."""
    if not result.meets_demand:
        yield _shortfall(result, settings.vehicles is None, largest)
    elif (share := result.demand_per_hour / result.capacity.mean) > _NEARLY_FULL:
        message = (
            f"The demand takes {share:.0%} of what this fleet can carry, so a busy hour leaves a "
            f"long queue. Try --vehicles {result.vehicles + 1}."
        )
        yield Finding("fleet-nearly-full", message, "info")
    if result.stations_on_lane:
        message = (
            f"A vehicle at {listing(result.stations_on_lane)} blocks the lane while it handles a "
            "load: there is no room for a bay, or the stop's heading fixes how it stands."
        )
        yield Finding("station-on-lane", message, "info", departments=result.stations_on_lane)
    if result.demand_per_hour * result.hours < _FEW_LOADS:
        message = (
            f"A run has about {result.demand_per_hour * result.hours:.0f} orders, too few for "
            "steady waiting times. Raise --hours."
        )
        yield Finding("run-too-short", message)
    if settings.utilisation != OPTIONS["utilisation"].default:
        message = "--utilisation does not bear on a simulation. For charging, give --battery."
        yield Finding("option-unused", message)
    if settings.speed is None:
        message = f"Vehicles are taken to drive {result.speed:g} m/s. Give theirs with --speed."
        yield Finding("speed-assumed", message, "info")


def _shortfall(result: Simulation, searched: bool, largest: int) -> Finding:
    carried, demand = result.capacity.mean, result.demand_per_hour
    subject = "No fleet meets the demand: the best, of" if searched else "A fleet of"
    message = f"{subject} {result.vehicles}{',' if searched else ''} carries {carried:.1f} loads "
    if carried < demand:
        message += f"an hour, and {demand:.1f} are ordered. Waiting times grow with --hours."
    else:
        message += f"an hour, which is not surely more than the {demand:.1f} that are ordered."
    # A given fleet that is seldom blocked is merely too small.
    limit = result.limit if searched or result.shares["blocked"].mean >= _HELD_UP else None
    if limit:
        message += f" The limit is {limit.description}."
    if not searched:
        message += " Leave out --vehicles to search for a fleet."
    elif result.fleets[-1].vehicles == largest:
        message += f" There is no parking for a fleet of more than {largest}."
    else:
        message += " More vehicles would mostly stand blocked, so try another --shape, or --zones."
    return Finding("demand-not-met", message, location=limit.position if limit else None)
