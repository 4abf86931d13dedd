"""The four figures of a vehicle, and the values that each can plausibly have."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from spdp_cad.errors import InputError
from spdp_cad.text import number
from spdp_cad.units import METRES_PER_UNIT, Length

FLAGS = {
    "length": "--vehicle-length",
    "width": "--vehicle-width",
    "turn_radius": "--turn-radius",
    "clearance": "--clearance",
}
# In metres. The spans are wide: they are to catch a slip of the unit, not an unusual vehicle.
_PLAUSIBLE = {
    "length": (0.05, 60.0),
    "width": (0.05, 20.0),
    "turn_radius": (0.05, 100.0),
    "clearance": (0.002, 5.0),
}
_MAY_BE_ZERO = ("turn_radius", "clearance")


@dataclass(frozen=True)
class Described:
    """What a file says of a vehicle, in metres."""

    name: str
    figures: Mapping[str, float]
    lacks: Mapping[str, str]
    """For each figure that must come from the file or an option, the message that asks for it."""
    outlines: Sequence[tuple[float, float]] = ()
    """The length and width of its loads and envelopes."""


def in_metres(
    figure: str, length: Length, units: str, where: str, code: str, way_out: str = ""
) -> float:
    """A figure, checked. `units` are those of a bare number, and `where` is its flag or key."""
    metres = length.value * METRES_PER_UNIT[length.unit or units]
    least, most = _PLAUSIBLE[figure]
    if figure in _MAY_BE_ZERO and (metres == 0 or length.unit is not None):
        least = 0.0
    if least <= metres <= most:
        return metres
    read_as = "" if length.unit else f" is read as {number(length.value)} {units}, which"
    likely = (u for u in ("m", "mm", "cm") if least <= length.value * METRES_PER_UNIT[u] <= most)
    unit = next(likely, None)
    example = Length(length.value, unit) if unit else Length(1.2, "m")
    way_out = way_out or f"Give the length with its unit, such as '{example}'."
    raise InputError(
        code,
        f"{where} '{length}'{read_as} is too {'small' if metres < least else 'large'} for a "
        f"vehicle's {figure.replace('_', ' ')} ({number(least)} to {number(most)} m). {way_out}",
    )
