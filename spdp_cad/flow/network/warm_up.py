"""Compiling the kernels before the clock starts."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from spdp_cad.flow.network.anneal import anneal
from spdp_cad.flow.network.branching import Branching
from spdp_cad.flow.network.first import first_design
from spdp_cad.flow.network.graph import BOTH
from spdp_cad.flow.network.task import OneWayTrips, Task
from spdp_cad.model import Demand, Edge, Problem
from spdp_cad.solve.sweep.warm_up import noticing_compilation
from spdp_cad.stages import Context, Progress

_RING = Problem(
    nodes=((0, 0), (1, 0)),
    edges=(Edge(0, 1, 1, 1), Edge(1, 0, 2, 2)),
    demands=(Demand("a", nodes=frozenset({0})), Demand("b", nodes=frozenset({1}))),
    shape="network",
)


def warm_up(progress: Callable[[Progress], None]) -> None:
    first = first_design(_RING)
    assert first is not None
    trips = OneWayTrips.of({("a", "b"): 1.0}, {"a": 0, "b": 1})
    task = Task(first.graph, first.graph.least_distances(), np.ones((2, BOTH + 1)), trips)
    with noticing_compilation(progress):
        anneal(task, first.design, 1, Context())
        Branching(task).relax(0.0, Context())
