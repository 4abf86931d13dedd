"""What plugins must keep to, apart from the validity of their lines."""

from __future__ import annotations

import json
import typing
from collections.abc import Iterator

from spdp_cad import plugins
from spdp_cad.errors import Finding, InputError, PluginError, Severity
from spdp_cad.model import Drawing, Layout, Plan
from spdp_cad.stages import Context

# A station may lie beside its line by this share of the coordinates, which is rounding.
_ROUNDING = 1e-9


def breach(plugin: plugins.Plugin, deed: str) -> PluginError:
    return PluginError("plugin-failed", f"The {plugin} {deed}. Report this to its authors.")


def checked_finding(finding: object) -> Finding:
    """Raised inside the plugin's call, the error is blamed on that plugin."""
    if not (
        isinstance(finding, Finding)
        and isinstance(finding.code, str)
        and isinstance(finding.message, str)
        and finding.severity in typing.get_args(Severity)
    ):
        raise TypeError(f"{finding!r} is no Finding with a code, a message and a known severity")
    return finding


def checked_layout(
    layout: Layout, drawing: Drawing | None, context: Context, author: plugins.Plugin | None
) -> Layout:
    """The layout completed. An error about another's plugin's departments names that plugin."""
    from spdp_cad.departments.intake import complete_layout

    if author is None or author.built_in:
        return complete_layout(layout, drawing, context)
    if not layout.departments:
        raise InputError("no-departments", f"The {author} gave no departments. Check its options.")
    with author.blamed():
        try:
            return complete_layout(layout, drawing, context)
        except InputError as error:
            if error.finding.code != "bad-department":
                raise
            raise InputError(
                "bad-department",
                f"The {author} gave a faulty layout. {error}",
                layer=error.finding.layer,
                handle=error.finding.handle,
                departments=error.finding.departments,
            ) from error


def analysis_breaches(before: Plan, after: Plan) -> Iterator[str]:
    """What an analyser did to the plan that it may not."""
    import shapely

    if (after.layout, after.problem) != (before.layout, before.problem):
        yield "changed the layout or the problem"
    if bool(after.routes) != (after.status in ("optimal", "feasible")):
        yield f"gave {'' if after.routes else 'no '}routes with the status {after.status!r}"
    try:
        json.dumps(dict(after.extras), allow_nan=False)
    except (TypeError, ValueError) as error:
        yield f"gave extras that are not JSON ({error})"
    lines = {
        zone: shapely.MultiLineString(each.polylines) for zone, each in enumerate(after.routes)
    }
    for station in after.stations:
        reach = _ROUNDING * max(1.0, *map(abs, station.position))
        line = lines.get(station.zone)
        if line is None or not line.distance(shapely.Point(station.position)) <= reach:
            yield f"left the station '{station.name}' off its route"
