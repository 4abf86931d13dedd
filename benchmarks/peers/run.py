"""Solve the pickled problems on standard input with one solver, and print a JSON line for each.

Each solver gets a process of its own: OR-Tools and highspy bring different builds of HiGHS.
"""

import functools
import importlib
import json
import pickle
import sys
import time

from spdp_cad import plugins
from spdp_cad.model import Route
from spdp_cad.stages import Context


def solve_with(solver, problem, seconds):
    solution = solver.solve(problem, Context(deadline=time.monotonic() + seconds))
    return solution.status == "optimal", Route(problem, solution).cost


def main():
    name, seconds = sys.argv[1], float(sys.argv[2])
    if name in plugins.names("solver"):
        solver = plugins.find("solver", name).create(Context().settings)
        if hasattr(solver, "prepare"):
            solver.prepare(Context())
        solve = functools.partial(solve_with, solver)
    else:
        solve = importlib.import_module(name).solve
    for problem in pickle.load(sys.stdin.buffer):
        started = time.perf_counter()
        proven, length = solve(problem, seconds)
        print(json.dumps([time.perf_counter() - started, proven, length]), flush=True)


if __name__ == "__main__":
    main()
