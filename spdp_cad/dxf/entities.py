"""From ezdxf's entities to what they draw."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ezdxf import colors
from ezdxf.entities import Body, DXFTagStorage
from ezdxf.math import Vec3

from spdp_cad.dxf import texts
from spdp_cad.dxf.curves import CURVE_READERS, plane_of, stated
from spdp_cad.dxf.faces import Face, face_of, outlines
from spdp_cad.dxf.faults import checked, fault_of
from spdp_cad.dxf.formatting import plain_text
from spdp_cad.dxf.hatches import hatch_loops
from spdp_cad.dxf.inserts import insert_of
from spdp_cad.dxf.loading import Loaded, handle_of
from spdp_cad.dxf.marks import mark_of
from spdp_cad.dxf.proxies import pictured
from spdp_cad.dxf.repair import BROKEN, UNDECODED
from spdp_cad.dxf.shapes import Content, Entity, Fault, Leader, Look, Measure, PointRun
from spdp_cad.text import printable

# These never bound a department. Any other kind that is not read might, and so is counted.
_ANNOTATIONS = frozenset(
    {
        *("ACAD_TABLE", "ARC_DIMENSION", "ARCALIGNEDTEXT", "DGNUNDERLAY", "DWFUNDERLAY"),
        *("GEOPOSITIONMARKER", "HELIX", "IMAGE", "LARGE_RADIAL_DIMENSION", "LIGHT", "OLE2FRAME"),
        *("OLEFRAME", "PDFREFERENCE", "PDFUNDERLAY", "RAY", "RTEXT", "SECTIONOBJECT", "SEQEND"),
        *("SHAPE", "SUN", "TOLERANCE", "VERTEX", "VIEWPORT", "XLINE"),
    }
)
_LINEAR, _ALIGNED = 0, 1


class EntityReader:
    def __init__(self, loaded: Loaded) -> None:
        self._decode = loaded.characters
        self.name = functools.cache(loaded.name)
        self._look = functools.cache(self._new_look)
        frames = loaded.document.rootdict.get("ACAD_WIPEOUT_VARS")
        self._wipeouts_framed = bool(frames is None or stated(frames).get("frame"))

    def read_all(self, entities: Iterable[Any], loose: bool) -> list[Entity]:
        """`loose` entities lie in model space or on a layout, and not in a block."""
        read: list[Entity] = []
        faces: dict[tuple[str, str, Look], list[tuple[Entity, Face]]] = defaultdict(list)
        for source in entities:
            for entity in self._read(source, loose):
                if face := _part_of_a_surface(entity, source):
                    faces[entity.kind, entity.layer, entity.look].append((entity, face))
                read.append(entity)
        for (kind, _, _), parts in faces.items():
            _merge(parts, seamless=kind != "3DFACE")
        return [entity for entity in read if entity.content != []]

    def look(self, values: dict[str, Any]) -> Look:
        get = values.get
        return self._look(get("linetype"), get("lineweight"), get("color"), get("true_color"))

    def _new_look(self, linetype: str | None, weight: Any, color: Any, rgb: int | None) -> Look:
        color = abs(color) if color is not None and abs(color) < 256 else 256
        if rgb is not None and color in (0, 256):
            wanted = colors.int2rgb(rgb)
            color = min(range(1, 256), key=lambda each: math.dist(colors.aci2rgb(each), wanted))
        name = self.name(linetype or "").upper() or "BYLAYER"
        return Look(name, -1 if weight is None else weight, color, rgb)

    def _read(self, source: Any, loose: bool) -> Iterator[Entity]:
        kind, values = source.DXFTYPE, stated(source)
        if isinstance(source, DXFTagStorage):
            values = values | _common_attributes(source)
            kind = values.get("kind") or self.name(kind).removeprefix(UNDECODED)
        if kind in _ANNOTATIONS or values.get("invisible"):
            return
        layer = self.name(values.get("layer", "")) or "0"
        entity = Entity(kind, layer, handle_of(source), None, self.look(values))
        if source.DXFTYPE == BROKEN:
            entity.content = Fault(values["cause"])
        elif isinstance(source, Body):
            from spdp_cad.dxf.acis import acis_outlines

            shapes, complete = acis_outlines(source)
            yield dataclasses.replace(entity, content=checked(shapes))
            entity.content = [] if complete else None
        else:
            try:
                entity.content = checked(self._content(source, loose))
            except MemoryError:
                raise
            # What ezdxf raises for nonsense ranges from assertions to its own errors.
            except Exception as error:
                entity.content = fault_of(error, values)
        if entity.content is None:
            read = functools.partial(self.read_all, loose=False)
            yield from pictured(source, entity, read) or [entity]
        elif getattr(entity.content, "text", True):
            entity.mark = mark_of(source.xdata.data) if source.xdata else None
            entity.filled = kind in ("SOLID", "TRACE") or bool(values.get("solid_fill"))
            yield entity
        if source.DXFTYPE == "MTEXT" and source.has_columns:
            yield from self.read_all(source.columns.linked_columns, loose)

    def _content(self, source: Any, loose: bool) -> Content:
        kind = source.DXFTYPE
        # Without its frame, a wipeout in a block only blanks the ground behind a symbol.
        if kind == "WIPEOUT" and not (loose or self._wipeouts_framed):
            return []
        if reader := CURVE_READERS.get(kind):
            return reader(source)
        match kind:
            case "TEXT":
                return texts.single_line(source, plain_text(self._decode(source.dxf.text)))
            case "INSERT":
                insert = insert_of(source, self.name(source.dxf.get("name", "")))
                insert.attributes = self.read_all(source.attribs, False) if source.attribs else ()
                return insert
            case "HATCH" | "MPOLYGON":
                return hatch_loops(source)
            case "3DFACE":
                return [PointRun(tuple(dict.fromkeys(face_of(source).corners)), closed=True)]
            case "ATTDEF" if loose:
                return texts.single_line(source, plain_text(self._decode(source.dxf.tag)))
            case "ATTDEF" if not source.is_const:
                return []
            case "ATTRIB" | "ATTDEF":
                return texts.attribute(source, self._decode)
            case "MTEXT":
                return texts.multi_line(source, self._decode)
            case "MULTILEADER" | "MLEADER":
                return texts.leader_text(source, self._decode) or []
            case "LEADER" if len(source.vertices) > 1:
                tip, tail = Vec3(source.vertices[0]), Vec3(source.vertices[-1])
                return Leader(tip, tail, source.dxf.get("annotation_handle"))
            case "DIMENSION" if source.dimtype in (_LINEAR, _ALIGNED):
                return self._measure(source)
            case "LEADER" | "DIMENSION":
                return []
        return None

    def _measure(self, dimension: Any) -> Content:
        dxf = dimension.dxf
        span = dxf.defpoint3 - dxf.defpoint2
        if dimension.dimtype == _LINEAR:
            heading, plane = Vec3.from_deg_angle(dxf.angle), plane_of(dimension)
            span = (plane.transform(heading) if plane else heading).project(span)
        return Measure(span, self.name(dxf.get("geometry", ""))) if span else []


def _common_attributes(unknown: DXFTagStorage) -> dict[str, Any]:
    """ezdxf keeps the tags of a kind that it does not know as they are."""
    tags = unknown.base_class
    values = {"layer": tags.get_first_value(8, "")} | unknown.graphic_properties()
    if unknown.DXFTYPE == BROKEN:
        values["kind"], values["cause"] = (printable(tag.value) for tag in tags.find_all(1))
    return values


def _part_of_a_surface(entity: Entity, source: Any) -> Face | None:
    """A face with hidden edges, or a filled triangle."""
    if entity.content and isinstance(entity.content, list):
        if source.DXFTYPE == "3DFACE":
            return face_of(source) if source.dxf.invisible_edges else None
        shape = entity.content[0]
        if entity.filled and len(shape.points) == 3 and not (shape.bends or entity.content[1:]):
            return Face(shape.points)
    return None


def _merge(parts: list[tuple[Entity, Face]], seamless: bool) -> None:
    """Give the outline of each surface to its first part, and leave the others empty.

    An import cuts each fill into triangles, which CAD shows without a seam.
    """
    merged = dict(outlines([face for _, face in parts], lambda one, other: seamless))
    for index, (entity, _) in enumerate(parts):
        entity.content = merged.get(index, [])
