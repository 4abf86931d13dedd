"""Units of length, and lengths that may carry one."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from spdp_cad.errors import InputError

_ANY_SIZE = "x"
"""A unit that has no name is written as its size, as in '20 x37.2mm'."""


class _Units(dict[str, float]):
    def __missing__(self, unit: str) -> float:
        if not unit.startswith(_ANY_SIZE):
            raise KeyError(unit)
        return float(unit.removeprefix(_ANY_SIZE).removesuffix("mm")) / 1000


METRES_PER_UNIT = _Units(
    {
        "mm": 0.001,
        "cm": 0.01,
        "dm": 0.1,
        "m": 1.0,
        "km": 1000.0,
        "in": 0.0254,
        "ft": 0.3048,
        "us-ft": 1200 / 3937,
        "yd": 0.9144,
    }
)

THICKEST_WALL_METRES = 0.6
"""A gap this wide is an aisle: the narrowest vehicles fit it."""

_SPELLINGS = {
    '"': "in",
    "'": "ft",
    "inch": "in",
    "inches": "in",
    "foot": "ft",
    "feet": "ft",
    "yard": "yd",
    "yards": "yd",
} | {
    f"{prefix}{word}{plural}": f"{symbol}m"
    for prefix, symbol in (("milli", "m"), ("centi", "c"), ("deci", "d"), ("", ""), ("kilo", "k"))
    for word in ("metre", "meter")
    for plural in ("", "s")
}

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d.,\s]*)\s*")


def parse_unit(text: str) -> str:
    """The symbol of a unit of length, however it is spelled, or else its size."""
    spelled = text.strip().lower()
    unit = _SPELLINGS.get(spelled, spelled)
    if unit in METRES_PER_UNIT:
        return unit
    size = _QUANTITY.fullmatch(spelled.removeprefix(_ANY_SIZE))
    if size and size[2] and 1e-9 < (metres := Length.parse(size[0]).in_units("m")) < 1e6:
        named = (name for name in METRES_PER_UNIT if math.isclose(METRES_PER_UNIT[name], metres))
        return next(named, f"{_ANY_SIZE}{1000 * metres:.6g}mm")
    raise ValueError(f"use one of the units {', '.join(METRES_PER_UNIT)}")


def split_quantity(text: str) -> tuple[float, str]:
    """'1.2m' as (1.2, 'm'). The unit is empty where none is given."""
    match = _QUANTITY.fullmatch(text)
    if match is None:
        raise ValueError("give a number with a decimal point, and perhaps a unit")
    if not math.isfinite(float(match[1])):
        raise ValueError("the number is too large")
    return float(match[1]), match[2]


@dataclass(frozen=True)
class Length:
    """A length as the user gave it. Without a unit it is in drawing units."""

    value: float
    unit: str | None = None

    @classmethod
    def parse(cls, text: str) -> Length:
        value, unit = split_quantity(text)
        return cls(value, parse_unit(unit) if unit else None)

    def in_units(self, units: str | None) -> float:
        """This length in a drawing's units."""
        if self.unit is None or self.unit == units:
            return self.value
        metres = metres_per_unit(units, needed_for=f"The length {self}")
        return self.value * METRES_PER_UNIT[self.unit] / metres

    def __str__(self) -> str:
        return f"{self.value!r}".removesuffix(".0") + (self.unit or "")


def metres_per_unit(units: str | None, *, needed_for: str) -> float:
    """The size of a drawing unit, or an error that says what needed it."""
    if units is None:
        raise InputError(
            "units-needed",
            f"{needed_for} needs the drawing's units, which are unknown. "
            "State them with --units, such as --units mm.",
        )
    return METRES_PER_UNIT[units]
