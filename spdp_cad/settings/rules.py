"""Options that state the problem: its form, and the rules of the site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option
from spdp_cad.units import Length

Shape = Literal["path", "loop", "tree", "network"]
LINES: tuple[Shape, ...] = ("path", "loop", "tree")
"""The two-way shapes, which solver plugins are given."""
ROUTE_DEFAULTS = {"lanes": "floor", "shape": "tree", "partial": True}


def with_route_defaults(options: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    """`options` over what route takes for granted. Only a path has the ends that either may fix."""
    from spdp_cad.settings.edits_file import named_edits  # It imports every option.

    given = {key: value for key, value in options.items() if value is not None}
    given = named_edits({**given, **more})[0] | given
    has_ends = any(each.get(end) is not None for each in (given, more) for end in ("start", "end"))
    return ROUTE_DEFAULTS | ({"shape": "path"} if has_ends else {}) | given


def _lower_case(value: object) -> str:
    return parsers.text(value).lower()


def _department_or_point(value: object) -> str:
    # Kept as text: only the layout can tell whether '1,2' is a room's name or a point.
    if isinstance(value, list | tuple):
        return ",".join(map(repr, parsers.coordinates("X,Y")(value)))
    return parsers.text(value)


@dataclass(frozen=True, kw_only=True)
class FormOptions:
    shape: Shape = option(
        "path",
        parsers.choice(*LINES, "network"),
        "path|loop|tree|network",
        "An open path, one closed loop, a tree with branches, or one-way lanes.",
    )
    lanes: str = option(
        "boundaries",
        _lower_case,
        "boundaries|floor",
        "Lanes run on the boundaries between departments, or on the free floor.",
    )
    serve: Literal["edge", "node"] = option(
        "edge",
        parsers.choice("edge", "node"),
        "edge|node",
        "Run along an edge of every department, or merely touch a node of it.",
    )
    edges: Literal["segment", "chain"] = option(
        "segment",
        parsers.choice("segment", "chain"),
        "segment|chain",
        "An edge runs from corner to corner, or from junction to junction.",
    )
    partial: bool = option(
        False, parsers.switch, "", "Serve as many departments as possible, and list the rest."
    )


@dataclass(frozen=True, kw_only=True)
class SiteOptions:
    keep_out_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "No lane touches the shapes on this layer. Repeatable."
    )
    keep_out_mask: str | None = option(
        None, parsers.file_name, "FILE", "With a ROS map: the YAML file of its keep-out mask."
    )
    no_perimeter: bool = option(False, parsers.switch, "", "No lane on the building's outer wall.")
    min_frontage: Length | None = option(
        None, parsers.length, "LENGTH", "Only an edge at least this long serves a department."
    )
    dock_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "The path passes the doors or docks on this layer. Repeatable."
    )
    existing_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with lanes that are already built. Repeatable."
    )
    todays_lanes: str | None = option(
        None,
        parsers.file_name,
        "FILE|LAYER",
        "Lanes that the plant has: a LIF, openTCS, Nav2 or RMF file, or a layer.",
    )
    existing_cost: float = option(
        0.0, parsers.share, "SHARE", "What a built lane costs, as a share of a new one."
    )
    keep_existing: bool = option(False, parsers.switch, "", "The path includes every built lane.")
    start: str | None = option(
        None, _department_or_point, "NAME|X,Y", "The department or point where the path starts."
    )
    end: str | None = option(
        None, _department_or_point, "NAME|X,Y", "The department or point where the path ends."
    )
    skip: tuple[str, ...] = option(
        (), parsers.texts, "NAME", "A department that needs no service. Repeatable."
    )
