"""Loading the compiled kernels before the clock starts, or compiling them on the first run."""

from __future__ import annotations

import contextlib
import importlib
import sys
import threading
from collections.abc import Callable

import numpy as np
from numba.core import event

from spdp_cad.model import Demand, Edge, Problem
from spdp_cad.solve.sweep.frontier import LEAST_ROOM, Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.order import narrow_order
from spdp_cad.solve.sweep.relaxation import Relaxation
from spdp_cad.solve.sweep.seed import reachable
from spdp_cad.stages import Progress

_TRIANGLE = Problem(
    nodes=((0, 0), (1, 0), (0, 1)),
    edges=(Edge(0, 1, 1, 1), Edge(1, 2, 1, 1), Edge(2, 0, 1, 1)),
    demands=(Demand("triangle", frozenset({0, 1, 2})),),
)
_warm = threading.Event()


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def __init__(self, progress: Callable[[Progress], None]) -> None:
        self._progress = progress
        self._given = False

    def on_start(self, _: object) -> None:
        if not self._given:
            self._given = True
            self._progress(
                Progress("Compiling for this computer. Later runs reuse it.", notice=True)
            )

    def on_end(self, _: object) -> None:
        pass


def _spare_scipy() -> None:
    """Keep numba from importing scipy.linalg, a tenth of a small run, only to see that it can.

    All that numba does with the answer is to choose the inner loop of np.correlate.
    """
    probed = "scipy.linalg.cython_blas"
    if "scipy.linalg" in sys.modules:
        return
    sys.modules[probed] = None  # type: ignore[assignment]
    try:
        with contextlib.suppress(ImportError):
            importlib.import_module("numba.np.arraymath")
    finally:
        del sys.modules[probed]


def noticing_compilation(
    progress: Callable[[Progress], None],
) -> contextlib.AbstractContextManager[object]:
    listening: contextlib.AbstractContextManager[object]
    listening = event.install_listener("numba:compile", _CompileNotice(progress))
    return listening


def warm_up(progress: Callable[[Progress], None]) -> None:
    """Call every kernel once."""
    if _warm.is_set():
        return
    _spare_scipy()
    with noticing_compilation(progress):
        network, halt = ProblemArrays.of(_TRIANGLE), np.zeros(1, np.int64)
        moves = list_moves(network)
        relaxation = Relaxation(network, moves, halt)
        relaxation.improve(1)
        relaxation.tighten(1, patches=1)
        order = narrow_order(network, 1, 1, halt)
        Sweep(network, moves, order.nodes, relaxation.prices).run(network.ceiling, LEAST_ROOM, halt)
        reachable(network)
    _warm.set()
