"""Where an INSERT puts its block, how often, and how much of it shows."""

from __future__ import annotations

import math
from typing import Any

from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip

from spdp_cad.dxf.curves import stated
from spdp_cad.dxf.shapes import Clip, Insert

_ROUNDING_ERROR = 1e-15


def insert_of(source: Any, block: str) -> Insert:
    values = stated(source)
    # CAD takes a scale of 0 for 1, which is ezdxf's default.
    for name in ("xscale", "yscale", "zscale", "extrusion"):
        if not values.get(name, True):
            source.dxf.discard(name)
    matrix = source.matrix44()
    if values.get("rotation"):
        # A quarter turn must leave a square plan exactly square.
        noise = _ROUNDING_ERROR * max(matrix.ux.magnitude, matrix.uy.magnitude)
        *numbers, last = matrix
        matrix = Matrix44([*(0.0 if abs(each) < noise else each for each in numbers), last])
    insert = Insert(block, matrix)
    # The steps of an array turn with the block, but are neither scaled nor mirrored.
    if across := values.get("column_spacing"):
        insert.columns = max(1, values.get("column_count", 1))
        insert.column_step = matrix.ux.normalize() * across * math.copysign(1, source.dxf.xscale)
    if up := values.get("row_spacing"):
        insert.rows = max(1, values.get("row_count", 1))
        insert.row_step = matrix.uy.normalize() * up * math.copysign(1, source.dxf.yscale)
    if source.has_extension_dict and (clip := XClip(source)).is_clipping_enabled:
        path = clip.get_block_clipping_path()
        if len(boundary := Vec3.tuple(path.inner_polygon())) > 2:
            insert.clip = Clip(tuple(boundary), path.is_inverted_clip)
    return insert
