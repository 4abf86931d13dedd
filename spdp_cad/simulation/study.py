"""A plan's whole simulation: the fleet, its runs, what limits it, and what would help."""

from __future__ import annotations

import dataclasses
from typing import Literal

from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import VerificationError
from spdp_cad.model import Plan
from spdp_cad.model.simulation import PLAYBACK, Passing, Simulation, Trace
from spdp_cad.simulation import limits
from spdp_cad.simulation.check import Rules, trace_faults
from spdp_cad.simulation.course import TrafficCourse
from spdp_cad.simulation.estimates import surely_above
from spdp_cad.simulation.fleets import Fleets, Trial
from spdp_cad.simulation.from_plan import free_floor, site_of
from spdp_cad.simulation.motion import trace_of
from spdp_cad.simulation.orders import HOUR
from spdp_cad.simulation.remarks import remarks
from spdp_cad.simulation.runs import Runs
from spdp_cad.stages import Context, Progress

Depth = Literal["figures", "advice", "advice and trace"]


def simulated(plan: Plan, context: Context, depth: Depth = "advice") -> Plan:
    """With advice, passing places are tried too. With the trace, all of the first run is kept."""
    settings, site = context.settings, site_of(plan, context)
    fleets = Fleets(site, context)
    trial = _choose_fleet(fleets, settings.vehicles)
    if depth != "figures":
        fleets.fill_in_below(trial.vehicles)
    end = settings.hours * HOUR
    traced = end if depth == "advice and trace" else min(end, PLAYBACK)
    runs = Runs(trial, fleets.orders, context, traced)
    first, course = runs.first, trial.course
    best = fleets.best() if settings.vehicles is None else None
    context.progress(Progress("Checking the trace"))
    trace = trace_of(first, traced)
    verify_trace(trace, course, free_floor(plan))
    wait_mean, wait_p95 = runs.waits
    simulation = Simulation(
        vehicles=trial.vehicles,
        by_zone=trial.by_zone,
        vehicle=site.vehicle,
        speed=site.speed,
        hours=settings.hours,
        replications=settings.replications,
        demand_per_hour=fleets.orders.per_hour,
        meets_demand=fleets.meets_demand(trial),
        capacity=trial.capacity.loads_per_hour,
        deliveries_per_hour=runs.deliveries_per_hour,
        wait_mean=wait_mean,
        wait_p95=wait_p95,
        shares=runs.shares,
        ordered=first.ordered,
        delivered=first.delivered,
        under_way=first.under_way,
        waiting=first.waiting,
        blocking=limits.blocking(course, runs.ledgers),
        limit=limits.limit(fleets, best or trial),
        fleets=tuple(each.capacity for _, each in sorted(fleets.tried.items())),
        most=best.capacity if best else None,
        bays=tuple(bay.drawn(site) for bay in course.bays),
        stations_on_lane=tuple(
            name
            for name, node in zip(course.used, course.stations, strict=True)
            if node not in course.refuges
        ),
        passing=None if depth == "figures" else _passing(fleets, trial),
        trace=trace,
    )
    findings = (*plan.findings, *remarks(simulation, settings, fleets.largest))
    return dataclasses.replace(plan, simulation=simulation, findings=findings)


def verify_trace(trace: Trace, course: TrafficCourse, free: BaseGeometry | None) -> None:
    site = course.site
    sides = {(p.zone, p.transfer_to): n for n, p in site.posts.items() if p.transfer_to is not None}
    served_at = (site.drawn(course.lanes.at[node]) for node in course.stations)
    rules = Rules(
        length=site.vehicle.length * site.metre,
        width=site.vehicle.width * site.metre,
        speed=site.speed * site.metre,
        handling_time=site.handling_time,
        free=free,
        stations=dict(zip(course.used, served_at, strict=True)),
        transfers={name: sides[other, own] for (own, other), name in sides.items()},
        flows=site.flows,
    )
    for fault in trace_faults(trace, rules):
        raise VerificationError(
            "trace-invalid",
            f"The simulation failed its own check, so it gives no figures: {fault}. This is a "
            "fault in spdp-cad. Please report it with the drawing and the options.",
        )


def _choose_fleet(fleets: Fleets, vehicles: int | None) -> Trial:
    if vehicles is not None:
        return fleets.of_size(vehicles)
    return fleets.search()


def _passing(fleets: Fleets, trial: Trial) -> Passing | None:
    """Only places that gain more than chance could are proposed."""
    places = limits.passing_places(fleets, trial) if trial.blocked > limits.NOTABLE else []
    if not places:
        return None
    better = fleets.trial(trial.by_zone, [*trial.course.bays, *places])
    if not surely_above(better.capacity.loads_per_hour, trial.capacity.loads_per_hour):
        return None
    bays = tuple(place.drawn(fleets.site) for place in places)
    return Passing(bays, better.capacity.loads_per_hour)
