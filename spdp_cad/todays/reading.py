"""From a fleet file of any of the formats to its lanes, or to a clear error."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import yaml

from spdp_cad.errors import InputError
from spdp_cad.lanes.check.course import pieces
from spdp_cad.text import number
from spdp_cad.todays.graph import MalformedError, TodaysLanes
from spdp_cad.todays.lif import read_lif
from spdp_cad.todays.nav2 import read_nav2
from spdp_cad.todays.opentcs import read_opentcs
from spdp_cad.todays.rmf import read_rmf

_MOST_BYTES = 50_000_000
_READERS = {"layouts": read_lif, "features": read_nav2, "levels": read_rmf}
"""By a key that only that format has."""


def read_graph(file: Path) -> TodaysLanes:
    """Lanes of no length, as for turning on the spot, are kept for the nodes that they join."""
    content = _content(file)
    try:
        graph = _parsed(content, file.suffix.lower())
        if not any(pieces(way.line) for way in graph.ways):
            raise MalformedError("it holds no lane that can be driven")
        return graph
    except (MalformedError, json.JSONDecodeError, ParseError) as error:
        cause = str(error)
    except yaml.MarkedYAMLError as error:
        line = f" in line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cause = f"its YAML is broken{line} ({error.problem})"
    except KeyError as error:
        cause = f"an entry lacks {error}"
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
        yaml.YAMLError,
    ):
        cause = "it is not built as its format says"
    raise InputError(
        "lanes-bad-file",
        f"The lanes in '{file.name}' cannot be read: {cause}. Give a LIF file, an openTCS plant "
        "model, a Nav2 route graph or an Open-RMF building, as its own editor saves it.",
    )


def _content(file: Path) -> bytes:
    try:
        if not file.exists():
            raise InputError("missing-file", f"There is no file '{file}'. Check its name.")
        if file.is_file() and file.stat().st_size <= _MOST_BYTES:
            return file.read_bytes()
        cause = f"it is not a regular file of at most {number(_MOST_BYTES / 1e6)} MB"
    except OSError as error:
        cause = str(error.strerror)
    raise InputError("unreadable-file", f"Cannot read '{file}': {cause}.")


def _parsed(content: bytes, ending: str) -> TodaysLanes:
    if ending == ".xml":
        return read_opentcs(content)
    document = _yaml(content) if ending in (".yaml", ".yml") else json.loads(content)
    for key, read in _READERS.items():
        if isinstance(document, dict) and key in document:
            return read(document)
    raise MalformedError("it has no 'layouts', 'features' or 'levels'")


def _yaml(content: bytes) -> Any:
    """Plain values only. Aliases could make a small file stand for billions of them."""
    if any(isinstance(token, yaml.AliasToken) for token in yaml.scan(content)):
        raise MalformedError("it uses YAML aliases, which the traffic editor never writes")
    return yaml.safe_load(content)
