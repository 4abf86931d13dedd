"""The report's plan: the scene as SVG, and what its script needs to make it respond."""

from __future__ import annotations

from dataclasses import dataclass

from markupsafe import Markup

from spdp_cad.errors import Finding
from spdp_cad.export.graphics import LineMark, Mark
from spdp_cad.export.graphics.svg import path_data, svg_group
from spdp_cad.export.report.table import ReportTable
from spdp_cad.export.scene import (
    Detail,
    Overlay,
    PageFrame,
    hidden_at_first,
    legend_order,
    plan_bounds,
    plan_layers,
)
from spdp_cad.export.wording import spoken_unit
from spdp_cad.model import Plan

_WIDTH, _HEIGHT = 1000.0, 800.0
_DETAIL = Detail(finest=0.03, most_points=150_000, smallest_text=0.3, surroundings=0.75)
_NAME_SIZE = 24.0
"""As large as a phone needs. The script shrinks names to suit the screen and the zoom."""
_HEAVY_POINTS = 4000
_POINTS_PER_TEXT = 10


@dataclass(frozen=True)
class Switch:
    name: str
    on: bool
    keys: list[tuple[str, Markup]]
    """Each legend entry's caption and sample."""


@dataclass(frozen=True)
class HoverTarget:
    """The invisible shape that takes a department's hover and focus."""

    index: int
    name: str
    facts: list[str]
    outline: str


@dataclass(frozen=True)
class Chart:
    frame: PageFrame
    layers: list[tuple[str, bool, Markup]]
    switches: list[Switch]
    rooms: list[HoverTarget]
    unit: str
    unit_size: float
    """Pixels to `unit`."""
    heavy: bool
    """Too much to redraw for every step of a drag."""
    indices: dict[str, int]

    def target(self, finding: Finding) -> dict[str, str]:
        """The attributes that tell the script what to highlight. None, if it has no place."""
        rooms = [str(self.indices[name]) for name in finding.departments if name in self.indices]
        target = {"data-rooms": " ".join(rooms)} if rooms else {}
        if finding.location:
            x, y = self.frame.point(finding.location)
            # Not so for NaN, nor for a stray entity so far off that no browser could draw it.
            if abs(x) + abs(y) < 1e6:
                target["data-place"] = f"{x:.2f} {y:.2f}"
        return target


def chart_of(plan: Plan, departments: ReportTable) -> Chart | None:
    bounds = plan_bounds(plan)
    if bounds is None:
        return None
    frame = PageFrame.around(bounds, _WIDTH, _HEIGHT)
    layers, hidden = plan_layers(plan, frame, _DETAIL, _NAME_SIZE), hidden_at_first(plan)
    unit, factor = spoken_unit(plan.units)
    return Chart(
        frame=frame,
        layers=[(one.name, one.name not in hidden, Markup(svg_group(one.marks))) for one in layers],
        switches=_switches(layers, hidden),
        rooms=_rooms(plan, frame, departments),
        unit=unit,
        unit_size=frame.scale / factor,
        heavy=sum(_effort(mark) for layer in layers for mark in layer.marks) > _HEAVY_POINTS,
        indices={department.name: index for index, department in enumerate(plan.departments)},
    )


def _effort(mark: Mark) -> int:
    return sum(map(len, mark.lines)) if isinstance(mark, LineMark) else _POINTS_PER_TEXT


def _switches(layers: list[Overlay], hidden: set[str]) -> list[Switch]:
    switches: dict[str, Switch] = {}
    for layer in legend_order(layers):
        switch = switches.setdefault(layer.name, Switch(layer.name, layer.name not in hidden, []))
        switch.keys.extend((key.caption, Markup(svg_group(key.swatch()))) for key in layer.keys)
    return list(switches.values())


def _rooms(plan: Plan, frame: PageFrame, table: ReportTable) -> list[HoverTarget]:
    rooms = [
        HoverTarget(
            index,
            name,
            [f"{head}: {cell}" for head, cell in zip(table.heads[1:], cells, strict=True) if cell],
            path_data(frame.rings([department.polygon]), closed=True),
        )
        for index, (department, (name, *cells)) in enumerate(
            zip(plan.departments, table.rows, strict=True)
        )
    ]
    # A department inside another comes last, so that it lies on top of its host.
    return sorted(rooms, key=lambda room: plan.departments[room.index].served_with is not None)
