"""Takes metres and the kind of thing, and draws in the style's units, place and layers."""

import io
import math
import random
from collections.abc import Callable, Sequence
from functools import partial

import ezdxf
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BaseLayout

from benchmarks.drawn.site import XY, bearing, segments, step
from benchmarks.drawn.style import UNITS, Style
from benchmarks.drawn.words import CONVENTIONS, LAYERS, translated

_LINETYPES = {"DASHED": (0.6, -0.3), "CENTER": (1.5, -0.25, 0.25, -0.25)}  # In metres.
_NET = [[0, (0, 0), (0, 1), []], [90, (0, 0), (-1, 0), []]]


class Pen:
    """Draws on one layout: the model space, or a block."""

    def __init__(self, sheet: "Sheet", layout: BaseLayout, matrix: Sequence[float]) -> None:
        self.sheet, self.layout, self.matrix = sheet, layout, matrix
        self.scale = math.hypot(matrix[0], matrix[2])
        self.mirrored = matrix[0] * matrix[3] < matrix[1] * matrix[2]

    def at(self, point: XY) -> XY:
        a, b, d, e, x, y = self.matrix
        moved = a * point[0] + b * point[1] + x, d * point[0] + e * point[1] + y
        return round(float(moved[0]), 6) + 0.0, round(float(moved[1]), 6) + 0.0

    def turned(self, angle: float) -> float:
        a, b, d, e, _, _ = self.matrix
        x, y = step((0, 0), angle, 1)
        return round(bearing((0, 0), (a * x + b * y, d * x + e * y)), 9) % 360

    def moved(self, origin: XY, angle: float = 0.0, scale: float = 1.0) -> "Pen":
        a, b, d, e, _, _ = self.matrix
        cos, sin = step((0, 0), angle, scale)
        turn = (a * cos + b * sin, b * cos - a * sin, d * cos + e * sin, e * cos - d * sin)
        return Pen(self.sheet, self.layout, (*turn, *self.at(origin)))

    def line(self, kind: str, start: XY, end: XY, dashed: bool = False) -> None:
        on = self._on(kind) | ({"linetype": "DASHED"} if dashed else {})
        self.layout.add_line(self.at(start), self.at(end), on)

    def lines(self, kind: str, shape: shapely.Geometry) -> None:
        """Lines or the boundary of an area, as polylines unless the style is loose."""
        if not self.sheet.style.loose:
            self.polylines(kind, shape)
            return
        for start, end in segments(shape):
            self.line(kind, start, end)

    def polylines(self, kind: str, shape: shapely.Geometry) -> None:
        for part in shapely.get_parts(shape.boundary if shape.area else shape):
            points = [self.at(point) for point in part.coords[: -1 if part.is_closed else None]]
            self.layout.add_lwpolyline(points, close=part.is_closed, dxfattribs=self._on(kind))

    def arc(self, kind: str, centre: XY, radius: float, start: float, end: float) -> None:
        angles = [self.turned(angle) for angle in ((end, start) if self.mirrored else (start, end))]
        self.layout.add_arc(self.at(centre), self._long(radius), *angles, dxfattribs=self._on(kind))

    def circle(self, kind: str, centre: XY, radius: float) -> None:
        self.layout.add_circle(self.at(centre), self._long(radius), self._on(kind))

    def hatch(self, kind: str, area: shapely.Geometry, spacing: float | None = None) -> None:
        """Solid, or tiles of that size."""
        for part in shapely.get_parts(area):
            hatch = self.layout.add_hatch(256, self._on(kind))
            if spacing:
                hatch.set_pattern_fill(
                    "NET", 256, self.turned(0), self._long(spacing), definition=_NET
                )
            for ring in (part.exterior, *part.interiors):
                points = [self.at(point) for point in ring.coords[:-1]]
                hatch.paths.add_polyline_path(points, flags=1 if ring == part.exterior else 16)

    def text(self, kind: str, text: str, middle: XY, height: float, angle: float = 0.0) -> None:
        rotation = (self.turned(angle) + 89) % 180 - 89  # Never upside down.
        if "\n" in text:
            on = self._on(kind) | {"char_height": self._long(height)}
            entity = self.layout.add_mtext(text, on)
            entity.set_location(self.at(middle), rotation, attachment_point=5)
        else:
            entity = self.layout.add_text(
                text, height=self._long(height), rotation=rotation, dxfattribs=self._on(kind)
            )
            entity.set_placement(self.at(middle), align=TextEntityAlignment.MIDDLE_CENTER)

    def dimension(self, start: XY, end: XY, left: float, height: float) -> None:
        sizes = {"dimtxt": height, "dimtsz": height / 3, "dimexe": height / 2, "dimgap": height / 3}
        self.layout.add_aligned_dim(
            self.at(start),
            self.at(end),
            self._long(-left if self.mirrored else left),
            dimstyle="Standard",
            override={key: self._long(size) for key, size in sizes.items()}
            | {"dimdec": 2 if self.scale < 10 else 0, "dimtad": 1},
            dxfattribs=self._on("dimension"),
        ).render()

    def symbol(
        self,
        kind: str,
        shape: Callable[..., None],
        sizes: Sequence[float],
        origin: XY,
        angle: float,
        block: str | None,
    ) -> None:
        """Draw `shape(pen, kind, *sizes)` there: loose, or as a block named by a word and sizes."""
        if block is None:
            shape(self.moved(origin, angle), kind, *sizes)
            return
        sizes = [round(size, 3) for size in sizes]
        name = self.sheet.block(block, sizes, lambda pen: shape(pen, kind, *sizes))
        placing = {"rotation": self.turned(angle), "yscale": -1 if self.mirrored else 1}
        self.layout.add_blockref(name, self.at(origin), self._on(kind) | placing)

    def _long(self, metres: float) -> float:
        return round(metres * self.scale, 6)

    def _on(self, kind: str) -> dict[str, object]:
        return self.sheet.attributes(kind) if self.layout.is_modelspace else {}


class Sheet:
    """A document, with the layers and blocks that have been used so far."""

    def __init__(self, style: Style, seed: int) -> None:
        self.style, self._random = style, partial(random.Random, seed)
        stated = style.units if style.header == "right" else style.header
        ezdxf.options.write_fixed_meta_data_for_testing = True  # No dates or random ids.
        self.document = ezdxf.new("R2010", units=UNITS[stated][0] if stated else 0)
        self.layers: dict[str, str] = {}
        self._blocks: dict[str, str] = {}
        self._numbers = dict(zip(LAYERS, self._random().sample(range(1, 99), 98), strict=False))
        self._scale = scale = 1 / UNITS[style.units][1]
        for name, dashes in _LINETYPES.items():
            pattern = [sum(map(abs, dashes)), *dashes]
            self.document.linetypes.add(name, [dash * scale for dash in pattern])
        cos, sin = step((0, 0), style.angle, scale)
        flip = -1 if style.mirrored else 1
        x, y = style.origin
        matrix = (flip * cos, -sin, flip * sin, cos, x * scale, y * scale)
        self.pen = Pen(self, self.document.modelspace(), matrix)

    def attributes(self, kind: str) -> dict[str, object]:
        if kind not in self.layers:
            self.layers[kind] = self._layer(kind)
        linetype = LAYERS[kind].linetype
        if self.document.layers.get(self.layers[kind]).dxf.linetype == linetype:
            return {"layer": self.layers[kind]}
        return {"layer": self.layers[kind], "linetype": linetype}

    def block(self, word: str, sizes: Sequence[float], fill: Callable[[Pen], None]) -> str:
        size = "x".join(f"{size * 1000:.0f}" for size in sizes)
        telling = f"{translated(word, self.style.layers)} {size}".replace(" ", "_")
        if telling not in self._blocks:
            name = telling if self.style.layers in CONVENTIONS else f"A$C{len(self._blocks):04X}"
            self._blocks[telling] = name
            fill(Pen(self, self.document.blocks.new(name), (self._scale, 0, 0, self._scale, 0, 0)))
        return self._blocks[telling]

    def content(self) -> bytes:
        if self.style.shuffled:
            self._random().shuffle(self.document.modelspace().entity_space.entities)
        # ezdxf would add these in the order of a set, which differs from run to run.
        for dxftype in sorted(self.document.entitydb.dxf_types_in_use()):
            self.document.classes.add_class(dxftype)
        stream = io.StringIO()
        self.document.write(stream)
        return stream.getvalue().encode("utf-8")

    def _layer(self, kind: str) -> str:
        layer, convention = LAYERS[kind], self.style.layers
        if convention == "single":
            return "0"
        if convention == "meaningless":
            name = f"Layer{self._numbers[kind]}"
        else:
            name = layer.names.split()[CONVENTIONS.index(convention)]
        if name not in self.document.layers:
            self.document.layers.add(
                name, color=layer.colour, linetype=layer.linetype, lineweight=layer.weight
            )
        return name
