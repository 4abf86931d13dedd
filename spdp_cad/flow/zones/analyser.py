"""Trying groupings, and keeping the one with even work on short lines."""

from __future__ import annotations

import dataclasses
import math
import random
from collections.abc import Iterator, Sequence

import numpy as np

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.served import plan_flows, station_hosts
from spdp_cad.flow.track import Indices
from spdp_cad.flow.transfer import Border, transfers
from spdp_cad.flow.zones.grouping import Grouper
from spdp_cad.flow.zones.lines import LineLayer, cut_path, meets
from spdp_cad.flow.zones.workload import NO_ZONE, Workload, strain
from spdp_cad.model import Plan, Problem, Route
from spdp_cad.stages import AnalysisContext, Progress
from spdp_cad.text import number, place

_MOST_PROPOSALS = 150
# So many groupings are compared, and fewer where they hold more departments than this in all.
_MOST_ZONINGS, _MOST_DEPARTMENTS = 24, 1000
_LEFT_FOR_STATIONS = 0.05


@dataclasses.dataclass(frozen=True)
class _Zoning:
    routes: tuple[Route, ...]
    zone_of: Indices
    workloads: tuple[float, ...]
    gaps: dict[Border, float]

    @property
    def badness(self) -> tuple[int, float]:
        """Serve the most. Then a percent of strain is worth two of lanes and conveyors."""
        size = sum(route.cost for route in self.routes) + sum(self.gaps.values())
        size += sum(route.length for route in self.routes) / 100
        return int((self.zone_of == NO_ZONE).sum()), strain(np.array(self.workloads)) * size**0.5


class ZoneAnalyser:
    """Divides the departments into --zones groups, each with a line of its own."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        problem, settings = plan.problem, context.settings
        assert problem is not None
        reachable = [d.name for d in problem.demands if d.department and (d.edges or d.nodes)]
        if not problem.partial and not all(d.edges or d.nodes for d in problem.demands):
            return dataclasses.replace(plan, status="infeasible", routes=(), lower_bound=None)
        if settings.zones > len(reachable):
            raise InputError(
                "bad-option",
                f"--zones cannot be {settings.zones}: every zone needs a department, and "
                f"{len(reachable)} can be served. Ask for fewer zones.",
            )
        reserve = _LEFT_FOR_STATIONS * settings.time_limit
        context = dataclasses.replace(context, deadline=context.deadline - reserve)
        flows, hosts = plan_flows(plan, context), station_hosts(plan, reachable)
        workload = Workload(problem, settings.zones, flows, hosts)
        layer = LineLayer(problem, workload, context)
        found = _zonings(plan, problem, workload, layer, context)
        best = min(found, key=lambda zoning: zoning.badness, default=None)
        if best is None:
            _report_failure(context)
            return dataclasses.replace(plan, status="stopped", routes=(), lower_bound=None)
        shorter = _zoning(
            problem, workload, layer.shortened(best.routes, best.zone_of), best.zone_of
        )
        if shorter is not None and shorter.badness < best.badness:
            best = shorter
        _report(best, flows is not None, context)
        return dataclasses.replace(
            plan, status="feasible", routes=best.routes, lower_bound=None, workloads=best.workloads
        )


def _zonings(
    plan: Plan, problem: Problem, workload: Workload, layer: LineLayer, context: AnalysisContext
) -> Iterator[_Zoning]:
    pieces = cut_path(plan.routes[0], workload) if plan.routes and problem.shape == "path" else None
    if pieces is not None and (zoning := _zoning(problem, workload, *pieces)):
        yield zoning
    grouper, rng, tried = Grouper(problem, workload), random.Random(0), set()
    wanted = min(_MOST_ZONINGS, math.ceil(_MOST_DEPARTMENTS / len(workload.demands)))
    for _ in range(_MOST_PROPOSALS if wanted == _MOST_ZONINGS else 6 * wanted):
        if not wanted or not context.seconds_left:
            return
        context.progress(Progress("Grouping the departments into zones"))
        zone_of = grouper.propose(rng)
        if zone_of.tobytes() not in tried:
            tried.add(zone_of.tobytes())
            lines = layer.lay(zone_of)
            if lines is not None and (zoning := _zoning(problem, workload, lines, zone_of)):
                wanted -= 1
                yield zoning


def _zoning(
    problem: Problem, workload: Workload, lines: Sequence[Route], proposed: Indices
) -> _Zoning | None:
    """Each department with one of the lines that pass it. None if the lines will not do."""
    needed = (each for each in problem.demands if not (each.department and problem.partial))
    if not all(any(meets(line, each) for line in lines) for each in needed):
        return None
    passing = [
        [zone for zone, line in enumerate(lines) if meets(line, each)] for each in workload.demands
    ]
    zone_of = np.array(
        [
            zone if zone in zones else next(iter(zones), NO_ZONE)
            for zone, zones in zip(proposed.tolist(), passing, strict=True)
        ]
    )
    if not set(zone_of.tolist()).issuperset(range(len(lines))):
        return None
    choices = [(each, zone) for each, own in enumerate(passing) if len(own) > 1 for zone in own]
    zone_of = workload.balanced(zone_of, lambda _: choices, lambda *_: True)
    routes = []
    for zone, line in enumerate(lines):
        demands = tuple(workload.demands[each] for each in np.flatnonzero(zone_of == zone))
        own = dataclasses.replace(problem, demands=demands, partial=False)
        routes.append(Route(own, line.solution))
    gaps = {border: link.gap for border, link in transfers(routes).items()}
    return _Zoning(tuple(routes), zone_of, tuple(workload.of(zone_of, gaps).tolist()), gaps)


def _report(zoning: _Zoning, with_flows: bool, context: AnalysisContext) -> None:
    work = ", ".join(map(number, zoning.workloads))
    shares = f"carry {work} loads an hour" if with_flows else f"hold {work} departments"
    message = (
        f"The {len(zoning.routes)} zones {shares}. The grouping is heuristic: each line is "
        "verified, but shorter or more even zones may exist."
    )
    context.report(Finding("zones-heuristic", message, "info"))
    apart = [link for (a, b), link in transfers(zoning.routes).items() if a < b and link.gap]
    if apart:
        widest = max(apart, key=lambda link: link.gap)
        at = zoning.routes[0].problem.nodes[widest.node]
        message = (
            f"At {len(apart)} transfer station(s) the zones' lines do not meet, so a conveyor or "
            f"a shared buffer must bridge the gap. The widest is {number(widest.gap)} drawing "
            f"units, at {place(at)}. Gaps count in neither length nor travel."
        )
        context.report(Finding("transfer-gap", message, "info", at))


def _report_failure(context: AnalysisContext) -> None:
    settings = context.settings
    more_time = "" if context.seconds_left else "a higher --time-limit, "
    message = (
        f"No {settings.zones} {settings.shape}s were found that share no lane and serve every "
        "department. The grouping is heuristic, so this does not prove that there are none. "
        f"Try {more_time}another number of --zones, another --shape, or --partial."
    )
    context.report(Finding("zones-not-found", message, "error"))
