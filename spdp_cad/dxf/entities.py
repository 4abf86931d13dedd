"""From an entity's records to what it draws."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from spdp_cad.dxf import numbers, texts
from spdp_cad.dxf.curves import CURVE_READERS, Shapes, polyline
from spdp_cad.dxf.encoding import Encoding
from spdp_cad.dxf.hatches import hatch_loops
from spdp_cad.dxf.marks import read_mark
from spdp_cad.dxf.numbers import Fields, NotFiniteError, real
from spdp_cad.dxf.shapes import Entity, Fault, Insert, Look, Measure, Text
from spdp_cad.dxf.tags import Record, whole
from spdp_cad.dxf.transform import Transform, heading
from spdp_cad.text import printable

# These never bound a department. Any other kind that is not read might, and so is counted.
_ANNOTATIONS = frozenset(
    {
        *("ACAD_TABLE", "ARC_DIMENSION", "ARCALIGNEDTEXT", "DGNUNDERLAY"),
        *("DWFUNDERLAY", "GEOPOSITIONMARKER", "HELIX", "IMAGE", "LARGE_RADIAL_DIMENSION"),
        *("LEADER", "LIGHT", "OLE2FRAME", "OLEFRAME", "PDFREFERENCE", "PDFUNDERLAY", "RAY"),
        *("RTEXT", "SECTIONOBJECT", "SEQEND", "SHAPE", "SUN", "TOLERANCE", "VERTEX", "VIEWPORT"),
        *("WIPEOUT", "XLINE"),
    }
)
_CONSTANT_ATTRIBUTE = 2


class EntityReader:
    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self.name = functools.cache(self._name)

    def read(self, record: Record, members: Sequence[Record] = ()) -> Entity | None:
        """None for what draws nothing of use. `members` are vertices or attributes."""
        if record.kind in _ANNOTATIONS:
            return None
        fields = record.fields()
        content: Shapes | Text | Insert | Measure | Fault | None
        try:
            if 60 in fields and whole(fields[60]):
                return None
            content = self._content(record, fields, members)
        except NotFiniteError:
            content = Fault("a number is not finite", not_finite=True)
        except (ValueError, ArithmeticError, LookupError) as error:
            content = Fault(_cause(error))
        if content == () or (isinstance(content, Text) and not content.text):
            return None
        handle = fields[5].strip().decode("ascii", "replace") if 5 in fields else None
        if handle and not handle.isalnum():
            handle = printable(handle)
        mark = read_mark(record) if 1001 in fields else None
        layer = self.name(fields.get(8, b"")) or "0"
        solid = record.kind == "HATCH" and fields.get(70, 0) not in (0, b"0") and whole(fields[70])
        filled = record.kind in ("SOLID", "TRACE") or bool(solid)
        return Entity(_kind(record.kind), layer, handle, content, mark, self.look(fields), filled)

    def look(self, fields: Fields) -> Look:
        linetype = self.name(fields.get(6, b"")).upper() or "BYLAYER"
        try:
            return Look(linetype, whole(fields.get(370, -1)), abs(whole(fields.get(62, 256))))
        except (ValueError, OverflowError):
            return Look(linetype)

    def _measure(self, fields: Fields) -> Measure | Shapes:
        kind = whole(fields.get(70, 0)) & 7
        if kind > 1 or 13 not in fields or 14 not in fields:
            return ()
        (x, y), (to_x, to_y) = numbers.point(fields, 13), numbers.point(fields, 14)
        x, y = to_x - x, to_y - y
        if kind == 0:
            cos, sin = heading(real(fields.get(50, 0.0)))
            x, y = (x * cos + y * sin) * cos, (x * cos + y * sin) * sin
        return Measure((x, y, 0.0), self.name(fields.get(2, b"")))

    def _name(self, value: bytes) -> str:
        return printable(self._encoding.decode(value.strip()))

    def _content(
        self, record: Record, fields: Fields, members: Sequence[Record]
    ) -> Shapes | Text | Insert | Measure | None:
        if reader := CURVE_READERS.get(record.kind):
            return reader(record, fields)
        match record.kind:
            case "POLYLINE":
                return polyline(fields, members)
            case "HATCH" | "MPOLYGON":
                return hatch_loops(record, fields)
            case "DIMENSION":
                return self._measure(fields)
            case "INSERT":
                return self._insert(fields, members)
            case "ATTDEF" if not whole(fields.get(70, 0)) & _CONSTANT_ATTRIBUTE:
                return ()
            case "TEXT" | "ATTRIB" | "ATTDEF":
                return texts.single_line(record, fields, self._encoding)
            case "MTEXT":
                return texts.multi_line(record, fields, self._encoding)
            case "MULTILEADER" | "MLEADER":
                return texts.leader_text(record, fields, self._encoding) or ()
        return None

    def _insert(self, fields: Fields, members: Sequence[Record]) -> Insert:
        frame, (cos, sin) = numbers.frame(fields), heading(real(fields.get(50, 0.0)))
        # CAD takes a scale of 0 for 1.
        x, y, z = (real(fields.get(code, 1.0)) or 1.0 for code in (41, 42, 43))
        origin = numbers.vector(fields, 10, 0.0)
        own = Transform((x * cos, x * sin, 0.0), (-y * sin, y * cos, 0.0), (0.0, 0.0, z), origin)
        insert = Insert(self.name(fields.get(2, b"")), frame.after(own))
        if across := real(fields.get(44, 0.0)):
            insert.columns = max(1, whole(fields.get(70, 1)))
            insert.column_step = frame.direction((across * cos, across * sin, 0.0))
        if up := real(fields.get(45, 0.0)):
            insert.rows = max(1, whole(fields.get(71, 1)))
            insert.row_step = frame.direction((-up * sin, up * cos, 0.0))
        insert.attributes = [each for each in map(self.read, members) if each is not None]
        return insert


@functools.lru_cache(maxsize=256)
def _kind(kind: str) -> str:
    """One string for all entities of a kind."""
    return printable(kind)


def _cause(error: Exception) -> str:
    spelled = type(error) is ValueError and "convert" not in str(error)
    return str(error) if spelled else "its numbers make no sense"
