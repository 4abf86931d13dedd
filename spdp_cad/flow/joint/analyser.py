"""Going on from the shortest line to the one that is best to drive."""

from __future__ import annotations

import dataclasses

from spdp_cad.errors import Finding
from spdp_cad.flow.joint.anneal import anneal
from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.joint.loops import prove_loop
from spdp_cad.flow.joint.paths import prove_path
from spdp_cad.flow.joint.trees import prove_tree
from spdp_cad.flow.served import carried_flows, station_hosts
from spdp_cad.model import Plan, Route, Solution
from spdp_cad.stages import AnalysisContext

# Each exact search, and the most demands that it is tried on: its work grows exponentially.
_PROOFS = {"path": (prove_path, 20), "loop": (prove_loop, 16), "tree": (prove_tree, 14)}
# Up to this many demands, a proof is over sooner than a thorough annealing.
_QUICK_PROOF = 16
# Stations are placed after this search, within the same time limit.
_LEFT_FOR_STATIONS = 0.03
# How much travel counts against length on the shortest line, from little to nearly all.
_TRADE_OFFS = (0.25, 1.0, 4.0, 32.0)


def trade_off_weights(plan: Plan) -> tuple[float, ...]:
    """Rising travel weights, from 0, that span the trade-off. `plan` has the shortest line."""
    if not plan.travel or not plan.length:
        return (0.0,)
    return (0.0, *(float(f"{share * plan.length / plan.travel:.2g}") for share in _TRADE_OFFS))


class JointAnalyser:
    """Designs the line for least length plus --travel-weight times loaded travel."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        settings = context.settings
        reserve = _LEFT_FOR_STATIONS * settings.time_limit
        context = dataclasses.replace(context, deadline=context.deadline - reserve)
        plan = _with_a_line(plan, context)
        if len(plan.routes) != 1 or not plan.routes[0].served:
            return plan
        shortest = plan.routes[0]
        hosts = station_hosts(plan, shortest.served)
        design = JointDesign(shortest, carried_flows(plan, hosts, context) or {}, hosts, context)
        prove, most = _PROOFS[shortest.problem.shape]
        small = len(design.problem.demands) <= most
        bound = (plan.lower_bound or 0.0) + design.weight * design.least_travel
        proven = plan.status == "optimal" and design.is_beaten(bound)
        if not proven:
            anneal(design, thorough=len(design.problem.demands) > min(most, _QUICK_PROOF))
            proven = small and prove(design)
        # Another choice of as many departments might do better, and was not searched.
        proven = proven and not plan.unserved
        if not proven:
            _report_doubt(plan, small, most, context)
        return dataclasses.replace(
            plan,
            status="optimal" if proven else "feasible",
            routes=(Route(shortest.problem, design.best),),
            lower_bound=_bound(plan, design, proven, bound),
        )


def _with_a_line(plan: Plan, context: AnalysisContext) -> Plan:
    """The first search had only part of the time. If it found nothing, give it the rest."""
    if plan.status != "stopped" or plan.problem is None or not context.seconds_left:
        return plan
    solution: Solution = context.solve(plan.problem, context.seconds_left)
    routes = (Route(plan.problem, solution),) if solution.found else ()
    return dataclasses.replace(
        plan, status=solution.status, routes=routes, lower_bound=solution.lower_bound
    )


def _bound(plan: Plan, design: JointDesign, proven: bool, bound: float) -> float | None:
    if plan.unserved:
        return plan.lower_bound
    return design.best_value if proven else min(bound, design.best_value)


def _report_doubt(plan: Plan, small: bool, most: int, context: AnalysisContext) -> None:
    if plan.unserved:
        cause = "only the departments that the shortest line serves were considered"
    elif not context.seconds_left:
        cause = "the search ended early. Raise --time-limit, or let the run finish"
    elif small:
        cause = "a proof would take too much memory"
    else:
        cause = f"a proof is tried only on up to {most} departments and kept lanes"
    message = (
        f"Length + {context.settings.travel_weight:g} x travel is no worse than on the shortest "
        f"line found, but is not proven to be least: {cause}."
    )
    context.report(Finding("joint-not-proven", message, "info"))
