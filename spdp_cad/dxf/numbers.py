"""The numbers of a record, checked. One that is missing or misspelt raises ValueError."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from spdp_cad.dxf import limits
from spdp_cad.dxf.transform import IDENTITY, Transform, Vector, object_coordinates
from spdp_cad.model import Point

Fields = Mapping[int, Any]


class NotFiniteError(ValueError):
    """NaN or infinity, which shows that the program that wrote the file had gone wrong."""


def real(value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        # Older Windows programs print NaN and infinity as 1.#QNAN, -1.#IND or -nan(ind).
        if value is not None and (b".#" in value or b"nan(" in value):
            raise NotFiniteError from None
        raise ValueError(f"a number is {'missing' if value is None else 'misspelt'}") from None
    if -limits.MAGNITUDE < number < limits.MAGNITUDE:
        return number
    raise ValueError("a number is absurdly large") if math.isfinite(number) else NotFiniteError


def reals(values: Iterable[Any]) -> list[float]:
    return list(map(real, values))


def point(fields: Fields, code: int) -> Point:
    return real(fields.get(code)), real(fields.get(code + 10))


def vector(fields: Fields, code: int, default: Any = None) -> Vector:
    x, y = fields.get(code, default), fields.get(code + 10, default)
    return real(x), real(y), real(fields.get(code + 20, 0.0))


def extrusion(fields: Fields) -> Vector:
    x, y, z = real(fields.get(210, 0.0)), real(fields.get(220, 0.0)), real(fields.get(230, 1.0))
    return (x, y, z) if x or y or z else (0.0, 0.0, 1.0)


def frame(fields: Fields) -> Transform:
    """The object coordinate system that a planar entity is drawn in."""
    if 210 in fields or 230 in fields:
        return object_coordinates(extrusion(fields))
    return IDENTITY


def paired(xs: list[Any], ys: list[Any]) -> tuple[Point, ...]:
    if len(xs) != len(ys):
        raise ValueError("a vertex lacks a coordinate")
    return tuple(zip(map(real, xs), map(real, ys), strict=True))
