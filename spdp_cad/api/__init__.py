"""The library: its verbs, and what they return."""

from spdp_cad.api.results import Comparison, Result
from spdp_cad.api.verbs import compare, generate, inspect, route, simulate, solve, verify

__all__ = [
    "Comparison",
    "Result",
    "compare",
    "generate",
    "inspect",
    "route",
    "simulate",
    "solve",
    "verify",
]
