"""The default problem for CP-SAT, as a circuit through a virtual node."""

from ortools.sat.python import cp_model

# Of the settings tried, the fastest on two cores: both workers, with the full linear relaxation.
WORKERS, SUBSOLVER = 2, "max_lp"


def solve(problem, seconds):
    """(proven, length). Costs must be whole numbers, as they are in generated layouts."""
    model = cp_model.CpModel()
    virtual = len(problem.nodes)
    arcs, used = [], []
    for edge in problem.edges:
        forward, backward, either = (model.new_bool_var("") for _ in range(3))
        model.add(forward + backward == either)
        arcs += [(edge.u, edge.v, forward), (edge.v, edge.u, backward)]
        used.append(either)
    entering = {}
    for node in range(virtual):
        skipped, entering[node], leaving = (model.new_bool_var("") for _ in range(3))
        arcs += [(node, node, skipped), (virtual, node, entering[node]), (node, virtual, leaving)]
    model.add_circuit(arcs)
    for demand in problem.demands:
        model.add_bool_or(used[index] for index in demand.edges)
        # The strong model's row for a department's own nodes: the circuit has to come in.
        own = {node for i in demand.edges for node in (problem.edges[i].u, problem.edges[i].v)}
        model.add_bool_or(arc for tail, head, arc in arcs if head in own and tail not in own)
    model.minimize(sum(round(edge.cost) * x for edge, x in zip(problem.edges, used, strict=True)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    solver.parameters.subsolvers.append(SUBSOLVER)
    status = solver.solve(model)
    return status == cp_model.OPTIMAL, solver.objective_value
