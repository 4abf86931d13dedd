"""Contract checks for plugins, which the built-in ones pass too.

Each takes an instance and raises AssertionError with the rule that it broke, so it suits any test
runner. Keywords are options, as in `spdp_cad.solve`.

    def test_contract():
        spdp_cad.testing.check_solver(MySolver())
"""

from spdp_cad.testing.layouts import check_extractor, check_reader, check_refiner
from spdp_cad.testing.plans import check_analyser, check_writer
from spdp_cad.testing.solvers import check_solver

__all__ = [
    "check_analyser",
    "check_extractor",
    "check_reader",
    "check_refiner",
    "check_solver",
    "check_writer",
]
