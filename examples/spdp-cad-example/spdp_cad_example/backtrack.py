"""A solver that tries every path. It proves small layouts, and says so when it cannot."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from spdp_cad import Context, Problem, Progress, Solution


class BacktrackSolver:
    """Depth-first search over all simple paths."""

    @dataclass(frozen=True)
    class Options:
        steps: int = field(default=1_000_000, metadata={"help": "Give up after this many steps."})

    def __init__(self, options: Options) -> None:
        self.options = options

    def refusal(self, problem: Problem) -> str | None:
        if problem.shape != "path":
            return f"{problem.shape}s"
        if problem.partial or problem.start is not None or problem.end is not None:
            return "--partial, --start or --end"
        return None

    def solve(self, problem: Problem, context: Context) -> Solution:
        exits = defaultdict(list)
        for index, edge in enumerate(problem.edges):
            exits[edge.u].append((index, edge.v))
            exits[edge.v].append((index, edge.u))

        best, best_cost, steps = Solution("stopped"), math.inf, 0
        stack: list[tuple[float, tuple[int, ...], tuple[int, ...]]]
        stack = [(0.0, (node,), ()) for node in range(len(problem.nodes))]
        while stack and steps < self.options.steps and context.seconds_left:
            steps += 1
            cost, nodes, edges = stack.pop()
            if cost >= best_cost:
                continue
            if all(d.edges & set(edges) or d.nodes & set(nodes) for d in problem.demands):
                best, best_cost = Solution("feasible", edges, None if edges else nodes[0]), cost
                context.progress(Progress("Backtracking", cost))
                continue
            for index, node in exits[nodes[-1]]:
                if node not in nodes:
                    stack.append(
                        (cost + problem.edges[index].cost, (*nodes, node), (*edges, index))
                    )

        # Only a search that ran to its end has proven anything.
        if stack:
            return best
        if not best.found:
            return Solution("infeasible")
        return Solution("optimal", best.edges, best.node, statistics={"steps": steps})
