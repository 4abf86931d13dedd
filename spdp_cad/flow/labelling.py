"""Choosing one label for each variable at least cost, as an integer programme.

A binary x[v, i] gives variable v its label i. For each pair with a joint cost, y[i, j] has those
two x as its marginals. On a path the costs are submodular and this relaxation is already exact.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

import highspy
import numpy as np

from spdp_cad.flow.track import Indices, Values

# HiGHS's tolerances are absolute, so costs are brought to a size at which they are negligible.
_LARGEST_COST = 1e6


def cheapest_labels(
    alone: Mapping[int, Values],
    together: Mapping[tuple[int, int], Values],
    seconds_left: Callable[[], float],
) -> tuple[dict[int, int], bool]:
    """Each variable's label, and whether that is proven. Empty if none were found in time."""
    costs: list[float] = []

    def columns(values: Values) -> Indices:
        costs.extend((values - values.min()).flat)
        return np.arange(len(costs) - values.size, len(costs)).reshape(values.shape)

    x = {variable: columns(values) for variable, values in alone.items()}
    binaries = len(costs)
    rows = [(own, np.ones(len(own)), 1.0) for own in x.values()]
    for (first, second), values in together.items():
        y = columns(values)
        for own, table in ((x[first], y), (x[second], y.T)):
            factors = np.append(np.ones(table.shape[1]), -1.0)
            rows += [(row, factors, 0.0) for row in np.column_stack((table, own))]

    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(costs), len(rows)
    model.col_cost_ = np.array(costs) * (_LARGEST_COST / max(costs))
    model.col_lower_, model.col_upper_ = np.zeros(len(costs)), np.ones(len(costs))
    model.row_lower_ = model.row_upper_ = [total for _, _, total in rows]
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = np.cumsum([0, *(len(row) for row, _, _ in rows)])
    model.a_matrix_.index_ = np.concatenate([row for row, _, _ in rows])
    model.a_matrix_.value_ = np.concatenate([factors for _, factors, _ in rows])
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger] * binaries + [kinds.kContinuous] * (len(costs) - binaries)

    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", seconds_left())
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(seconds_left() <= 0))
    solver.passModel(model)
    solver.run()
    if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return {}, False
    chosen = np.array(solver.getSolution().col_value)
    labels = {variable: int(chosen[own].argmax()) for variable, own in x.items()}
    return labels, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
