"""What the least travel hides: trips that drive nowhere, and lane that no trip uses."""

from __future__ import annotations

import math
from collections.abc import Iterator

from spdp_cad.errors import Finding
from spdp_cad.model import Flows, Plan, Point
from spdp_cad.text import listing, number, place
from spdp_cad.units import METRES_PER_UNIT


def stations_together(plan: Plan, flows: Flows) -> Iterator[Finding]:
    at = {station.name: station.position for station in plan.stations}
    still = {(a, b): rate for (a, b), rate in flows.items() if rate and a != b and at[a] == at[b]}
    if not still:
        return
    names = tuple(dict.fromkeys(name for pair in still for name in pair))
    busiest = at[max(still, key=still.__getitem__)[0]]
    together = [name for name in names if at[name] == busiest]
    others = ", and others do elsewhere" if len(together) < len(names) else ""
    message = (
        f"{number(math.fsum(still.values()))} of {number(math.fsum(flows.values()))} trips an hour "
        f"drive no distance: the stations of {listing(together)} share the place "
        f"{place(busiest)}{others}. So travel and the fleet come out low. Mark the real stations "
        "with --dock-layer, or use spdp-cad route, which keeps them apart."
    )
    yield Finding("stations-together", message, location=busiest, departments=names)


def lane_without_station(plan: Plan) -> Iterator[Finding]:
    import networkx as nx

    lanes: nx.MultiGraph[Point] = nx.MultiGraph()
    for stretch in plan.traffic:
        lanes.add_edge(stretch.points[0], stretch.points[-1], length=stretch.length)
    whole, goals = lanes.size("length"), {each.position for each in plan.stations} | _ends(plan)

    def bare_ends() -> list[Point]:
        return [point for point, arms in lanes.degree if arms == 1 and point not in goals]

    tips = bare_ends()
    while bare := bare_ends():
        lanes.remove_nodes_from(bare)
    if tips:
        idle = whole - lanes.size("length")
        amount = f"{number(idle * METRES_PER_UNIT[plan.units])} m" if plan.units else number(idle)
        message = (
            f"{amount} of lane lead to no station, such as the end at {place(tips[0])}: a "
            "department is served along a whole edge. With --serve node a corner is enough, and "
            "spdp-cad route ends its lanes at the last station."
        )
        yield Finding("lane-without-station", message, "info", tips[0])


def _ends(plan: Plan) -> set[Point]:
    """Where the user has asked the path to end."""
    problem = plan.problem
    if problem is None:
        return set()
    return {problem.nodes[node] for node in (*(problem.start or ()), *(problem.end or ()))}
