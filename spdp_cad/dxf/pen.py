"""The few entities that spdp-cad draws, as each DXF version spells them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from spdp_cad.dxf.appender import Appender
from spdp_cad.dxf.formatting import literal_text, text_width
from spdp_cad.dxf.marks import Mark
from spdp_cad.dxf.tags import Tag
from spdp_cad.model import Point
from spdp_cad.model.drawing import Space
from spdp_cad.model.lane import Vertex

_TEXT_BYTES_IN_R12, _TEXT_BYTES = 255, 2049
_CLOSED = 1


@dataclass(frozen=True)
class Pen:
    """Draws on one layer, in that layer's colour unless it has its own."""

    appender: Appender
    layer: str
    mark: Mark | None = None
    color: int | None = None

    def polyline(self, vertices: Sequence[Point] | Sequence[Vertex]) -> None:
        """One that ends where it starts is drawn closed."""
        closed = len(vertices) > 2 and vertices[0][:2] == vertices[-1][:2]
        corners: list[list[Tag]] = [
            [*self._at(10, x, y), *((42, float(bulge)) for bulge in bulges if bulge)]
            for x, y, *bulges in (vertices[:-1] if closed else vertices)
        ]
        z, plane = self.appender.space.elevation, self._plane()
        flags = (70, _CLOSED * closed)
        if self.appender.has_light_polylines:
            level = [(38, z)] if z else []
            flat = [tag for corner in corners for tag in corner if tag[0] != 30]
            self._add(
                "LWPOLYLINE",
                [(100, b"AcDbPolyline"), (90, len(corners)), flags, *level, *flat, *plane],
            )
            return
        head = [(100, b"AcDb2dPolyline"), (66, 1), *self._at(10, 0, 0), flags, *plane]
        owner = self._add("POLYLINE", head)
        for corner in corners:
            self._add("VERTEX", [(100, b"AcDbVertex"), (100, b"AcDb2dVertex"), *corner], owner)
        self._add("SEQEND", [], owner)

    def circle(self, centre: Point, radius: float) -> None:
        self._add(
            "CIRCLE",
            [(100, b"AcDbCircle"), *self._at(10, *centre), (40, float(radius)), *self._plane()],
        )

    def text(self, words: str, middle: Point, height: float) -> None:
        limit = _TEXT_BYTES_IN_R12 if self.appender.r12 else _TEXT_BYTES
        words = words[:limit]
        while len(value := self.appender.encode(literal_text(words))) > limit:
            words = words[: min(len(words) - 1, len(words) * limit // len(value))]
        # CAD centres the text on its second point; simpler programs go by the first alone.
        start = middle[0] - text_width(words) * height / 2, middle[1] - height / 2
        tags: list[Tag] = [
            (100, b"AcDbText"),
            *self._at(10, *start),
            (40, float(height)),
            (1, value),
        ]
        self._add(
            "TEXT",
            [*tags, (72, 1), *self._at(11, *middle), *self._plane(), (100, b"AcDbText"), (73, 2)],
        )

    def _add(self, kind: str, tags: list[Tag], owner: bytes = b"") -> bytes:
        common: list[Tag] = [(8, self.appender.encode(self.layer))]
        if self.color is not None:
            common.append((62, self.color))
        return self.appender.add_entity(kind, common, tags, None if owner else self.mark, owner)

    def _at(self, code: int, x: float, y: float) -> list[Tag]:
        return [(code, float(x)), (code + 10, float(y)), (code + 20, self.appender.space.elevation)]

    def _plane(self) -> list[Tag]:
        normal = self.appender.space.normal
        return list(zip((210, 220, 230), normal, strict=True)) if normal != Space().normal else []
