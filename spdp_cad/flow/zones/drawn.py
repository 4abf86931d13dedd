"""Giving each department to one zone of a path that is drawn already."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from spdp_cad.errors import Finding
from spdp_cad.flow.served import station_hosts
from spdp_cad.flow.transfer import transfers
from spdp_cad.flow.zones.workload import NO_ZONE, Workload
from spdp_cad.model import Plan, Route
from spdp_cad.text import listing


def with_own_departments(plan: Plan, stored: Mapping[str, int]) -> Plan:
    """Routes that each serve their own departments: as `stored`, where a line still passes them."""
    problem = plan.problem
    assert problem is not None
    passed = [set(route.served) for route in plan.routes]
    names = [each.name for each in problem.demands if each.department]
    choices = {name: [z for z, own in enumerate(passed) if name in own] for name in names}
    hosts = station_hosts(plan, (name for name in names if choices[name]))
    solved = _as_solved({hosts[name]: stored[name] for name in stored if name in hosts}, passed)
    zone_of = {name: zone for name, zone in solved.items() if zone in choices[name]}
    sizes, assumed = Counter(zone_of.values()), []
    for name in sorted(names, key=lambda name: len(choices[name])):
        if choices[name] and name not in zone_of:
            zone_of[name] = min(choices[name], key=lambda zone: sizes[zone])
            sizes[zone_of[name]] += 1
            assumed += [name] if len(choices[name]) > 1 else []
    routes = []
    for zone, route in enumerate(plan.routes):
        demands = tuple(d for d in problem.demands if d.department and zone_of.get(d.name) == zone)
        own = dataclasses.replace(problem, demands=demands, partial=False)
        routes.append(Route(own, route.solution))
    gaps = {border: link.gap for border, link in transfers(routes).items()}
    grouping = np.array([zone_of.get(name, NO_ZONE) for name in names])
    workloads = Workload(problem, len(routes), plan.flows, hosts).of(grouping, gaps)
    return dataclasses.replace(
        plan,
        routes=tuple(routes),
        workloads=tuple(workloads.tolist()),
        findings=(*plan.findings, *_note(assumed)),
    )


def _as_solved(stored: Mapping[str, int], passed: Sequence[set[str]]) -> dict[str, int]:
    """Editing may reorder the lines, so a stored zone is the line that passes most of it."""
    solved: dict[str, int] = {}
    for number in set(stored.values()):
        own = {name for name in stored if stored[name] == number}
        fits = [(len(own & names), zone == number) for zone, names in enumerate(passed)]
        solved |= dict.fromkeys(own, fits.index(max(fits)))
    return solved


def _note(names: list[str]) -> list[Finding]:
    if not names:
        return []
    message = (
        f"The lines of several zones pass {listing(names)}, and no station in the drawing tells "
        "to which each belongs. Each was given to the one with the fewest departments, so "
        "stations, travel and the fleet may differ from those solved. Solve again to have them "
        "grouped by workload."
    )
    return [Finding("zones-assumed", message, departments=tuple(names))]
