"""Options for what is drawn and exported."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option
from spdp_cad.units import Length

_COLORS = {"red": 1, "yellow": 2, "green": 3, "cyan": 4, "blue": 5, "magenta": 6, "white": 7}
_NOT_IN_LAYER_NAMES = '<>/\\":;?*|,=`'


def _color(value: object) -> int:
    try:
        return _COLORS.get(str(value).lower()) or parsers.whole(1, 255)(value)
    except ValueError as error:
        raise ValueError(f"give a CAD colour from 1 to 255, or {', '.join(_COLORS)}") from error


def _layer_name(value: object) -> str:
    name = parsers.text(value).strip()
    if len(name) > 200 or not name.isprintable() or set(name) & set(_NOT_IN_LAYER_NAMES):
        raise ValueError(f"a layer name has at most 200 characters, none of {_NOT_IN_LAYER_NAMES}")
    return name


@dataclass(frozen=True, kw_only=True)
class OutputOptions:
    path_layer: str = option("AGV-GUIDE-PATH", _layer_name, "LAYER", "Layer for the guide path.")
    path_color: int = option(1, _color, "COLOR", "Colour of that layer: a name, or 1 to 255.")
    aisle_width: Length | None = option(
        None, parsers.positive_length, "LENGTH", "Also draw the outline of an aisle this wide."
    )
    swept_area: bool = option(
        False, parsers.switch, "", "Also draw the floor that the vehicle sweeps, with route."
    )
    origin: tuple[float, float] | None = option(
        None,
        parsers.coordinates("X,Y"),
        "X,Y",
        "The point of the drawing that is (0, 0) in fleet formats and waypoints.",
    )
