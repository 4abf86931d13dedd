"""Placing every entity and block copy in the world, on the layer that CAD shows it on."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from spdp_cad.dxf import limits
from spdp_cad.dxf.document import LayerState
from spdp_cad.dxf.flatten import Flattener, seen_from_above
from spdp_cad.dxf.linking import Linker, Scope
from spdp_cad.dxf.shapes import PLAIN, Arc, Entity, Fault, Insert, Look, Measure, Shape, Text
from spdp_cad.dxf.transform import IDENTITY, Transform
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Curve, Label, Layer, Point
from spdp_cad.model.drawing import Dimension
from spdp_cad.stages import Context

_HATCHES = ("HATCH", "MPOLYGON")
_SIZE_SAMPLE = 2000


class _Frame(NamedTuple):
    """What the entities of a block take from the INSERTs around them."""

    scope: Scope
    transform: Transform = IDENTITY
    layer: LayerState | None = None
    frozen: bool = False
    handle: str | None = None
    block: str | None = None
    insert: int | None = None
    look: Look = PLAIN


class Placer:
    """`curves` and `labels` each hold what is shown, and then what is hidden."""

    def __init__(self, linker: Linker, ignored_layers: set[str], context: Context) -> None:
        self.curves: tuple[list[Curve], list[Curve]] = ([], [])
        self.labels: tuple[list[Label], list[Label]] = ([], [])
        self.dimensions: list[Dimension] = []
        self._inserts = itertools.count()
        self.flattener = Flattener()
        self._linker, self._ignored, self._context = linker, ignored_layers, context
        self._layers = dict(linker.top.document.layers)
        self._known_layers: dict[tuple[Scope, str], LayerState] = {}
        self._unreadable: Counter[str] = Counter()
        self._faults: dict[int, tuple[Entity, Fault, str, str | None]] = {}
        self._curved: list[tuple[Shape, Transform]] = []
        self._slots: list[tuple[list[Curve], int]] = []
        self._groups = itertools.count()

    def place(self, entities: Iterable[Entity]) -> None:
        self._place_all(entities, _Frame(self._linker.top))
        self._flatten()
        self._report_faults()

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
            if layer.name.casefold() in self._ignored:
                continue
            content, handle = entity.content, frame.handle or entity.handle
            hidden = frame.frozen or layer.frozen or layer.off
            look = entity.look.within(layer.look, frame.look)
            if isinstance(content, tuple):
                dashed = look.linetype in frame.scope.document.dashed
                weight = look.lineweight / 100 if look.lineweight >= 0 else None
                style = look.linetype, dashed, weight, look.color, entity.filled
                curves = self.curves[hidden]
                group = next(self._groups) if entity.kind in _HATCHES else None
                for shape in content:
                    transform = frame.transform.after(shape.frame)
                    if shape.bends:
                        self._curved.append((shape, transform))
                        self._slots.append((curves, len(curves)))
                    points = transform.plan(shape.points, shape.z)
                    name, kind, block = layer.name, entity.kind, frame.block
                    origin = name, kind, handle, (), group, block, frame.insert
                    curves.append(Curve(points, shape.closed, *origin, *style))
            elif isinstance(content, Text):
                label = _label(content, frame.transform, layer.name, handle)
                self.labels[hidden or content.invisible].append(label)
            elif isinstance(content, Insert):
                frozen = frame.frozen or layer.frozen
                inner = frame._replace(layer=layer, frozen=frozen, handle=handle, look=look)
                self._place_insert(entity, content, inner)
            elif isinstance(content, Measure):
                drawn = frame.scope.document.blocks.get(content.block.casefold())
                parts = [each.content for each in drawn.entities] if drawn else []
                text = "\n".join(part.text for part in parts if isinstance(part, Text))
                if text and not hidden:
                    measured = math.hypot(*frame.transform.direction(content.span))
                    self.dimensions.append(Dimension(measured, text))
            elif isinstance(content, Fault):
                self._faults.setdefault(id(entity), (entity, content, layer.name, frame.block))
            else:
                self._unreadable[layer.name] += 1

    def _place_insert(self, entity: Entity, insert: Insert, frame: _Frame) -> None:
        target = self._linker.target(insert, frame.scope)
        for row, column in itertools.product(range(insert.rows), range(insert.columns)):
            outer = frame.transform
            if row or column:
                steps = Transform(insert.column_step, insert.row_step)
                outer = outer.after(Transform(origin=steps.direction((column, row, 0.0))))
            if target is not None:
                block, scope = target
                transform = outer.after(insert.transform)
                if any(block.base):
                    x, y, z = block.base
                    transform = transform.after(Transform(origin=(-x, -y, -z)))
                if max(map(abs, itertools.chain(*transform))) > limits.MAGNITUDE:
                    fault = Fault("its scale is absurdly large")
                    self._faults.setdefault(id(entity), (entity, fault, entity.layer, frame.block))
                    return
                # What a reference shows is as much the plan as the host's own entities are.
                name = block.name or frame.block
                copy = next(self._inserts) if block.name else frame.insert
                inner = frame._replace(scope=scope, transform=transform, block=name, insert=copy)
                self._place_all(block.entities, inner)
            if insert.attributes:
                self._place_all(insert.attributes, frame._replace(transform=outer))

    def _layer(self, name: str, scope: Scope) -> LayerState:
        known = self._known_layers.get((scope, name))
        if known is None:
            own = scope.document.layers.get(name.casefold(), LayerState(name))
            state = LayerState(scope.prefix + own.name, own.off, own.frozen, look=own.look)
            # The host's table has the last word on the layers of its references.
            known = self._layers.setdefault(state.name.casefold(), state)
            if scope.prefix and own.made_by_us:
                self._ignored.add(state.name.casefold())
            self._known_layers[scope, name] = known
        return known

    def _flatten(self) -> None:
        for shape, transform in self._curved:
            self.flattener.add(shape, transform)
        self.flattener.settle(self._size(), self._curved)
        for (shape, transform), (curves, index) in zip(self._curved, self._slots, strict=True):
            points, arcs = self.flattener.flatten(shape, transform)
            curves[index] = dataclasses.replace(curves[index], points=points, arcs=arcs)

    def _size(self) -> float:
        """The extent of the drawing, without the few strays that lie far out."""
        curves = self.curves[0] or self.curves[1]
        sample = curves[:: len(curves) // _SIZE_SAMPLE + 1]
        points: list[Point] = [point for curve in sample for point in curve.points[:8]]
        if len(sample) == len(curves):
            for shape, transform in self._curved[:_SIZE_SAMPLE]:
                for bend in (shape.bends or {}).values():
                    if isinstance(bend, Arc):
                        arc = seen_from_above(bend, shape, transform)
                        points.append(arc.at(arc.start + arc.sweep / 2))
        strays = len(points) // 20
        axes = [sorted(axis) for axis in zip(*points, strict=True)]
        return math.hypot(*(axis[-1 - strays] - axis[strays] for axis in axes))

    def _report_faults(self) -> None:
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
        self._context.report(Finding("broken-entity", message, layer=layer, handle=entity.handle))


def _label(text: Text, transform: Transform, layer: str, handle: str | None) -> Label:
    middle, anchor, along, up = text.middle, text.anchor, text.along, text.up
    if transform is not IDENTITY:
        middle, anchor = transform.position(middle), transform.position(anchor)
        along, up = transform.direction(along), transform.direction(up)
    height, rotation = math.hypot(*up[:2]), math.degrees(math.atan2(along[1], along[0])) % 360
    return Label(text.text, middle[:2], height, layer, handle, text.tag, anchor[:2], rotation)
