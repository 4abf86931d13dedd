"""The guide path that a drawing already holds, perhaps edited or redrawn in CAD."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ezdxf.math import Matrix44

from spdp_cad.dxf.document import Document
from spdp_cad.dxf.flatten import Flattener, PlanArc, PlanShape, seen_from_above
from spdp_cad.dxf.marks import FORMAT_VERSION, OTHER_LAYERS, Mark, stored_point
from spdp_cad.dxf.shapes import DrawnText, EllipticalArc, Entity, PointRun
from spdp_cad.dxf.unrounding import Unrounder
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import DrawnPath, Point, Polyline
from spdp_cad.model.drawing import DrawnStation
from spdp_cad.model.lane import Vertex
from spdp_cad.settings import OPTIONS
from spdp_cad.stages import Context

_LINES = ("ARC", "ELLIPSE", "LINE", "LWPOLYLINE", "POLYLINE", "SPLINE")
# Shares of the path's length: ends this close are one point, or touch the path.
_SAME_POINT, _TOUCHING = 1e-8, 1e-5


def find_drawn_path(
    document: Document,
    ours: Sequence[Entity],
    view: Matrix44 | None,
    flattener: Flattener,
    context: Context,
) -> DrawnPath | None:
    """Our marked lines and what the user joined to them; with none, all lines of the path layer."""
    marks = [entity.mark for entity in ours if entity.mark]
    _check_marks(marks, document, context)
    lines = _lines_of_path_layer(document, ours, context.settings.path_layer)
    our_ids = set(map(id, ours))
    marked = [entity for entity in lines if id(entity) in our_ids]
    if not lines:
        return None
    # The first station keeps the options of a path that was exploded or drawn afresh.
    data = next((mark.data for mark in marks if isinstance(mark.data.get("options"), dict)), None)
    unrounder = Unrounder(flattener, _radius(data, document, context), marks)
    traces = {id(entity): _trace(entity, view) for entity in lines}
    drawn = {key: unrounder.polyline(trace) for key, trace in traces.items()}
    driven = tuple(_driven(trace, flattener) for trace in traces.values())
    driven_data = tuple(e.mark.data if e.mark and id(e) in our_ids else None for e in lines)
    # Lanes on the floor form a network, and are checked as they are driven.
    if context.settings.on_floor or (data and data["options"].get("lanes") == "floor"):
        context = dataclasses.replace(context, report=lambda finding: None)
    if marked:
        # What was there before we drew is the user's own, wherever it lies.
        first = next(index for index, entity in enumerate(lines) if entity is marked[0])
        later = [entity for entity in lines[first:] if id(entity) not in our_ids]
        lines = _with_additions(marked, later, drawn, context)
    else:
        _report_unmarked(lines[0].layer, document, context)
    polylines = [drawn[id(entity)] for entity in lines]
    zones = [_zone(entity.mark) for entity in lines]
    # Ours are whole as they are, and the lines of two zones may meet end to end.
    if len(lines) > len(marked):
        polylines, members = _joined(polylines, _joints(data))
        zones = [next((zones[i] for i in own if zones[i] is not None), None) for own in members]
    unrounder.report(context)
    return DrawnPath(
        lines[0].layer,
        tuple(map(unrounder.without_tangent_points, polylines)),
        data["options"] if data else {},
        has_options=data is not None,
        arcs=unrounder.arcs(traces[id(entity)] for entity in lines),
        zones=tuple(zones),
        station_zones={
            name: zone
            for mark in marks
            if isinstance(name := mark.data.get("name"), str) and (zone := _zone(mark)) is not None
        },
        driven=driven,
        driven_data=driven_data,
        stations=tuple(_stations(ours, view or Matrix44())),
    )


def _trace(entity: Entity, view: Matrix44 | None) -> PlanShape:
    assert isinstance(entity.content, list)
    return seen_from_above(entity.content[0].moved(view))


def _driven(trace: PlanShape, flattener: Flattener) -> tuple[Vertex, ...]:
    points, bends = trace.points, trace.bends or {}
    bulges = {
        index: math.tan(bend.sweep / 4)
        for index, bend in bends.items()
        if isinstance(bend, PlanArc) and bend.circular and not bend.full
    }
    if len(bulges) < len(bends):
        points, bulges = flattener.flatten(trace)[0], {}
    points += points[: trace.closed]
    return tuple((x, y, bulges.get(index, 0.0)) for index, (x, y) in enumerate(points))


def _stations(ours: Sequence[Entity], view: Matrix44) -> Iterator[DrawnStation]:
    for entity in ours:
        if entity.mark and entity.mark.role == "station":
            match entity.content:
                case DrawnText(text=words, middle=middle):
                    pass
                case [PointRun(bends={0: EllipticalArc(centre=middle)})]:
                    words = ""
                case _:
                    continue
            at = view.transform(middle)
            yield DrawnStation((at.x, at.y), words or None, entity.mark.data, entity.handle)


def _zone(mark: Mark | None) -> int | None:
    zone = mark.data.get("zone") if mark else None
    return zone if isinstance(zone, int) else None


def _joints(data: Mapping[str, Any] | None) -> list[Point]:
    with contextlib.suppress(TypeError, ValueError):
        return list(map(stored_point, (data or {}).get("joints", ())))
    return []


def _lines_of_path_layer(document: Document, ours: Sequence[Entity], asked: str) -> list[Entity]:
    """Unless a layer is asked for, the path is looked for wherever an earlier run put it."""
    layers = [asked]
    if asked == OPTIONS["path_layer"].default:
        marked = [each.layer for each in ours if each.mark and each.mark.role == "path"]
        made = [layer.name for layer in document.layers.values() if layer.made_by_us]
        layers = [*marked, asked, *(name for name in made if name not in OTHER_LAYERS)]
    for layer in dict.fromkeys(name.casefold() for name in layers):
        lines = [
            entity
            for entity in document.model.entities
            if entity.layer.casefold() == layer and _is_line(entity)
        ]
        if lines:
            return lines
    return []


def _report_unmarked(layer: str, document: Document, context: Context) -> None:
    message = (
        f"The lines on the layer '{layer}' do not carry spdp-cad's mark. Verifying takes them for "
        "the path; solving keeps them, so delete them if they are an old path."
    )
    state = document.layers.get(layer.casefold())
    is_ours = layer.upper() == OPTIONS["path_layer"].default or (state and state.made_by_us)
    if not is_ours:
        message += (
            " If they are departments, choose another --path-layer: this one is not searched."
        )
    context.report(Finding("path-unmarked", message, "info" if is_ours else "warning", layer=layer))


def _is_line(entity: Entity) -> bool:
    could_be_path = entity.mark is None or entity.mark.role == "path"
    return could_be_path and entity.kind in _LINES and isinstance(entity.content, list)


def _check_marks(marks: list[Mark], document: Document, context: Context) -> None:
    newest = max((mark.version for mark in marks), default=FORMAT_VERSION)
    if newest > FORMAT_VERSION:
        raise InputError(
            "path-format-newer",
            f"The path in '{document.path}' has format version {newest}, and this spdp-cad reads "
            f"{FORMAT_VERSION}. Upgrade spdp-cad, or delete the path in CAD.",
        )
    if any(mark.damaged for mark in marks if mark.role == "path"):
        message = "The options stored with the path are damaged. To verify it, give them again."
        context.report(Finding("path-options-damaged", message))


def _radius(data: Mapping[str, Any] | None, document: Document, context: Context) -> float | None:
    """The largest radius of a rounded corner. None where nothing tells."""
    settings = context.settings
    if settings.turn_radius is not None:
        stored_units = data.get("units") if data else None
        with contextlib.suppress(InputError, KeyError, TypeError):
            return settings.turn_radius.in_units(settings.units or stored_units or document.units)
        return None
    if data is None:
        return None
    radius = data.get("radius", 0.0)
    return radius if isinstance(radius, float) else None


def _with_additions(
    marked: list[Entity], later: list[Entity], drawn: Mapping[int, Polyline], context: Context
) -> list[Entity]:
    if not later:
        return marked
    import shapely

    path, added = list(marked), marked
    reach = _TOUCHING * sum(_length(drawn[id(entity)]) for entity in marked)
    while added and later:
        lines = shapely.MultiLineString([drawn[id(entity)] for entity in added])
        ends = [shapely.MultiPoint([drawn[id(each)][0], drawn[id(each)][-1]]) for each in later]
        touches = shapely.dwithin(lines, ends, reach)
        added = [entity for entity, joins in zip(later, touches, strict=True) if joins]
        later = [entity for entity, joins in zip(later, touches, strict=True) if not joins]
        path += added
    if later:
        stray = later[0]
        message = (
            f"{len(later)} line(s) on the layer '{stray.layer}' do not end on the guide path, and "
            "are taken for your own. If they belong to it, join them to it."
        )
        location = drawn[id(stray)][0]
        context.report(
            Finding("path-layer-shared", message, "warning", location, stray.layer, stray.handle)
        )
    return path


def _joined(pieces: list[Polyline], joints: list[Point]) -> tuple[list[Polyline], list[list[int]]]:
    """Pieces chained wherever exactly two ends meet, as those of an exploded polyline do.

    They stay apart at the `joints` between zones. Gives the chains, and the pieces of each.
    """
    grain = 1.0137 * _SAME_POINT * sum(map(_length, pieces)) or 1.0
    meeting: dict[tuple[int, int], list[int]] = defaultdict(list)

    def ends_at(point: Point) -> list[int]:
        return meeting[round(point[0] / grain), round(point[1] / grain)]

    for index, piece in enumerate(pieces):
        ends_at(piece[0]).append(index)
        ends_at(piece[-1]).append(index)
    for joint in joints:
        ends_at(joint).clear()
    unused, chains, members = set(range(len(pieces))), [], []
    for index, piece in enumerate(pieces):
        if index not in unused:
            continue
        unused.remove(index)
        chain, own = list(piece), [index]
        for _ in ("forwards", "backwards"):
            while len(here := ends_at(chain[-1])) == 2 and (others := unused.intersection(here)):
                unused -= others
                own.append(others.pop())
                following = pieces[own[-1]]
                chain += following[1:] if ends_at(following[0]) is here else following[-2::-1]
            chain.reverse()
        chains.append(tuple(chain))
        members.append(own)
    return chains, members


def _length(points: Polyline) -> float:
    return math.fsum(map(math.dist, points, points[1:]))
