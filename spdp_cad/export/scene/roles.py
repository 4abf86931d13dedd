"""The floor as it was surveyed: what each line is, the doors, and where a vehicle can stand."""

from __future__ import annotations

import shapely

from spdp_cad.export import palette
from spdp_cad.export.graphics import Style
from spdp_cad.export.scene.backdrop import ORIGINAL, Detail, backdrop, thinned
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.model import Plan
from spdp_cad.model.floor import Role
from spdp_cad.model.occupancy import is_map

_FREE = Key("Free floor", "area", (Style(fill=palette.GREEN, fill_opacity=0.13),))
_SOLID = Key("Solid or kept out", "area", (Style(fill=palette.RULE),))
_DOORWAY = Key("Doorway", "line", (Style(palette.GREEN, 3.0, cap="butt"),))
_WALL = Key("Wall", "line", (Style(palette.INK, 0.9),))
_SURVEYED: dict[Role, Key] = {
    "annotation": Key("Annotation", "line", (Style(palette.DRAWING, 0.55),)),
    "overhead": Key("Overhead", "line", (Style(palette.PURPLE, 0.9, dashes=(5.0, 3.0)),)),
    "marking": Key("Marking", "line", (Style(palette.SKY, 1.6),)),
    "door": Key("Door symbol", "line", (Style(palette.GREEN, 0.7),)),
    "obstacle": Key("Obstacle", "line", (Style(palette.VERMILION, 0.7),)),
    "wall": _WALL,
}
# Under lanes, only what is solid stands out from the rest of the drawing.
_DRIVEN: dict[Role, Key] = {
    "obstacle": Key("Obstacle", "line", (Style(palette.MUTED, 0.7),)),
    "wall": _WALL,
}
_REST = Key(ORIGINAL, "line", (Style(palette.DRAWING, 0.55),))


def free_floor(plan: Plan, frame: PageFrame, detail: Detail) -> Overlay:
    layer = Overlay("Free floor")
    if plan.floor and plan.status is None:
        free = shapely.simplify(plan.floor.free, detail.finest / frame.scale)
        layer.draw(_FREE, frame.rings([free] if free.area else []))
    elif plan.floor and is_map(plan.drawing):
        # Its outlines alone do not tell which side of them is free.
        solid = shapely.simplify(plan.floor.building - plan.floor.free, detail.finest / frame.scale)
        layer.name = ORIGINAL
        layer.draw(_SOLID, frame.rings([solid] if solid.area else []))
    return layer


def drawing(plan: Plan, frame: PageFrame, detail: Detail) -> Overlay:
    """By role where the floor matters, and otherwise in grey."""
    floor, surveying = plan.floor, plan.status is None
    if floor is None or plan.drawing is None or not (surveying or plan.settings.on_floor):
        return backdrop(plan.drawing, frame, detail)
    keys = _SURVEYED if surveying else _DRIVEN
    layer = Overlay(ORIGINAL)
    lines = thinned(plan.drawing.curves, frame, detail)
    for key in (_REST, *keys.values()):
        layer.draw(key, [line for k, line in lines if keys.get(floor.roles[k], _REST) is key])
    layer.keys.reverse()
    return layer


def doorways(plan: Plan, frame: PageFrame) -> Overlay:
    layer = Overlay("Doorways")
    if plan.floor and plan.status is None:
        shown = [door.jambs for door in plan.floor.doors if frame.shows(door.jambs[0])]
        layer.draw(_DOORWAY, [frame.line(jambs) for jambs in shown])
    return layer
