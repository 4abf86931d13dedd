"""Whose station each department uses, and which flows can therefore be carried."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable

from spdp_cad.errors import Finding
from spdp_cad.model import Flows, Plan
from spdp_cad.stages import Context
from spdp_cad.text import listing, number


def station_hosts(plan: Plan, served: Iterable[str]) -> dict[str, str]:
    """Each served department with itself, and each department inside one with its host."""
    hosts = {name: name for name in served}
    inside = {each.name: each.served_with for each in plan.departments if each.served_with}
    for name, host in inside.items():
        while host in inside and host not in hosts:
            host = inside[host]
        if name not in hosts and host in hosts:
            hosts[name] = hosts[host]
    skipped = set(plan.problem.skipped if plan.problem else ())
    return {name: host for name, host in hosts.items() if name not in skipped}


def carried_flows(plan: Plan, stations: Collection[str], context: Context) -> Flows | None:
    """The flows between departments that have a station. None without a flow table."""
    flows = plan.flows
    if flows is None:
        return None
    carried = {(a, b): rate for (a, b), rate in flows.items() if a in stations and b in stations}
    missing = sorted({name for pair in flows for name in pair if name not in stations})
    if missing:
        lost = math.fsum(rate for pair, rate in flows.items() if pair not in carried)
        message = (
            f"The path does not serve {listing(missing)}, so {number(lost)} trips an hour are left "
            "out of travel, traffic and the fleet. Serve them, or take them out of the flow table."
        )
        context.report(Finding("flows-unserved", message, departments=tuple(missing)))
    return carried
