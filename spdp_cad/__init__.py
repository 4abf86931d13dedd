"""Lay the guide lanes for AGVs in a drawing of a factory.

    import spdp_cad

    result = spdp_cad.solve("plant.dxf")
    result.write("plant.path.dxf")

The names below and `spdp_cad.testing` are the public API. Every other module is private.
"""

import importlib as _importlib
import typing as _typing

from spdp_cad._version import __version__

# Names load on first use: the command must be ready for Ctrl-C before anything slow is imported.
if _typing.TYPE_CHECKING:
    from spdp_cad.api import (
        Comparison,
        Result,
        compare,
        generate,
        inspect,
        route,
        simulate,
        solve,
        verify,
    )
    from spdp_cad.batch import BatchProgress, BatchSummary, solve_batch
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
        LaneSource,
        Progress,
        Reader,
        Refiner,
        Solver,
        Writer,
    )
    from spdp_cad.units import Length
else:
    # A subpackage's first import sets its name here, where it would hide the function.
    _importlib.import_module("spdp_cad.solve")
    del globals()["solve"]

    def __getattr__(name: str) -> object:
        # Archives and worker processes take long to import, so they come last.
        homes = ("api", "errors", "model", "settings", "stages", "units", "batch")
        for home in homes if name in __all__ else ():
            module = _importlib.import_module(f"spdp_cad.{home}")
            if hasattr(module, name):
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module 'spdp_cad' has no attribute '{name}'")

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
    "LaneSource",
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
    "route",
    "simulate",
    "solve",
    "solve_batch",
    "verify",
]
