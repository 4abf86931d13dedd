"""Options that say where the departments are."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option
from spdp_cad.units import Length

_CORNERS = "X1,Y1,X2,Y2"
OF_DRAWINGS = ("layer", "wall_layer", "label_layer", "door_width", "plan", "window", "extractor")
"""The options that have nothing to work on among plain polygons."""


def _window(value: object) -> tuple[float, float, float, float]:
    x1, y1, x2, y2 = parsers.coordinates(_CORNERS)(value)
    if x1 == x2 or y1 == y2:
        raise ValueError("give two opposite corners of a rectangle")
    return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)


def _gaps(value: object) -> str | Length:
    if isinstance(value, str) and value.lower() in ("auto", "off"):
        return value.lower()
    try:
        return parsers.length(value)
    except ValueError as error:
        raise ValueError("give auto, off, or the widest gap to close, such as 3m") from error


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with the departments. Repeatable; globs; any case."
    )
    wall_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with the walls. Repeatable."
    )
    label_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with the departments' names. Repeatable."
    )
    ignore_walls: bool = option(
        False,
        parsers.switch,
        "",
        "Take no notice of walls or a building outline around the departments.",
    )
    door_width: Length | None = option(
        None, parsers.length, "LENGTH", "Widest door or gate to close between rooms drawn as walls."
    )
    plan: int | None = option(
        None, parsers.whole(1), "N", "Which of several plans side by side; 1 is the largest."
    )
    window: tuple[float, float, float, float] | None = option(
        None, _window, _CORNERS, "Read only the departments in this rectangle."
    )
    units: str | None = option(
        None, parsers.unit, "UNIT", "The drawing's units (mm, cm, m, in, ft), over its header."
    )
    tolerance: Length | None = option(
        None,
        parsers.positive_length,
        "LENGTH",
        "Points this close are one point. By default it follows the size of the departments.",
    )
    gaps: str | Length = option(
        "auto", _gaps, "auto|off|LENGTH", "Close walls and aisles between departments, up to this."
    )
    nested: str = option(
        "host",
        parsers.choice("host", "separate"),
        "host|separate",
        "A department inside another is served with its host, or cut out and served itself.",
    )
    extractor: str = option(
        "auto",
        parsers.text,
        "NAME",
        "How departments are drawn: auto, outlines, hatches, faces, walls, or a plugin's name.",
    )
    refiner: tuple[str, ...] = option(
        (), parsers.texts, "NAME", "A refiner plugin to run before the built-in ones. Repeatable."
    )
