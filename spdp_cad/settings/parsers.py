"""Option values, from the command line's text or from TOML and Python values.

Each parser accepts its own output, and raises ValueError with what a right value looks like.
"""

from __future__ import annotations

import contextlib
import math
import numbers
import os
from collections.abc import Callable

from spdp_cad.units import METRES_PER_UNIT, Length, parse_unit, split_quantity

_SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0}
_BYTES = {"kb": 10**3, "mb": 10**6, "gb": 10**9, "kib": 2**10, "mib": 2**20, "gib": 2**30}
_LEAST_MEMORY = 10**6


def _quantity(value: object) -> tuple[float, str]:
    if isinstance(value, str):
        return split_quantity(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError("give a number")
    if not math.isfinite(value):
        raise ValueError("give a finite number")
    return float(value), ""


def text(value: object) -> str:
    # A room called 101 is easily written without quotes.
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        raise ValueError("give a text")
    if not value.strip():
        raise ValueError("give a text that is not empty")
    return value


def file_name(value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ValueError("give a file's name")
    return text(os.fspath(value))


def texts(value: object) -> tuple[str, ...]:
    if isinstance(value, set | frozenset):
        return tuple(sorted(map(text, value)))
    items = value if isinstance(value, list | tuple) else [value]
    return tuple(text(item) for item in items)


def switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("give true or false")
    return value


def choice(*choices: str) -> Callable[[object], str]:
    spellings = {name.lower(): name for name in choices}

    def parse(value: object) -> str:
        if not isinstance(value, str) or value.lower() not in spellings:
            raise ValueError(f"choose one of {', '.join(choices)}")
        return value if value in choices else spellings[value.lower()]

    return parse


def real(value: object) -> float:
    amount, unit = _quantity(value)
    if unit:
        raise ValueError("give a plain number")
    return amount


def non_negative(value: object) -> float:
    if real(value) < 0:
        raise ValueError("give a number of 0 or more")
    return real(value)


def whole(least: float = -math.inf, most: float = math.inf) -> Callable[[object], int]:
    def parse(value: object) -> int:
        amount = real(value)
        if not amount.is_integer():
            raise ValueError("give a whole number")
        if not least <= amount <= most:
            span = f"of {least} or more" if math.isinf(most) else f"from {least} to {most}"
            raise ValueError(f"give a whole number {span}")
        return int(amount)

    return parse


def share(value: object) -> float:
    amount, unit = _quantity(value)
    fraction = amount / 100 if unit == "%" else amount
    if unit not in ("", "%") or not 0 <= fraction <= 1:
        raise ValueError("give a share from 0 to 1, or a percentage such as 25%")
    return fraction


def positive_share(value: object) -> float:
    if share(value) == 0:
        raise ValueError("give a share above 0")
    return share(value)


def unit(value: object) -> str:
    return parse_unit(text(value))


def length(value: object) -> Length:
    parsed = Length.parse(str(value)) if isinstance(value, str | Length) else Length(real(value))
    if parsed.value < 0:
        raise ValueError("a length cannot be negative")
    return parsed


def positive_length(value: object) -> Length:
    if length(value).value == 0:
        raise ValueError("give a length above 0, such as 1.2m")
    return length(value)


def seconds(value: object) -> float:
    amount, unit = _quantity(value)
    if unit.lower() not in _SECONDS or amount < 0:
        raise ValueError("give a time such as 30, 30s, 5min or 1h")
    return amount * _SECONDS[unit.lower()]


def positive_seconds(value: object) -> float:
    if seconds(value) == 0:
        raise ValueError("give a time above 0")
    return seconds(value)


def hours(value: object) -> float:
    """A bare number is hours. A day or a shift is refused: only the user knows its working time."""
    with contextlib.suppress(ValueError):
        amount, unit = _quantity(value)
        if amount > 0 and unit.lower() in ("", "h", "min"):
            return amount / 60 if unit.lower() == "min" else amount
    raise ValueError("give the working hours, such as 8h for a shift, 16h for two, or 450min")


def memory(value: object) -> int:
    """Bytes. A bare number is bytes too, so one that was meant as gigabytes is refused."""
    amount, unit = _quantity(value)
    factor = _BYTES.get(unit.lower()) or _BYTES.get(f"{unit.lower()}b") if unit else 1
    if factor is None or amount * factor < _LEAST_MEMORY:
        raise ValueError("give 1MB or more with its unit, such as 500MB or 2GB")
    return int(amount * factor)


def speed(value: object) -> float:
    """Metres a second."""
    amount, unit = _quantity(value)
    distance, _, time = (unit.lower() or "m/s").partition("/")
    if amount <= 0 or distance not in METRES_PER_UNIT or not time or time not in _SECONDS:
        raise ValueError("give a speed above 0, such as 1.2, 1.2m/s, 60m/min or 4km/h")
    return amount * METRES_PER_UNIT[distance] / _SECONDS[time]


def coordinates(form: str) -> Callable[[object], tuple[float, ...]]:
    """Numbers parted by commas, as many as `form` names."""

    def parse(value: object) -> tuple[float, ...]:
        parts = value.strip("() ").split(",") if isinstance(value, str) else value
        if isinstance(parts, list | tuple) and len(parts) == len(form.split(",")):
            with contextlib.suppress(ValueError):
                return tuple(real(part) for part in parts)
        raise ValueError(f"give {form} in drawing units, as plain numbers")

    return parse
