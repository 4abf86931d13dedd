"""What each rule of thumb earns: python -m benchmarks.ablation [PART OF A RULE'S NAME ...]

Each rule is switched off in turn, from outside, and the tuning sets are scored again, as by
`benchmarks.departments` and `benchmarks.floor`: the public drawings, and each building and plant in
one of the styles. A rule that earns nothing there is switched off under the tests too, which hold
the cases that those drawings lack.

A first pass notes where each rule acts, and only those drawings and tests are run again.
"""

import contextlib
import copy
import inspect
import io
import itertools
import pkgutil
import sys
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from benchmarks.ablation_rules import RULES
from benchmarks.departments import find, heading, public, read
from benchmarks.departments_score import against_points, against_truth
from benchmarks.drawn import STYLES, draw
from benchmarks.floor import score, sites
from spdp_cad.floor.survey import survey
from spdp_cad.settings import Settings
from spdp_cad.stages import Context

ROOT = Path(__file__).parents[1]
TESTS = "tests/departments", "tests/floor", "tests/dxf/test_reported.py"


class Case:
    def __init__(self, path, truth=None):
        self.drawing, self.name, self.truth = read(path), path.stem, truth
        self.floor = survey(self.drawing, Settings())
        self.base = self.scores(self.floor)

    def scores(self, floor):
        """Rooms found, false ones, right names, warnings, and the floor's shares in points."""
        departments, codes = find(self.drawing, Context(floor=floor))
        if self.truth is None:
            rooms, points = against_points(departments, self.name), 0
        else:
            rooms = against_truth(departments, self.truth)
            points = 100 * sum(map(float, score(floor, self.truth).values()))
        return np.array([rooms.found, rooms.false, rooms.named, len(codes), points])

    def change(self, rule):
        surveyed = survey(self.drawing, Settings()) if rule.startswith("floor") else self.floor
        return self.scores(surveyed) - self.base


class Watch:
    """Notes the drawings and tests in which each rule acts. It is a plugin of pytest's too."""

    def __init__(self):
        self.case, self.acted, self.failed = None, defaultdict(list), []

    @contextlib.contextmanager
    def over(self, rules):
        with contextlib.ExitStack() as stack:
            for rule in rules:
                stack.enter_context(replaced(rule, partial(self._call, rule)))
            yield

    def _call(self, rule, real, *args):
        off = RULES[rule]
        before = copy.deepcopy(off.state(*args))
        result = _listed(real(*args))
        same = _same(result, off.result(result, *args)) and _same(before, off.state(*args))
        if not same and self.case not in self.acted[rule]:
            self.acted[rule].append(self.case)
        return result

    def pytest_runtest_setup(self, item):
        self.case = item.nodeid

    def pytest_runtest_logreport(self, report):
        self.failed += [report.nodeid] * report.failed

    def run_tests(self, *arguments):
        with contextlib.chdir(ROOT), contextlib.redirect_stdout(io.StringIO()):
            status = pytest.main([*arguments, "-p", "no:cacheprovider"], plugins=[self])
        if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
            sys.exit(f"pytest could not run: {status!r}")
        return self.failed


def replaced(rule, call):
    """While this is entered, the rule's function is `call`, which is given the real one first."""
    real = pkgutil.resolve_name(f"spdp_cad.{rule}")
    return mock.patch(f"spdp_cad.{rule}", lambda *args: call(real, *args))


def switched_off(rule):
    off = RULES[rule]
    return replaced(
        rule, lambda real, *args: off.result(_listed(real(*args)) if off.runs else None, *args)
    )


def _listed(result):
    return list(result) if inspect.isgenerator(result) else result


def _same(one, other):
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other


def drawings(folder):
    yield from ((path, None) for path in public(held_out=False))
    for site, style in zip(sites(held_out=False), itertools.cycle(STYLES.values())):
        truth = draw(site, style, Path(folder) / "plan.dxf")
        yield truth.path, truth


def main(parts):
    rules = [rule for rule in RULES if not parts or any(part in rule for part in parts)]
    watch, cases, idle = Watch(), [], []
    with watch.over(rules), tempfile.TemporaryDirectory() as folder:
        for watch.case, each in enumerate(drawings(folder)):
            cases.append(Case(*each))
    heading("Without", "Acts in", "Rooms found", "False", "Right names", "Warnings", "Floor")
    for rule in rules:
        with switched_off(rule):
            change = sum((cases[k].change(rule) for k in watch.acted[rule]), np.zeros(5)).round()
        figures = " | ".join(f"{int(each):+}" for each in change)
        print(f"| {rule} | {len(watch.acted[rule])} | {figures} |", flush=True)
        idle += [rule] * bool(change @ [1, -1, 1, -1, 1] >= 0)

    watch = Watch()
    with watch.over(idle):
        if idle and (failed := watch.run_tests(*TESTS)):
            sys.exit(f"With every rule on, these fail: {', '.join(failed)}")
    heading("Earns nothing there", "A test that needs it")
    for rule in idle:
        with switched_off(rule):
            failed = watch.acted[rule] and Watch().run_tests("-x", *watch.acted[rule])
        print(f"| {rule} | {failed[0] if failed else 'NONE'} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
