"""ezdwg's entities as DXF records, so that one reader serves both formats."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from spdp_cad.dxf.tags import Record, Tag

_COMMON = {"invisible": 60, "extrusion": 210, "linetype": 6, "lineweight": 370, "color_index": 62}
_TEXT = {
    "text": 1,
    "insert": 10,
    "align_point": 11,
    "height": 40,
    "width": 41,
    "rotation": 50,
    "text_generation_flag": 71,
    "halign": 72,
}
_ATTRIBUTE = _TEXT | {"tag": 2, "attribute_flags": 70, "valign": 74}
_INSERT = {"name": 2, "insert": 10, "xscale": 41, "yscale": 42, "zscale": 43, "rotation": 50}
_ARRAY = {"column_spacing": 44, "row_spacing": 45, "column_count": 70, "row_count": 71}
_GROUP_CODES = {
    "ARC": {"center": 10, "radius": 40, "start_angle": 50, "end_angle": 51},
    "ATTDEF": _ATTRIBUTE,
    "ATTRIB": _ATTRIBUTE,
    "CIRCLE": {"center": 10, "radius": 40},
    "ELLIPSE": {
        "center": 10,
        "major_axis": 11,
        "axis_ratio": 40,
        "start_angle": 41,
        "end_angle": 42,
    },
    "DIMENSION": {"anonymous_block_name": 2, "defpoint2": 13, "defpoint3": 14, "angle": 50},
    "HATCH": {"elevation": 30, "solid_fill": 70},
    "INSERT": _INSERT,
    "LINE": {"start": 10, "end": 11},
    "LWPOLYLINE": {"elevation": 38, "closed": 70},
    "MINSERT": _INSERT | _ARRAY,
    "MTEXT": {
        "raw_text": 1,
        "insert": 10,
        "text_direction": 11,
        "char_height": 40,
        "rect_width": 41,
        "attachment_point": 71,
    },
    "POINT": {"location": 10},
    "POLYLINE_2D": {"elevation": 30, "closed": 70},
    "SPLINE": {"start_tangent": 12, "end_tangent": 13, "closed": 70, "degree": 71},
    "TEXT": _TEXT | {"valign": 73},
}
# ezdwg gives no offsets for the lines of an MLINE, which so counts as unreadable.
_KINDS = {
    "MINSERT": "INSERT",
    "MLINE": "UNREAD_MLINE",
    "POLYLINE_2D": "POLYLINE",
    "POLYLINE_3D": "POLYLINE",
}
_POLYLINE_IN_SPACE, _POLYLINE_LOOP = 8, 2


def records_of(entity: Any, layer_names: Mapping[int, str]) -> list[Record]:
    """The entity's record, and then those of its vertices."""
    kind, values = entity.dxftype, entity.dxf
    tags = _tags(5, f"{entity.handle:X}") + _tags(8, layer_names.get(values.get("layer_handle")))
    for name, code in (_COMMON | _GROUP_CODES.get(kind, {})).items():
        tags += _tags(code, values.get(name))
    points, members = values.get("points", ()), []
    match kind:
        case "LWPOLYLINE":
            tags += (tag for vertex in _vertices(values) for tag in vertex)
        case "POLYLINE_2D" | "POLYLINE_3D":
            members = [Record.of("VERTEX", vertex) for vertex in _vertices(values)]
            if kind == "POLYLINE_3D":
                tags.append((70, _POLYLINE_IN_SPACE | values["closed"]))
        case "SOLID" | "TRACE" | "3DFACE":
            tags += (tag for index, point in enumerate(points) for tag in _tags(10 + index, point))
        case "SPLINE":
            lists = {"control_points": 10, "fit_points": 11, "knots": 40, "weights": 41}
            tags += (tag for name in lists for tag in _each(lists[name], values[name]))
        case "DIMENSION":
            tags.append((70, {"LINEAR": 0, "ALIGNED": 1}.get(values["dimtype"], 2)))
        case "HATCH":
            for path in values["paths"]:
                tags += [(92, _POLYLINE_LOOP), *_each(10, path["points"])]
    return [Record.of(_KINDS.get(kind, kind), tags), *members]


def _vertices(values: Mapping[str, Any]) -> list[list[Tag]]:
    vertices = zip_longest(
        values["points"], values.get("bulges", ()), values.get("vertex_flags", ())
    )
    return [_tags(10, at) + _tags(42, bulge) + _tags(70, flags) for at, bulge, flags in vertices]


def _each(code: int, values: Sequence[Any]) -> list[Tag]:
    return [tag for value in values for tag in _tags(code, value)]


def _tags(code: int, value: Any) -> list[Tag]:
    if value is None:
        return []
    if isinstance(value, str):
        return [(code, value.encode(errors="replace"))]
    if isinstance(value, tuple | list):
        return [(code + 10 * axis, coordinate) for axis, coordinate in enumerate(value)]
    return [(code, value)]
