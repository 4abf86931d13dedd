"""A map has no boundaries for a path to follow, so it gets what route takes for granted."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad.settings.rules import with_route_defaults


def is_yaml(name: str) -> bool:
    """But not where a plugin reads such files, as drawings of its own."""
    reader = plugins.for_file("reader", Path(name))
    return bool(reader and reader.built_in and reader.name in ("yaml", "yml"))


def with_map_defaults(source: object, options: Mapping[str, Any]) -> dict[str, Any]:
    is_map = isinstance(source, str | os.PathLike) and is_yaml(os.fspath(source))
    return with_route_defaults(options, {}) if is_map else dict(options)
