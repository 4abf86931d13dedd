"""The default solver: a dynamic programme over a moving frontier. See docs/algorithm.md."""

from spdp_cad.solve.sweep.solver import SweepSolver

__all__ = ["SweepSolver"]
