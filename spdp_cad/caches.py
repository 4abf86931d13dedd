"""Where libraries keep their caches when the package's folder and the home are read-only."""

from __future__ import annotations

import os
import stat
import sys
import tempfile
from pathlib import Path


def spare_cache(library: str) -> Path | None:
    """A lasting place under the temporary folder. None unless it is this user's alone.

    A cache holds code that is run, so nobody else may be able to write or replace it.
    """
    try:
        temporary = Path(tempfile.gettempdir()).resolve()
        if sys.platform == "win32":  # Each user has a temporary folder of their own.
            return temporary / "spdp-cad-cache" / library
        folder = temporary / f"spdp-cad-cache-{os.geteuid()}"
        if not all(map(_keeps_its_entries, folder.parents)):
            return None
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except OSError:
        return None
    private = found.st_uid == os.geteuid() and not found.st_mode & 0o077
    return folder / library if private and stat.S_ISDIR(found.st_mode) else None


def _keeps_its_entries(folder: Path) -> bool:
    """Whether other users cannot rename what is ours in it."""
    found = folder.stat()
    shared = found.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return found.st_uid in (0, os.geteuid()) and (not shared or bool(found.st_mode & stat.S_ISVTX))
