"""The plugin behind --lanes floor."""

from __future__ import annotations

import dataclasses

from spdp_cad.errors import InputError
from spdp_cad.lanes.roadmap.plane import MetreFrame
from spdp_cad.lanes.roadmap.roadmap import Roadmap, build_roadmap
from spdp_cad.lanes.service.demands import end_nodes, roadmap_problem
from spdp_cad.lanes.service.needs import names_to_serve
from spdp_cad.lanes.service.reasons import fits_nowhere, not_reached
from spdp_cad.lanes.service.site import SiteReader
from spdp_cad.model import Demand, Plan, Problem
from spdp_cad.model.occupancy import is_map
from spdp_cad.stages import Context
from spdp_cad.units import metres_per_unit


class FloorLanes:
    """Lanes on the free floor, which the vehicle can drive."""

    def pose(self, plan: Plan, context: Context, /) -> Problem:
        assert plan.floor is not None
        settings, building = context.settings, plan.floor.building
        origin = (0.0, 0.0) if building.is_empty else building.bounds[:2]
        frame = MetreFrame(origin, metres_per_unit(plan.units, needed_for="A lane on the floor"))
        reader = SiteReader(plan, settings, frame)
        names = names_to_serve(plan, context)
        site = reader.site(names)
        if not (site.targets or plan.departments or plan.stops):
            if is_map(plan.drawing):
                raise InputError(
                    "nothing-to-serve",
                    "The map has no aisle that the vehicle fits. Give places to stop at with "
                    "--stops, or choose a smaller --vehicle.",
                )
            raise InputError(
                "no-departments",
                "Nothing to serve: no departments found. Give places to stop at with --stops or "
                "--stop-layer, racks with --face-layer, or the departments' layer with --layer.",
            )
        if not site.targets:
            raise InputError(
                "nothing-to-serve",
                "Every department is skipped, or needs no vehicle. Skip fewer, or give places to "
                "stop at with --stops or --stop-layer.",
            )
        roadmap = build_roadmap(site)
        if not roadmap.reached_at:
            raise fits_nowhere(site, frame)
        for finding in not_reached(plan, site, roadmap, frame):
            context.report(finding)
        problem = roadmap_problem(roadmap, site, names, frame)
        start, end = (
            _end(flag, site.ends[flag], problem, roadmap) if flag in site.ends else None
            for flag in ("--start", "--end")
        )
        if settings.shape == "loop" and settings.partial and problem.headings:
            # Or else any ring would do, though it passed no station.
            some = Demand("a station", nodes=frozenset(problem.headings), department=False)
            problem = dataclasses.replace(problem, demands=(*problem.demands, some))
        everyone = (*(each.name for each in plan.departments), *(s.name for s in plan.stops))
        return dataclasses.replace(
            problem,
            shape=settings.shape,
            start=start,
            end=end,
            partial=settings.partial,
            two_way=True,
            steered=bool(site.space.vehicle.turn_radius),
            skipped=tuple(name for name in dict.fromkeys(everyone) if name not in names),
        )


def _end(flag: str, name: str, problem: Problem, roadmap: Roadmap) -> frozenset[int]:
    if name == flag:
        return end_nodes(flag, roadmap)
    for demand in problem.demands:
        if demand.name == name:
            return demand.nodes
    raise InputError("contradictory-rules", f"{flag} and --skip both name '{name}'. Drop one.")
