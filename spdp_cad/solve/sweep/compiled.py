"""Compiling kernels with numba, and the array types that they share."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from spdp_cad.caches import spare_cache
from spdp_cad.solve.sweep.cache import ForgivingCache

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, free of the GIL, and cache on disk wherever numba can write.

    The cache notices edits to a kernel's own file only, so kernels never call across files.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    # This is all that numba's own cache=True does.
    if cache := _cache_for(function) or _spare_cache_for(function):
        compiled._cache = cache
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """An inner part of a kernel. It may make no array, and so need count no references to any."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(forceinline=True, _nrt=False, **options)(function))


def _cache_for(function: Function) -> ForgivingCache | None:
    # numba raises RuntimeError if neither the package's folder nor the user's cache is writable.
    with contextlib.suppress(RuntimeError, OSError):
        return ForgivingCache(function)
    return None


def _spare_cache_for(function: Function) -> ForgivingCache | None:
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(spare_cache("numba") or usual)
    try:
        return _cache_for(function)
    finally:
        numba.config.CACHE_DIR = usual


class Lists(NamedTuple):
    """Many lists in two arrays: list i is items[starts[i]:starts[i + 1]]."""

    starts: Ints
    items: Ints

    @classmethod
    def grouped(cls, owners: Ints, items: Ints, count: int) -> Lists:
        """`count` lists, with each item in its owner's."""
        return cls(starts_of(owners, count), items[np.argsort(owners, kind="stable")])

    def sizes(self) -> Ints:
        return self.starts[1:] - self.starts[:-1]

    def owners(self) -> Ints:
        """For each item, the list that it is in."""
        return np.repeat(np.arange(len(self.starts) - 1), self.sizes())

    def of(self, owner: int) -> Ints:
        return self.items[self.starts[owner] : self.starts[owner + 1]]

    def inverted(self, count: int) -> Lists:
        """For each of `count` items, the lists that hold it."""
        return Lists.grouped(self.items, self.owners(), count)


def starts_of(owners: Ints, count: int) -> Ints:
    starts = np.zeros(count + 1, np.int64)
    np.cumsum(np.bincount(owners, minlength=count), out=starts[1:])
    return starts


def totals(owners: Ints, amounts: Floats, count: int) -> Floats:
    """Each owner's sum. Plain bincount turns to integers when given nothing, and kernels mind."""
    return np.bincount(owners, amounts, count).astype(np.float64, copy=False)
