"""Everything that a run found out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from spdp_cad.errors import Finding
from spdp_cad.model.drawing import Drawing, Polyline
from spdp_cad.model.floor import Floor
from spdp_cad.model.lane import Lane
from spdp_cad.model.layout import Department, Layout
from spdp_cad.model.problem import Problem, Status
from spdp_cad.model.route import Route
from spdp_cad.model.simulation import Simulation
from spdp_cad.model.transport import Fleet, Flows, Station, Stop, Stretch
from spdp_cad.model.vehicle import Vehicle
from spdp_cad.settings import Settings


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan:
    """What analysers add to and writers write. Stages that did not run leave None or nothing."""

    settings: Settings
    status: Status | None = None
    """None before solving, as from `inspect`."""
    drawing: Drawing | None = None
    floor: Floor | None = None
    layout: Layout | None = None
    vehicle: Vehicle | None = None
    """None unless the lanes are laid on the floor."""
    stops: tuple[Stop, ...] = ()
    problem: Problem | None = None
    routes: tuple[Route, ...] = ()
    lower_bound: float | None = None
    """A bound on `objective`, which `status` and `gap` speak of too. None with zones."""
    solver: str | None = None
    statistics: Mapping[str, int | float | str] = field(default_factory=dict)
    flows: Flows | None = None
    """The flow table, under the departments' own names."""
    stations: tuple[Station, ...] = ()
    travel: float | None = None
    """Loaded trips an hour times distance, in drawing units. None without flows."""
    mid_frontage_travel: float | None = None
    """What `travel` would be with every station in the middle of its longest frontage."""
    traffic: tuple[Stretch, ...] = ()
    fleet: Fleet | None = None
    workloads: tuple[float, ...] = ()
    """For each zone, the loads an hour that it carries, or without flows its departments."""
    lane: Lane | None = None
    simulation: Simulation | None = None
    extras: Mapping[str, Any] = field(default_factory=dict)
    """JSON values from other people's analysers, each under its plugin's name."""
    findings: tuple[Finding, ...] = ()
    seconds: Mapping[str, float] = field(default_factory=dict)

    @property
    def departments(self) -> tuple[Department, ...]:
        return self.layout.departments if self.layout else ()

    @property
    def units(self) -> str | None:
        return self.layout.units if self.layout else None

    @property
    def path(self) -> tuple[Polyline, ...]:
        return tuple(polyline for route in self.routes for polyline in route.polylines)

    @property
    def arcs(self) -> tuple[Polyline, ...]:
        """The lanes in their direction of travel. One that is two-way is here in both."""
        return tuple(arc for route in self.routes for arc in route.arcs)

    @property
    def length(self) -> float | None:
        return math.fsum(route.length for route in self.routes) if self.routes else None

    @property
    def cost(self) -> float | None:
        return math.fsum(route.cost for route in self.routes) if self.routes else None

    @property
    def objective(self) -> float | None:
        """What was minimised: `cost`, plus --travel-weight times `travel`.

        A network without that weight is for `travel` alone. --count-empty adds to its travel.
        """
        if self.cost is None:
            return None
        travel = self.travel or 0.0
        if self.settings.count_empty and self.settings.shape == "network":
            travel += self.empty_travel
        if self.bound_for == "travel":
            return travel
        return self.cost + self.settings.travel_weight * travel

    @property
    def empty_travel(self) -> float:
        """Empty trips an hour times distance, at the least that any dispatching could reach."""
        return math.fsum(stretch.empty_trips * stretch.length for stretch in self.traffic)

    @property
    def bound_for(self) -> Literal["length", "cost", "objective", "travel"]:
        """The plainest name for what was minimised."""
        if self.settings.travel_weight:
            return "objective"
        if self.settings.shape == "network" and self.flows is not None:
            return "travel"
        edges = self.problem.edges if self.problem else ()
        return "cost" if any(edge.cost != edge.length for edge in edges) else "length"

    @property
    def gap(self) -> float | None:
        """The share of `objective` that a better path might still save."""
        if self.objective is None or self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.objective) if self.objective else 0.0

    @property
    def busiest(self) -> Stretch | None:
        """The stretch with the most trips, loaded and empty. None where nothing moves."""
        used = [stretch for stretch in self.traffic if stretch.trips]
        return max(used, key=lambda stretch: stretch.trips, default=None)

    @property
    def unserved(self) -> tuple[str, ...]:
        """The departments that a --partial path leaves out."""
        if self.problem is None or not self.routes:
            return ()
        served = {name for route in self.routes for name in route.served}
        needed = (demand.name for demand in self.problem.demands if demand.department)
        return tuple(name for name in needed if name not in served)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} status={self.status} length={self.length} "
            f"departments={len(self.departments)}>"
        )
