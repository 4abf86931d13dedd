"""Small sites with marks on layers, posed and solved without a file."""

import dataclasses

from shapely import box

from spdp_cad.lanes.boundaries.pose import pose_problem
from spdp_cad.lanes.rules.recheck import check_site
from spdp_cad.model import Curve, Department, Drawing, Layout, Plan, Route
from spdp_cad.settings import Settings
from spdp_cad.solve.milp import MilpSolver
from spdp_cad.solve.verify import check_solution
from spdp_cad.stages import Context

# C D
# A B
SQUARES = {
    "A": box(0, 0, 10, 10),
    "B": box(10, 0, 20, 10),
    "C": box(0, 10, 10, 20),
    "D": box(10, 10, 20, 20),
}


def layout_of(polygons, *more, **fields):
    departments = (*(Department(name, polygon) for name, polygon in polygons.items()), *more)
    return Layout(departments, **{"units": "m", "tolerance": 0.01} | fields)


def with_aisles():
    """SQUARES grown from rooms: a 3 m aisle from left to right, and walls everywhere else."""
    drawn = {
        "A": box(0.1, 0.1, 9.9, 8.5),
        "B": box(10.1, 0.1, 19.9, 8.5),
        "C": box(0.1, 11.5, 9.9, 19.9),
        "D": box(10.1, 11.5, 19.9, 19.9),
    }
    return layout_of({}, *(Department(name, SQUARES[name], drawn[name]) for name in drawn))


def mark(layer, *points, **fields):
    return Curve(tuple((float(x), float(y)) for x, y in points), layer=layer, **fields)


def square(layer, x, y, half, **fields):
    corners = box(x - half, y - half, x + half, y + half).exterior.coords[:-1]
    return mark(layer, *corners, closed=True, **fields)


def posed(layout, *marks, **options):
    """The plan before the search. Marks on the layers OUT, DOCK and LANE switch their rules on."""
    layout = layout if isinstance(layout, Layout) else layout_of(layout)
    rules = {"OUT": "keep_out_layer", "DOCK": "dock_layer", "LANE": "existing_layer"}
    settings = Settings(**{rules[each.layer]: each.layer for each in marks} | options)
    drawing, findings = Drawing(curves=marks), []
    problem = pose_problem(layout, drawing, Context(settings, findings.append))
    return Plan(
        settings=settings, drawing=drawing, layout=layout, problem=problem, findings=tuple(findings)
    )


def solved(layout, *marks, solver=MilpSolver, **options):
    """Any line that is found has passed both checks."""
    plan = posed(layout, *marks, **options)
    solution = solver().solve(plan.problem, Context(plan.settings))
    routes = (Route(plan.problem, solution),) if solution.found else ()
    plan = dataclasses.replace(plan, status=solution.status, routes=routes)
    if routes:
        assert check_solution(plan.problem, solution) == []
        assert check_site(plan) == []
    return plan


def codes(plan):
    return [finding.code for finding in plan.findings]


def said(plan, code):
    """The one finding with this code."""
    [finding] = [each for each in plan.findings if each.code == code]
    return finding
