"""Placing every entity and block copy in the plan, on the layer that CAD shows it on."""

from __future__ import annotations

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from ezdxf.math import Matrix44

from spdp_cad.dxf import limits
from spdp_cad.dxf.clipping import Region, clipped, narrowed, shows
from spdp_cad.dxf.document import LayerState
from spdp_cad.dxf.flatten import Flattener, PlanArc, PlanShape, seen_from_above
from spdp_cad.dxf.linking import Linker, Scope
from spdp_cad.dxf.shapes import (
    PLAIN,
    DrawnText,
    Entity,
    Fault,
    Insert,
    Leader,
    Look,
    Measure,
    PointRun,
)
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Curve, Label, Layer, Point
from spdp_cad.model.drawing import Dimension
from spdp_cad.stages import Context

_HATCHES = ("HATCH", "MPOLYGON")
_SIZE_SAMPLE = 2000


class _Frame(NamedTuple):
    """What the entities of a block take from the INSERTs around them."""

    scope: Scope
    matrix: Matrix44 | None = None
    layer: LayerState | None = None
    look: Look = PLAIN
    frozen: bool = False
    handle: str | None = None
    block: str | None = None
    insert: int | None = None
    clip: Region | None = None


class Placer:
    """`curves` and `labels` each hold what is shown, and then what is hidden."""

    def __init__(self, linker: Linker, ignored_layers: set[str]) -> None:
        self.curves: tuple[list[Curve], list[Curve]] = ([], [])
        self.labels: tuple[list[Label], list[Label]] = ([], [])
        self.pieces: dict[int, float] = {}
        """The shown labels that may be pieces of a text, each with its width factor."""
        self.leaders: list[tuple[Point, Point, str | None]] = []
        """The tip, the tail, and the handle of the text."""
        self.dimensions: list[Dimension] = []
        self.flattener = Flattener()
        self._linker, self._ignored = linker, ignored_layers
        self._layers = dict(linker.top.document.layers)
        self._known_layers: dict[tuple[Scope, str], LayerState | None] = {}
        self._unreadable: Counter[str] = Counter()
        self._faults: dict[int, tuple[Entity, Fault, str, str | None]] = {}
        self._traces: list[tuple[PlanShape, tuple[Any, ...], bool, Region | None]] = []
        self._groups, self._inserts = itertools.count(), itertools.count()

    def place(self, entities: Iterable[Entity], view: Matrix44 | None = None) -> None:
        self._place_all(entities, _Frame(self._linker.top, view))
        self.flattener.settle(self._size(), [each[0] for each in self._traces if each[0].bends])
        self._traces.reverse()
        while self._traces:
            flat, rest, hidden, clip = self._traces.pop()
            points, arcs = self.flattener.flatten(flat) if flat.bends else (flat.points, ())
            curve = Curve(points, flat.closed, *rest[:3], arcs, *rest[3:])  # type: ignore
            self.curves[hidden].extend((curve,) if clip is None else clipped(curve, clip))

    def layers(self) -> tuple[Layer, ...]:
        return tuple(
            Layer(state.name, state.off or state.frozen, self._unreadable[state.name])
            for key, state in self._layers.items()
            if key not in self._ignored
        )

    def _place_all(self, entities: Iterable[Entity], frame: _Frame) -> None:
        for entity in entities:
            inherits = frame.layer if entity.layer == "0" else None
            layer = inherits or self._layer(entity.layer, frame.scope)
            if layer is None:
                continue
            content, handle = entity.content, frame.handle or entity.handle
            hidden = frame.frozen or layer.frozen or layer.off
            if isinstance(content, list):
                self._place_shapes(entity, content, frame, layer, hidden)
            elif isinstance(content, DrawnText):
                self._place_text(content, frame, layer.name, handle, hidden or content.invisible)
            elif isinstance(content, Insert):
                look, frozen = _look(entity.look, layer.look, frame.look), frame.frozen
                inner = frame._replace(
                    layer=layer, look=look, frozen=frozen or layer.frozen, handle=handle
                )
                self._place_insert(entity, content, inner)
            elif isinstance(content, Fault):
                self._faults.setdefault(id(entity), (entity, content, layer.name, frame.block))
            elif content is None:
                self._unreadable[layer.name] += 1
            elif not hidden:
                self._place_annotation(content, frame)

    def _place_shapes(
        self, entity: Entity, shapes: list[PointRun], frame: _Frame, layer: LayerState, hidden: bool
    ) -> None:
        linetype, weight, color, _ = _look(entity.look, layer.look, frame.look)
        loops = entity.kind in _HATCHES or (entity.filled and len(shapes) > 1)
        # The fields of a Curve, but for its points and arcs.
        rest = (
            *(layer.name, entity.kind, frame.handle or entity.handle),
            *(next(self._groups) if loops else None, frame.block, frame.insert),
            *(linetype, linetype in frame.scope.document.dashed),
            *(weight / 100 if weight >= 0 else None, color, entity.filled),
        )
        flats = [seen_from_above(shape.moved(frame.matrix)) for shape in shapes]
        if len(flats) > 1 and not loops:
            # The top and the bottom of a body show as one outline.
            flats = list({(frozenset(each.points), each.closed): each for each in flats}.values())
        for flat in flats:
            self._traces.append((flat, rest, hidden, frame.clip))

    def _place_text(
        self, text: DrawnText, frame: _Frame, layer: str, handle: str | None, hidden: bool
    ) -> None:
        middle, anchor, along, up = text.middle, text.anchor, text.along, text.up
        if frame.matrix is not None:
            middle, anchor = frame.matrix.transform_vertices((middle, anchor))
            along, up = frame.matrix.transform_directions((along, up))
        if frame.clip is not None and not shows(frame.clip, (middle.x, middle.y)):
            return
        height, turn = up.magnitude_xy, round(along.angle_deg, 9) % 360
        if text.may_be_piece and height and not hidden:
            self.pieces[len(self.labels[0])] = along.magnitude_xy / height
        at, start = (middle.x, middle.y), (anchor.x, anchor.y)
        self.labels[hidden].append(
            Label(text.text, at, height, layer, handle, text.tag, start, turn)
        )

    def _place_annotation(self, content: Leader | Measure, frame: _Frame) -> None:
        matrix = frame.matrix or Matrix44()
        if isinstance(content, Leader):
            tip, tail = matrix.transform_vertices((content.tip, content.tail))
            self.leaders.append(((tip.x, tip.y), (tail.x, tail.y), content.text_handle))
        elif drawn := frame.scope.document.blocks.get(content.block.casefold()):
            lines = [
                each.content.text for each in drawn.entities if isinstance(each.content, DrawnText)
            ]
            if lines:
                measured = matrix.transform_direction(content.span).magnitude_xy
                self.dimensions.append(Dimension(measured, "\n".join(lines)))

    def _place_insert(self, entity: Entity, insert: Insert, frame: _Frame) -> None:
        target = self._linker.target(insert, frame.scope)
        for row, column in itertools.product(range(insert.rows), range(insert.columns)):
            outer = frame.matrix
            if row or column:
                step = Matrix44.translate(*(insert.column_step * column + insert.row_step * row))
                outer = step if outer is None else step @ outer
            if target is not None:
                block, scope = target
                matrix = insert.matrix if outer is None else insert.matrix @ outer
                if scope is not frame.scope:
                    matrix = Matrix44.translate(*-scope.document.base) @ matrix
                if outer is not None and not sum(map(abs, matrix)) < limits.MAGNITUDE:
                    fault = Fault("its scale is absurdly large")
                    self._faults.setdefault(id(entity), (entity, fault, entity.layer, frame.block))
                    return
                clip = narrowed(frame.clip, insert.clip, matrix) if insert.clip else frame.clip
                # What a reference shows is as much the plan as the host's own entities are.
                name = block.name or frame.block
                copy = next(self._inserts) if block.name else frame.insert
                inner = frame._replace(
                    scope=scope, matrix=matrix, block=name, insert=copy, clip=clip
                )
                self._place_all(block.entities, inner)
            if insert.attributes:
                self._place_all(insert.attributes, frame._replace(matrix=outer))

    def _layer(self, name: str, scope: Scope) -> LayerState | None:
        """None for a layer that is ignored."""
        if (scope, name) not in self._known_layers:
            own = scope.document.layers.get(name.casefold(), LayerState(name))
            key = (scope.prefix + own.name).casefold()
            # The host's table has the last word on the layers of its references.
            state = self._layers.setdefault(key, own._replace(name=scope.prefix + own.name))
            if scope.prefix and own.made_by_us:
                self._ignored.add(key)
            self._known_layers[scope, name] = None if key in self._ignored else state
        return self._known_layers[scope, name]

    def _size(self) -> float:
        """The extent of the drawing, without the few strays that lie far out."""
        flats = [each[0] for each in self._traces if not each[2]]
        flats = flats or [each[0] for each in self._traces]
        sample = flats[:: len(flats) // _SIZE_SAMPLE + 1]
        points: list[Point] = [point for flat in sample for point in flat.points[:8]]
        if len(sample) == len(flats):
            bends = [bend for flat in flats for bend in (flat.bends or {}).values()]
            points += [a.at(a.start + a.sweep / 2) for a in bends if isinstance(a, PlanArc)]
        strays = len(points) // 20
        axes = [sorted(axis) for axis in zip(*points, strict=True)]
        return math.hypot(*(axis[-1 - strays] - axis[strays] for axis in axes))

    def report_faults(self, context: Context) -> None:
        faults = sorted(self._faults.values(), key=lambda each: not each[1].not_finite)
        if not faults:
            return
        entity, fault, layer, block = faults[0]
        which = f"{entity.kind} {entity.handle}" if entity.handle else entity.kind
        which += f" on the layer '{layer}'" + (f" in the block '{block}'" if block else "")
        if fault.not_finite:
            raise InputError(
                "not-finite",
                f"The {which} has a coordinate that is NaN or infinite. Delete it in CAD, or "
                "export the drawing again.",
                layer=layer,
                handle=entity.handle,
            )
        others = f" In all, {len(faults)} entities are broken." if faults[1:] else ""
        message = (
            f"The {which} was left out, because {fault.cause}.{others} Run AUDIT in CAD, or "
            "draw again what bounds a department."
        )
        context.report(Finding("broken-entity", message, layer=layer, handle=entity.handle))


_look = functools.lru_cache(maxsize=1024)(Look.within)
