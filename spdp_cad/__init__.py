"""Find the proven shortest AGV guide path in a drawing of a factory.

    import spdp_cad

    result = spdp_cad.solve("plant.dxf")
    result.write("plant.path.dxf")

The names below and `spdp_cad.testing` are the public API. Every other module is private.
"""

# ruff: noqa: E402

import importlib as _importlib
import typing as _typing

# A subpackage's first import sets its name here, so `solve` must come before the function does.
_importlib.import_module("spdp_cad.solve")

from spdp_cad._version import __version__
from spdp_cad.api import Comparison, Result, compare, generate, inspect, solve, verify
from spdp_cad.errors import Finding, InputError, PluginError, SpdpError, VerificationError
from spdp_cad.model import (
    Curve,
    Demand,
    Department,
    Drawing,
    Edge,
    Label,
    Layer,
    Layout,
    Plan,
    Problem,
    Route,
    Solution,
    Station,
)
from spdp_cad.settings import Settings
from spdp_cad.stages import (
    Analyser,
    AnalysisContext,
    Context,
    Extractor,
    Progress,
    Reader,
    Refiner,
    Solver,
    Writer,
)
from spdp_cad.units import Length

if _typing.TYPE_CHECKING:
    from spdp_cad.batch import BatchProgress, BatchSummary, solve_batch
else:

    def __getattr__(name: str) -> object:
        # Archives and worker processes take long to import, and a single solve needs neither.
        if name not in ("BatchProgress", "BatchSummary", "solve_batch"):
            raise AttributeError(f"module 'spdp_cad' has no attribute '{name}'")
        from spdp_cad import batch

        return getattr(batch, name)

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "Analyser",
    "AnalysisContext",
    "BatchProgress",
    "BatchSummary",
    "Comparison",
    "Context",
    "Curve",
    "Demand",
    "Department",
    "Drawing",
    "Edge",
    "Extractor",
    "Finding",
    "InputError",
    "Label",
    "Layer",
    "Layout",
    "Length",
    "Plan",
    "PluginError",
    "Problem",
    "Progress",
    "Reader",
    "Refiner",
    "Result",
    "Route",
    "Settings",
    "Solution",
    "Solver",
    "SpdpError",
    "Station",
    "VerificationError",
    "Writer",
    "__version__",
    "compare",
    "generate",
    "inspect",
    "solve",
    "solve_batch",
    "verify",
]
