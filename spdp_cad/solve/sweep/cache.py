"""numba's cache on disk, made so that a fault in it costs no more than a compilation."""

from __future__ import annotations

import contextlib
import pickle
import zlib
from collections.abc import Callable
from typing import Any

from numba.core import caching, serialize


class ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    """A damaged file can raise anything at all, so every exception is taken for a miss."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            # Saving reads the index first, so a damaged one is emptied.
            with contextlib.suppress(Exception):
                self.flush()
                super().save_overload(signature, compiled)


class _CheckedFiles:
    """Adds zlib's checksum: damaged machine code would raise nothing, and crash the process."""

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: Any, entry: Any) -> None:
        self._files.save(key, zlib.compress(serialize.dumps(entry), level=0))

    def load(self, key: Any) -> Any:
        packed = self._files.load(key)
        return None if packed is None else pickle.loads(zlib.decompress(packed))
