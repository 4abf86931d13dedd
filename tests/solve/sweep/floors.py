"""Generated floors as problems and networks."""

import dataclasses
import functools
import time

import numpy as np

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.settings import Settings
from spdp_cad.solve.sweep import SweepSolver
from spdp_cad.stages import Context

FAMILIES = ("slicing", "merged", "bays")


@functools.cache
def floor(family, departments, seed=0, **options):
    return spdp_cad.inspect(generate_layout(family, departments, seed), **options).problem


def repriced(problem, rng, costs):
    """The problem with each edge's cost drawn from `costs`."""
    edges = tuple(dataclasses.replace(edge, cost=rng.choice(costs)) for edge in problem.edges)
    return dataclasses.replace(problem, edges=edges)


def running():
    return np.zeros(1, np.int64)


def sweep(problem, **options):
    return SweepSolver().solve(
        problem, Context(Settings(**options), deadline=time.monotonic() + 120)
    )
