"""The strong model as a file, for a solver of the user's own."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pulp

from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Plan
from spdp_cad.solve.milp.model import StrongModel
from spdp_cad.stages import Needs


class _ModelWriter:
    needs: Needs = "layout"

    def remarks(self, plan: Plan) -> Iterator[Finding]:
        settings = plan.settings
        if settings.zones > 1 or settings.travel_weight:
            flag = "--zones" if settings.zones > 1 else "--travel-weight"
            message = (
                f"{flag} is no part of the model file, which is for the one shortest "
                f"{settings.shape}. Its optimum is not this result's."
            )
            yield Finding("option-unused", message)


class LpWriter(_ModelWriter):
    """The complete integer model, in CPLEX LP format."""

    def write(self, plan: Plan, /) -> bytes:
        return _model_file(plan, pulp.LpProblem.writeLP, comment="\\")


class MpsWriter(_ModelWriter):
    """The complete integer model, in free MPS format."""

    def write(self, plan: Plan, /) -> bytes:
        return _model_file(plan, pulp.LpProblem.writeMPS, comment="*")


def _model_file(plan: Plan, write: Callable[[pulp.LpProblem, str], object], comment: str) -> bytes:
    if plan.problem is None:
        raise InputError(
            "nothing-to-write", "A model file needs a posed problem, and there is none."
        )
    if plan.problem.shape == "network":
        raise InputError(
            "nothing-to-write",
            "A model file is for a path, a loop or a tree. Drop it, or --shape network.",
        )
    # A file cannot add cuts as it goes, so a flow keeps the line in one piece.
    model = StrongModel(plan.problem)
    model.add_flow()
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "model")
        write(model.lp, str(target))
        body = target.read_text(encoding="utf-8")
    legend = [f"The shortest guide {plan.problem.shape}. x_N is 1 if this edge is used:"]
    for index, edge in enumerate(plan.problem.edges):
        start, end = plan.problem.nodes[edge.u], plan.problem.nodes[edge.v]
        legend.append(f"x_{index} from {start} to {end}, length {edge.length}")
    return ("".join(f"{comment} {line}\n" for line in legend) + body).encode()
