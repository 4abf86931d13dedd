"""What deserves a second look: dropped shapes, departments in trouble, the places of findings."""

from __future__ import annotations

from spdp_cad.export import palette
from spdp_cad.export.graphics import Style
from spdp_cad.export.scene.frame import Frame
from spdp_cad.export.scene.layer import Key, Layer
from spdp_cad.model import Plan

_FINDINGS = "Findings"
_DROPPED = Key("Not a department", "area", (Style(palette.PURPLE, 1.4, dashes=(5, 3.5)),))
_TROUBLE = Style(palette.INK, 1.6, fill=palette.YELLOW, fill_opacity=0.55)
_PLACES = {
    severity: Key(
        caption,
        "diamond",
        (
            Style(palette.WHITE, 13, cap="square"),
            Style(palette.INK, 10.5, cap="square"),
            Style(color, 7.5, cap="square"),
        ),
    )
    for severity, caption, color in (
        ("info", "Repair or note", palette.SKY),
        ("warning", "Warning", palette.YELLOW),
        ("error", "Fault", palette.INK),
    )
}


def dropped_shapes(plan: Plan, frame: Frame) -> Layer:
    layer = Layer("Dropped shapes")
    for_page = [
        shape.polygon
        for shape in (plan.layout.dropped if plan.layout else ())
        if frame.shows(shape.polygon.bounds[:2]) and frame.shows(shape.polygon.bounds[2:])
    ]
    layer.draw(_DROPPED, frame.rings(for_page))
    return layer


def troubled_departments(plan: Plan, frame: Frame) -> Layer:
    layer = Layer(_FINDINGS)
    caption, named = _trouble(plan)
    polygons = [department.polygon for department in plan.departments if department.name in named]
    layer.draw(Key(caption, "area", (_TROUBLE,)), frame.rings(polygons))
    return layer


def _trouble(plan: Plan) -> tuple[str, set[str]]:
    if plan.routes and plan.status != "error":
        return "Not served", set(plan.unserved)

    def named_by(severity: str) -> set[str]:
        return {name for f in plan.findings if f.severity == severity for name in f.departments}

    if plan.status is not None and named_by("error"):
        return "Cause of the trouble", named_by("error")
    return "Named in a warning", named_by("warning")


def finding_places(plan: Plan, frame: Frame) -> Layer:
    """Once there is a result, the repairs on the way to it would only distract."""
    layer = Layer(_FINDINGS)
    for severity, key in _PLACES.items():
        if severity != "info" or plan.status is None:
            places = [f.location for f in plan.findings if f.severity == severity and f.location]
            layer.draw(key, [frame.line(filter(frame.shows, places))])
    return layer
