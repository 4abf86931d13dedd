"""Options that say what the lines of a drawing are."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option


@dataclass(frozen=True, kw_only=True)
class FloorOptions:
    obstacle_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with columns, racks or machines. Repeatable."
    )
    door_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with doors, which can be driven through. Repeatable."
    )
    drive_over_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with nothing solid on it. Repeatable."
    )
    face_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with racks: drive down every aisle. Repeatable."
    )
    yard: bool = option(
        False, parsers.switch, "", "Let lanes cross courtyards and the ground round the building."
    )
