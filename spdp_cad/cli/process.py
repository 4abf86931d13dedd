"""Settings for the whole process, which the command may choose and the library may not."""

from __future__ import annotations

import atexit
import gc
import os

from spdp_cad.caches import spare_cache

_ALLOCATIONS_BETWEEN_COLLECTIONS = 1_000_000


def tune_process() -> None:
    """Call it before numpy and matplotlib are imported. The user's own variables win."""
    # Collecting garbage among the libraries' many objects, while they load and again on exit,
    # would take a quarter of a small run.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # No matrix here is worth threads, and OpenBLAS's spin for a while once they are started.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    home = os.path.expanduser("~")  # noqa: PTH111 (it never raises)
    homeless = "MPLCONFIGDIR" not in os.environ and not os.access(home, os.W_OK)
    # Otherwise matplotlib would complain, and list the fonts anew, in every run.
    if homeless and (folder := spare_cache("matplotlib")):
        os.environ["MPLCONFIGDIR"] = str(folder)
