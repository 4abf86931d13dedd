"""What deserves a second look: dropped shapes, departments in trouble, the places of findings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from spdp_cad.errors import Finding
from spdp_cad.export import palette
from spdp_cad.export.graphics import Style
from spdp_cad.export.graphics.lettering import wrapped
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.model import Plan
from spdp_cad.text import printable

_FINDINGS = "Findings"
_WIDEST_CAPTION = 34
_DROPPED = (
    Style(palette.PURPLE, 1.4, dashes=(6, 3.5)),
    Style(palette.GREEN, 1.4, dashes=(2, 3)),
    Style(palette.ORANGE, 1.4, dashes=(8, 3, 1, 3)),
    Style(palette.MUTED, 1.2, dashes=(4, 5)),
)
_TROUBLE = Style(palette.INK, 1.6, fill=palette.YELLOW, fill_opacity=0.55)
_DOUBT = Style(palette.ORANGE, 1.1, fill=palette.YELLOW, fill_opacity=0.2)
_SEVERITIES = {
    "info": ("Note", palette.SKY),
    "warning": ("Warning", palette.YELLOW),
    "error": ("Problem", palette.VERMILION),
}
_PIN = (Style(palette.WHITE, 13, cap="square"), Style(palette.INK, 10.5, cap="square"))


def dropped_shapes(plan: Plan, frame: PageFrame) -> Overlay:
    """A style for each of the commonest reasons. The rest share the last."""
    layer = Overlay("Dropped shapes")
    shapes = [
        shape
        for shape in (plan.layout.dropped if plan.layout else ())
        if frame.shows(shape.polygon.bounds[:2]) and frame.shows(shape.polygon.bounds[2:])
    ]
    reasons = [reason for reason, _ in Counter(shape.reason for shape in shapes).most_common()]
    last = len(_DROPPED) - 1
    groups = [*([reason] for reason in reasons[:last]), reasons[last:]]
    for group, style in zip(groups, _DROPPED, strict=False):
        polygons = (shape.polygon for shape in shapes if shape.reason in group)
        layer.draw(Key(_caption("Dropped", group), "area", (style,)), frame.rings(polygons))
    return layer


def troubled_departments(plan: Plan, frame: PageFrame) -> Overlay:
    layer = Overlay(_FINDINGS)
    caption, style, named = _trouble(plan)
    polygons = [department.polygon for department in plan.departments if department.name in named]
    layer.draw(Key(caption, "area", (style,)), frame.rings(polygons))
    return layer


def _trouble(plan: Plan) -> tuple[str, Style, set[str]]:
    if plan.routes and plan.status != "error":
        return "Not served", _TROUBLE, set(plan.unserved)

    def named_by(severity: str) -> set[str]:
        return {name for f in plan.findings if f.severity == severity for name in f.departments}

    if plan.status is not None and named_by("error"):
        return "Cause of the trouble", _TROUBLE, named_by("error")
    return "Named in a warning", _DOUBT, named_by("warning")


def finding_places(plan: Plan, frame: PageFrame) -> Overlay:
    layer = Overlay(_FINDINGS)
    for severity, (word, color) in _SEVERITIES.items():
        places = {
            place: finding.code.replace("-", " ")
            for finding in plan.findings
            if finding.severity == severity and _pinned(finding, plan)
            if (place := finding.location) and frame.shows(place)
        }
        styles = (*_PIN, Style(color, 7.5, cap="square"))
        layer.draw(Key(_caption(word, places.values()), "diamond", styles), [frame.line(places)])
    return layer


def _pinned(finding: Finding, plan: Plan) -> bool:
    if finding.severity == "info":
        # Once there is a result, the repairs on the way to it would only distract.
        return plan.status is None
    # The departments that conflict are marked whole, and a pin would hide a name.
    return not (plan.status == "infeasible" and finding.severity == "error" and finding.departments)


def _caption(word: str, causes: Iterable[str]) -> str:
    text = printable(f"{word}: {'; '.join(dict.fromkeys(causes))}")
    return wrapped(text, _WIDEST_CAPTION, 1)[0]
