"""The default problem for SCIP: branch-and-cut on the strong model."""

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, quicksum
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

SCALE = 10**6  # scipy's maximum flow takes whole capacities.
ROOT_ROUNDS = 8


class Connectivity(Conshdlr):
    """Every department is joined to the virtual node by a flow of 2."""

    def __init__(self, problem, x, y, z):
        self.variables = [*x, *z]
        self.visited, self.virtual, self.rounds = y, len(z), 0
        self.tails = np.array([edge.u for edge in problem.edges] + list(range(len(z))))
        self.heads = np.array([edge.v for edge in problem.edges] + [self.virtual] * len(z))
        self.departments = [
            sorted({*self.tails[list(demand.edges)], *self.heads[list(demand.edges)]})
            for demand in problem.demands
        ]

    def row(self, inside):
        crossing = np.flatnonzero(inside[self.tails] != inside[self.heads])
        return [self.variables[index] for index in crossing]

    def capacities(self, solution):
        values = [self.model.getSolVal(solution, variable) for variable in self.variables]
        return np.rint(np.array(values) * SCALE).astype(np.int32).clip(0)

    def islands(self, capacity):
        """Rows for the departments that are cut off altogether: all that a whole solution needs."""
        used, size = capacity > 10, self.virtual + 1
        graph = csr_array((capacity[used], (self.tails[used], self.heads[used])), (size, size))
        piece = connected_components(graph, directed=False)[1]
        for stray in set(piece[self.tails[used]]) - {piece[self.virtual]}:
            inside = piece == stray
            held = next((d for d in self.departments if self.cut_off(d, piece, stray)), None)
            if held is not None:
                yield self.row(inside | np.isin(piece, piece[held])), 2
            else:
                yield self.row(inside), 2 * self.visited[inside.argmax()]

    def cut_off(self, nodes, piece, stray):
        return stray in piece[nodes] and piece[self.virtual] not in piece[nodes]

    def narrows(self, capacity):
        """Rows for the departments that a flow of 2 does not reach."""
        source = self.virtual + 1
        done = np.zeros(source + 1, bool)
        for nodes in self.departments:
            if done[nodes].all():
                continue
            tails = np.concatenate([self.tails, self.heads, [source] * len(nodes)])
            heads = np.concatenate([self.heads, self.tails, nodes])
            data = np.concatenate([capacity, capacity, np.full(len(nodes), 3 * SCALE, np.int32)])
            graph = csr_array((data, (tails, heads)), shape=(source + 1, source + 1))
            flow = maximum_flow(graph, source, self.virtual)
            if flow.flow_value < 1.95 * SCALE:
                inside = np.zeros(source + 1, bool)
                inside[breadth_first_order((graph - flow.flow) > 0, source)[0]] = True
                done |= inside
                yield self.row(inside), 2

    def add(self, rows, otherwise):
        for row, least in rows:
            self.model.addCons(quicksum(row) >= least, removable=True)
            otherwise = SCIP_RESULT.CONSADDED
        return {"result": otherwise}

    def conssepalp(self, *_):
        if self.model.getNNodes() > 1 or self.rounds == ROOT_ROUNDS:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        self.rounds += 1
        return self.add(self.narrows(self.capacities(None)), SCIP_RESULT.DIDNOTFIND)

    def consenfolp(self, *_):
        return self.add(self.islands(self.capacities(None)), SCIP_RESULT.FEASIBLE)

    consenfops = consenfolp

    def conscheck(self, _, solution, *__):
        broken = any(self.islands(self.capacities(solution)))
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def conslock(self, _, locktype, positive, negative):
        for variable in self.variables:
            self.model.addVarLocksType(variable, locktype, positive, negative)
        for variable in self.visited:
            self.model.addVarLocksType(variable, locktype, negative, positive)


def solve(problem, seconds):
    """(proven, length)."""
    model = Model()
    model.hideOutput()
    x = [model.addVar(vtype="B", obj=edge.cost) for edge in problem.edges]
    y = [model.addVar(vtype="B") for _ in problem.nodes]
    z = [model.addVar(vtype="B") for _ in problem.nodes]
    at = [[end] for end in z]
    for edge, used in zip(problem.edges, x, strict=True):
        for node in (edge.u, edge.v):
            at[node].append(used)
            model.addCons(used <= y[node])
    for visited, legs in zip(y, at, strict=True):
        model.addCons(quicksum(legs) == 2 * visited)
    model.addCons(quicksum(z) == 2)
    handler = Connectivity(problem, x, y, z)
    for demand, nodes in zip(problem.demands, handler.departments, strict=True):
        model.addCons(quicksum(x[index] for index in demand.edges) >= 1)
        model.addCons(quicksum(handler.row(np.isin(np.arange(len(z) + 1), nodes))) >= 2)
    # Fractional cuts at the root only: deeper down, separating in Python costs more than it saves.
    model.includeConshdlr(
        handler, "connectivity", "", enfopriority=-1, chckpriority=-(10**7), sepafreq=0,
        needscons=False,
    )  # fmt: skip
    model.setParam("misc/usesymmetry", 0)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    # The fastest of the settings tried, by a factor of about four over SCIP's own FAST.
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParam("presolving/maxrestarts", 0)
    model.setParam("branching/pscost/priority", 10**5)
    model.setParam("limits/time", seconds)
    model.optimize()
    return model.getStatus() == "optimal", model.getPrimalbound()
