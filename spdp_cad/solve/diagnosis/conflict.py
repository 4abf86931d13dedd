"""A small set of departments that no one line can serve."""

from __future__ import annotations

import dataclasses

from spdp_cad.errors import Finding
from spdp_cad.model import Demand, Problem
from spdp_cad.solve.diagnosis.causes import described, names_of, required_demands
from spdp_cad.solve.diagnosis.trials import Trials


def conflict(problem: Problem, trials: Trials, *, on_floor: bool = False) -> Finding:
    needed = _irreducible(problem, trials)
    ends = [flag for flag, at in (("--start", problem.start), ("--end", problem.end)) if at]
    line = f"{problem.shape} that keeps to {' and '.join(ends)}" if ends else problem.shape
    verb, past = ("serve", "served") if names_of(needed) else ("contain", "kept")
    if not needed and on_floor:
        message = (
            f"The roadmap holds no {line} at all. It has only a selection of the lanes that fit "
            "the floor, so one that is drawn in CAD may still pass spdp-cad verify."
        )
    elif not needed:
        message = f"The usable edges hold no {line} at all."
    elif len(needed) == 1:
        message = f"No {line} can {verb} {described(needed)}."
    else:
        rest = (
            "Time ran out before this set could be made smaller."
            if trials.undecided
            else f"Without any one of them, the others of this set can be {past}."
        )
        message = f"No {line} can {verb} all of {described(needed, most=20)}. {rest}"
    return Finding("conflicting-departments", message, "error", departments=names_of(needed))


def _irreducible(problem: Problem, trials: Trials) -> list[Demand]:
    """Drop ever smaller batches of demands while the rest stays proven infeasible."""
    needed = required_demands(problem)
    batch = len(needed)
    while batch > 0:
        start = 0
        while start < len(needed):
            rest = needed[:start] + needed[start + batch :]
            fewer = dataclasses.replace(problem, demands=tuple(rest), partial=False)
            if trials.solve(fewer).status == "infeasible":
                needed = rest
            else:
                start += batch
        batch //= 2
    return needed
