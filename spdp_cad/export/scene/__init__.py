"""A plan as layers of marks, which the pictures and the report all show."""

from __future__ import annotations

import math

from spdp_cad.export.scene import driven, floor, remarks, roles, simulation, transport
from spdp_cad.export.scene.backdrop import Detail
from spdp_cad.export.scene.frame import PageFrame, plan_bounds
from spdp_cad.export.scene.notes import notes
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.export.scene.station_names import station_names
from spdp_cad.geometry import polygons
from spdp_cad.model import Plan

__all__ = [
    "Detail",
    "Key",
    "Overlay",
    "PageFrame",
    "hidden_at_first",
    "legend_order",
    "plan_bounds",
    "plan_layers",
    "typical_side",
]

_FOREMOST = (
    "Guide path",
    "Stations",
    "Blocking",
    "Bays",
    "Traffic",
    "Aisle",
    "Vehicle",
    "Narrows",
    "Swept area",
    "Pinches",
    "Findings",
    "Departments",
    "Names",
)
_ROOMY = 100.0
"""The side, in pixels, of a room that can take lines of full weight."""


def plan_layers(plan: Plan, frame: PageFrame, detail: Detail, name_size: float) -> list[Overlay]:
    """The layers that have something on them, from the bottom up."""
    side = typical_side(plan, frame)
    weight = min(1.0, max(0.5, math.sqrt(side / _ROOMY)))
    names = floor.names(plan, frame, name_size, side)
    stations = station_names(plan, frame, names)
    layers = [
        floor.rooms(plan, frame),
        roles.free_floor(plan, frame, detail),
        roles.drawing(plan, frame, detail),
        notes(plan, frame, detail, names, stations),
        remarks.dropped_shapes(plan, frame),
        floor.boundaries(plan, frame, weight),
        remarks.troubled_departments(plan, frame),
        roles.doorways(plan, frame),
        transport.aisle(plan, frame),
        *driven.under_lanes(plan, frame, weight),
        transport.traffic(plan, frame, weight),
        simulation.blocking(plan, frame, weight),
        simulation.bays(plan, frame, weight),
        transport.guide_path(plan, frame, weight),
        floor.graph_nodes(plan, frame),
        transport.stations(plan, frame, weight),
        remarks.finding_places(plan, frame),
        names,
        stations,
    ]
    return [layer for layer in layers if layer.marks]


def legend_order(layers: list[Overlay]) -> list[Overlay]:
    """What matters most first."""
    names = [*_FOREMOST, *(layer.name for layer in reversed(layers))]
    return sorted(layers, key=lambda layer: names.index(layer.name))


def hidden_at_first(plan: Plan) -> set[str]:
    """The layers that a picture leaves out, and that the report starts with switched off."""
    if plan.simulation:  # These would be taken for its blocking and its vehicles.
        return {"Graph nodes", "Dropped shapes", "Traffic", "Vehicle"}
    return {"Graph nodes"} if plan.status is None else {"Graph nodes", "Dropped shapes"}


def typical_side(plan: Plan, frame: PageFrame) -> float:
    """The side of a square as large as the median department, in pixels."""
    rooms = [department.polygon for department in plan.departments]
    return polygons.typical_side(rooms) * frame.scale if rooms else _ROOMY
