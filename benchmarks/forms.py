"""Each form of the problem on 45 departments: the time to a proof.

    python benchmarks/forms.py [--quick]

Two layouts of each generated family. The solvers must agree on every length.
"""

import argparse
import math
import statistics

import spdp_cad
from spdp_cad.solve.sweep import SweepSolver
from spdp_cad.stages import Context

FAMILIES = ("slicing", "merged", "bays")
SOLVERS = ("sweep", "milp")
FORMS = (
    {"shape": "path"},
    {"shape": "loop"},
    {"shape": "tree"},
    {"serve": "node"},
    {"edges": "chain"},
    {"shape": "loop", "serve": "node"},
    {"shape": "tree", "serve": "node"},
    {"shape": "tree", "edges": "chain"},
    {"partial": True},
)


def row(form, layouts):
    results = {
        solver: [spdp_cad.solve(each, solver=solver, no_stations=True, **form) for each in layouts]
        for solver in SOLVERS
    }
    proven = 0
    for first, second in zip(*results.values(), strict=True):
        if {first.status, second.status} <= {"optimal", "infeasible"}:
            if not math.isclose(first.length or -1, second.length or -1):
                raise SystemExit(f"The solvers disagree under {form}: {first}, {second}")
            proven += 1
    flags = " ".join(f"--{name} {value}".removesuffix(" True") for name, value in form.items())
    cells = [f"`{flags}`", f"{proven} of {len(layouts)}"]
    for each in results.values():
        seconds = [result.seconds["solve"] for result in each]
        cells += [f"{statistics.median(seconds):.3f}", f"{max(seconds):.3f}"]
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="one layout a family, and smaller")
    departments, seeds = (15, [101]) if parser.parse_args().quick else (45, [101, 102])
    SweepSolver().prepare(Context())  # Or else small layouts would begin on the uncompiled sweep.
    layouts = [
        spdp_cad.generate(departments, family=family, seed=seed)
        for family in FAMILIES
        for seed in seeds
    ]
    times = [f"`{solver}` {which} (s)" for solver in SOLVERS for which in ("median", "longest")]
    print(f"| Form, {departments} departments | Proven by both | {' | '.join(times)} |")
    print("|---|" + "---:|" * (1 + len(times)))
    for form in FORMS:
        print(f"| {' | '.join(row(form, layouts))} |", flush=True)


if __name__ == "__main__":
    main()
