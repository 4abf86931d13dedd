"""ezdwg's entities as DXF records, so that one reader serves both formats."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from spdp_cad.dxf.repair import UNDECODED
from spdp_cad.dxf.tags import Tag, TagRecord

_COMMON = {"invisible": 60, "linetype": 6, "lineweight": 370, "color_index": 62, "true_color": 420}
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
    "3DFACE": {"invisible_edge_flags": 70},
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
    "HATCH": {"solid_fill": 70},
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
    "POLYLINE_2D": {"closed": 70},
    "POLYLINE_MESH": {"m_vertex_count": 71, "n_vertex_count": 72},
    "SPLINE": {"start_tangent": 12, "end_tangent": 13, "closed": 70, "degree": 71},
    "TEXT": _TEXT | {"valign": 73},
    "VIEWPORT": {
        "center": 10,
        "width": 40,
        "height": 41,
        "view_center": 12,
        "view_direction": 16,
        "view_target": 17,
        "view_height": 45,
        "view_twist_angle": 51,
        "status_flags": 90,
    },
}
_NEEDS_SUBCLASS = ("HATCH", "LEADER", "LWPOLYLINE", "MTEXT", "SPLINE", "VIEWPORT")
# ezdwg knows that these are there, but not what they draw.
_UNDECODED = ("3DSOLID", "BODY", "MLINE", "REGION")
_IN_SPACE, _POLYGON_MESH, _POLYFACE = 8, 16, 64
_FACE_RECORD, _POLYFACE_VERTEX = 128, 192
_POLYLINE_LOOP = 2


def undecoded(kind: str, handle: int, layer: str | None, picture: bytes = b"") -> TagRecord:
    tags = [*tags_of(5, f"{handle:X}"), (100, b"AcDbEntity"), *tags_of(8, layer)]
    return TagRecord.of(UNDECODED + kind, tags + [(310, picture.hex().encode())] * bool(picture))


def records_of(entity: Any, layer_names: Mapping[int, str]) -> list[TagRecord]:
    """The entity's record, and then those of its vertices."""
    kind, values = entity.dxftype, entity.dxf
    layer = layer_names.get(values.get("layer_handle"))
    if kind in _UNDECODED:
        return [undecoded(kind, entity.handle, layer)]
    common = tags_of(8, layer) + _named(_COMMON, values)
    tags = _named({"extrusion": 210} | _GROUP_CODES.get(kind, {}), values)
    points, vertices = values.get("points", ()), []
    if kind in ("HATCH", "POLYLINE_2D"):
        tags += tags_of(10, (0.0, 0.0, values.get("elevation") or 0.0))
    match kind:
        case "LWPOLYLINE":
            tags += (tag for vertex in _vertices(values) for tag in vertex)
        case "POLYLINE_2D":
            vertices = _vertices(values)
        case "POLYLINE_3D" | "POLYLINE_MESH":
            flags = _IN_SPACE if kind == "POLYLINE_3D" else _POLYGON_MESH | values["flags"]
            tags.append((70, flags | values["closed"]))
            vertices = _vertices(values)
        case "POLYLINE_PFACE":
            tags.append((70, _POLYFACE))
            vertices = [[*tags_of(10, at), (70, _POLYFACE_VERTEX)] for at in values["vertices"]]
            for face in values["faces"]:
                signed = [(corner + 2**15) % 2**16 - 2**15 for corner in face]
                vertices.append([(70, _FACE_RECORD), *enumerate(signed, start=71)])
        case "SOLID" | "TRACE" | "3DFACE":
            tags += (tag for index, at in enumerate(points) for tag in tags_of(10 + index, at))
        case "LEADER":
            tags += _each(10, points)
        case "SPLINE":
            lists = {"control_points": 10, "fit_points": 11, "knots": 40, "weights": 41}
            tags += (tag for name in lists for tag in _each(lists[name], values[name]))
        case "DIMENSION":
            tags.append((70, {"LINEAR": 0, "ALIGNED": 1}.get(values["dimtype"], 2)))
        case "HATCH":
            tags.append((91, len(values["paths"])))
            for path in values["paths"]:
                tags += [(92, _POLYLINE_LOOP), *_each(10, path["points"]), (97, 0)]
    if kind in _NEEDS_SUBCLASS:
        common, tags = [(100, b"AcDbEntity"), *common], [(100, b"AcDb"), *tags]
    kind = "POLYLINE" if kind.startswith("POLYLINE") else "INSERT" if kind == "MINSERT" else kind
    record = TagRecord.of(kind, [*tags_of(5, f"{entity.handle:X}"), *common, *tags])
    return [record, *(TagRecord.of("VERTEX", vertex) for vertex in vertices)]


def _named(codes: Mapping[str, int], values: Mapping[str, Any]) -> list[Tag]:
    return [tag for name, code in codes.items() for tag in tags_of(code, values.get(name))]


def _vertices(values: Mapping[str, Any]) -> list[list[Tag]]:
    rows = zip_longest(values["points"], values.get("bulges", ()), values.get("vertex_flags", ()))
    return [tags_of(10, at) + tags_of(42, bulge) + tags_of(70, flags) for at, bulge, flags in rows]


def _each(code: int, values: Sequence[Any]) -> list[Tag]:
    return [tag for value in values for tag in tags_of(code, value)]


def tags_of(code: int, value: Any) -> list[Tag]:
    if value is None:
        return []
    if isinstance(value, str):
        return [(code, value.encode(errors="replace"))]
    if isinstance(value, tuple | list):
        return [(code + 10 * axis, coordinate) for axis, coordinate in enumerate(value)]
    return [(code, value)]
