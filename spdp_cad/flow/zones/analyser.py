"""Trying groupings, and keeping the one with even work on short lines."""

from __future__ import annotations

import dataclasses
import math
import random
from collections.abc import Iterator, Sequence

import numpy as np

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.served import station_hosts
from spdp_cad.flow.track import Indices
from spdp_cad.flow.transfer import Border, transfers
from spdp_cad.flow.zones.grouping import Grouper
from spdp_cad.flow.zones.joining import joined
from spdp_cad.flow.zones.lines import LineLayer, cut_path, lanes, meets
from spdp_cad.flow.zones.workload import NO_ZONE, Workload, strain
from spdp_cad.model import Plan, Problem, Route
from spdp_cad.stages import AnalysisContext, Progress
from spdp_cad.text import number, place

_MOST_PROPOSALS = 150
# So many groupings are compared, and fewer where they hold more departments than this in all.
_MOST_ZONINGS, _MOST_DEPARTMENTS = 24, 1000
# The best few of them are finished by joining their lines.
_FINALISTS = 3
# Each transfer at which the lines do not meet counts as this factor on the lanes.
_APART = 1.1
_LEFT_FOR_STATIONS, _LEFT_FOR_JOINING = 0.05, 0.25


@dataclasses.dataclass(frozen=True)
class _Zoning:
    routes: tuple[Route, ...]
    zone_of: Indices
    workloads: tuple[float, ...]
    gaps: dict[Border, float]

    @property
    def badness(self) -> tuple[int, float]:
        """Serve the most. Then a percent of strain is worth two of lanes and conveyors."""
        gaps = [gap for (a, b), gap in self.gaps.items() if a < b]
        built = (lanes(self.routes) + 2 * sum(gaps)) * _APART ** sum(map(bool, gaps))
        return int((self.zone_of == NO_ZONE).sum()), strain(np.array(self.workloads)) * built**0.5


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
        workload = Workload(problem, settings.zones, plan.flows, station_hosts(plan, reachable))
        reserve = _LEFT_FOR_JOINING * settings.time_limit
        early = dataclasses.replace(context, deadline=context.deadline - reserve)
        found = _zonings(plan, problem, workload, early)
        # The same zones are often found again in another order.
        distinct = {frozenset((r.nodes, r.served) for r in each.routes): each for each in found}
        finalists = sorted(distinct.values(), key=lambda zoning: zoning.badness)[:_FINALISTS]
        if not finalists:
            _report_failure(early)
            return dataclasses.replace(plan, status="stopped", routes=(), lower_bound=None)
        context.progress(Progress("Joining the zones' lines"))
        layer = LineLayer(problem, workload, context)
        finished = (_finished(problem, workload, zoning, layer) for zoning in finalists)
        best = min(finished, key=lambda zoning: zoning.badness)
        _report(best, plan, context)
        return dataclasses.replace(
            plan, status="feasible", routes=best.routes, lower_bound=None, workloads=best.workloads
        )


def _zonings(
    plan: Plan, problem: Problem, workload: Workload, context: AnalysisContext
) -> Iterator[_Zoning]:
    pieces = cut_path(plan.routes[0], workload) if plan.routes and problem.shape == "path" else None
    if pieces is not None and (zoning := _zoning(problem, workload, *pieces)):
        yield zoning
    layer = LineLayer(problem, workload, context)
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


def _finished(problem: Problem, workload: Workload, zoning: _Zoning, layer: LineLayer) -> _Zoning:
    """Joined lines pass other departments and send loads other ways, so work is evened again."""
    best = _weighed(joined(zoning.routes, layer), zoning.zone_of, workload)
    evened = _zoning(problem, workload, best.routes, best.zone_of, best.gaps)
    if evened is None or (evened.zone_of == best.zone_of).all():
        return best
    evened = _weighed(joined(evened.routes, layer), evened.zone_of, workload)
    return min(best, evened, key=lambda each: each.badness)


def _zoning(
    problem: Problem,
    workload: Workload,
    lines: Sequence[Route],
    proposed: Indices,
    gaps: dict[Border, float] | None = None,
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
    zone_of = workload.balanced(zone_of, lambda _: choices, lambda *_: True, gaps)
    routes = []
    for zone, line in enumerate(lines):
        demands = tuple(workload.demands[each] for each in np.flatnonzero(zone_of == zone))
        own = dataclasses.replace(problem, demands=demands, partial=False)
        routes.append(Route(own, line.solution))
    return _weighed(routes, zone_of, workload)


def _weighed(routes: Sequence[Route], zone_of: Indices, workload: Workload) -> _Zoning:
    gaps = {border: link.gap for border, link in transfers(routes).items()}
    return _Zoning(tuple(routes), zone_of, tuple(workload.of(zone_of, gaps).tolist()), gaps)


def _report(zoning: _Zoning, plan: Plan, context: AnalysisContext) -> None:
    work = ", ".join(map(number, zoning.workloads))
    shares = f"carry {work} loads an hour" if plan.flows else f"hold {work} departments"
    message = (
        f"The {len(zoning.routes)} zones {shares}. The grouping is heuristic: each line is "
        "verified, but shorter or more even zones may exist."
    )
    context.report(Finding("zones-heuristic", message, "info"))
    apart = [link for (a, b), link in transfers(zoning.routes).items() if a < b and link.gap]
    if apart:
        widest = max(apart, key=lambda link: link.gap)
        at = zoning.routes[0].problem.nodes[widest.node]
        width = f"{number(widest.gap)} {plan.units or 'drawing units'}"
        message = (
            f"At {len(apart)} transfer station(s) the zones' lines do not meet, so a conveyor or "
            f"a shared buffer must bridge the gap. The widest is {width}, at {place(at)}. "
            "Gaps count in neither length nor travel."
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
