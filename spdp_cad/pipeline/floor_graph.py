"""Drawn lanes as a problem whose whole graph is the solution."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence

from spdp_cad.errors import InputError
from spdp_cad.lanes.check.course import xy
from spdp_cad.lanes.check.drawn import DrawnLanes, edge_of
from spdp_cad.lanes.check.reach import Reach
from spdp_cad.model import Demand, Edge, Plan, Problem, Solution
from spdp_cad.pipeline.floor_duties import Duties, plain_name
from spdp_cad.settings import parsers
from spdp_cad.text import suggestion


def drawn_problem(
    plan: Plan, zones: Sequence[DrawnLanes], duties: Duties
) -> tuple[Problem, list[Solution]]:
    """The problem, and a line for each island of each zone."""
    number: dict[complex, int] = {}
    edges: list[Edge] = []
    lines = []

    def node(point: complex) -> int:
        return number.setdefault(point, len(number))

    for lanes in zones:
        for island in lanes.islands():
            lines.append(Solution("feasible", tuple(range(len(edges), len(edges) + len(island)))))
            edges += (edge_of(piece, node(piece.start), node(piece.end)) for piece in island)
        if not lanes.index.pieces:
            lines.append(Solution("feasible", node=node(lanes.lone_points[0])))
    sites = {name: node(site.node) for name, site in duties.sites.items()}
    demands = [Demand(n, nodes=frozenset({sites[n]} if n in sites else ())) for n in duties.wanted]
    settings, wanted = plan.settings, set(duties.wanted)
    problem = Problem(
        nodes=tuple(map(xy, number)),
        edges=tuple(edges),
        demands=tuple(demands),
        shape=settings.shape,
        start=_ends(settings.start, "--start", plan, number, duties.reach),
        end=_ends(settings.end, "--end", plan, number, duties.reach),
        partial=settings.partial,
        two_way=True,
        steered=bool(plan.vehicle and plan.vehicle.turn_radius),
        skipped=tuple(
            each.name for each in plan.departments if not (each.name in wanted or each.served_with)
        ),
        headings={sites[name]: site.heading for name, site in duties.sites.items()},
    )
    return problem, lines


def _ends(
    text: str | None, flag: str, plan: Plan, number: Mapping[complex, int], reach: Reach
) -> frozenset[int] | None:
    """The nodes that serve a department, or that are within reach of being nearest to a point."""
    if text is None:
        return None
    stops = {plain_name(stop.name): stop.position for stop in plan.stops}
    rooms = {plain_name(name): name for name in reach.areas}
    point, room = stops.get(plain_name(text)), rooms.get(plain_name(text))
    if point is None and room is not None:
        return frozenset(index for at, index in number.items() if reach.serves(room, xy(at)))
    with contextlib.suppress(ValueError):
        x, y = point or parsers.coordinates("X,Y")(text)
        gaps = {index: abs(at - complex(x, y)) for at, index in number.items()}
        farthest = min(gaps.values()) + reach.distance
        return frozenset(index for index, gap in gaps.items() if gap <= farthest)
    raise InputError(
        "unknown-department",
        f"{flag} '{text}' names no department or stop.{suggestion(text, reach.areas)} A point is "
        "written X,Y, in drawing units.",
    )
