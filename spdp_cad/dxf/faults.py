"""Telling an entity whose numbers make no sense, and why."""

from __future__ import annotations

import math
from typing import Any

from ezdxf.math import Vec3

from spdp_cad.dxf import limits
from spdp_cad.dxf.shapes import Content, DrawnText, EllipticalArc, Fault, Insert


class NonsenseError(ValueError):
    """Its message completes "The entity was left out, because"."""


def checked(content: Content) -> Content:
    """The content, or a Fault if a number in it is not finite or absurdly large."""
    return _fault_in(_vectors(content)) or content


def fault_of(error: Exception, attributes: dict[str, Any]) -> Fault:
    """Why reading an entity with these attributes has failed."""
    vectors = [each for each in attributes.values() if isinstance(each, Vec3)]
    vectors += [Vec3(each, 0) for each in attributes.values() if isinstance(each, float)]
    if fault := _fault_in(vectors):
        return fault
    if isinstance(error, KeyError):
        return Fault("a number is missing")
    return Fault(str(error) if isinstance(error, NonsenseError) else "its numbers make no sense")


def _vectors(content: Content) -> list[Vec3]:
    if isinstance(content, list):
        vectors: list[Vec3] = []
        for shape in content:
            vectors += shape.points
            for bend in shape.bends.values() if shape.bends else ():
                vectors += bend[:3] if isinstance(bend, EllipticalArc) else ()
        return vectors
    if isinstance(content, DrawnText):
        return [content.middle, content.along, content.up]
    if isinstance(content, Insert):
        matrix, boundary = content.matrix, content.clip.boundary if content.clip else ()
        steps = content.column_step, content.row_step
        return [matrix.origin, matrix.ux, matrix.uy, matrix.uz, *steps, *boundary]
    return [each for each in content or () if isinstance(each, Vec3)]


def _fault_in(vectors: list[Vec3]) -> Fault | None:
    if sum(map(abs, vectors)) < limits.MAGNITUDE:
        return None
    numbers = [abs(number) for vector in vectors for number in vector.xyz]
    if not all(map(math.isfinite, numbers)):
        return Fault("a number is not finite", not_finite=True)
    return Fault("a number is absurdly large") if max(numbers) > limits.MAGNITUDE else None
