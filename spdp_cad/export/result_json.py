"""The result as JSON. result.schema.json, beside this file, describes every field."""

from __future__ import annotations

import dataclasses
import json
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from spdp_cad._version import __version__
from spdp_cad.errors import Finding
from spdp_cad.model import Department, Lane, Layout, Plan, Problem, Station, Stretch
from spdp_cad.model.simulation import Simulation
from spdp_cad.stages import Needs

if TYPE_CHECKING:
    from shapely import Geometry, Polygon

FORMAT_VERSION = 1

# Python escapes a lone surrogate, but stricter parsers then refuse the whole file.
_SURROGATE = re.compile("[\ud800-\udfff]")


class JsonWriter:
    """The whole result as JSON."""

    needs: Needs = "nothing"

    def write(self, plan: Plan, /) -> bytes:
        return json_bytes(result_document(plan))


def result_document(plan: Plan) -> dict[str, Any]:
    """The result as plain Python values, in the drawing's coordinates and units."""
    source = plan.drawing.source if plan.drawing else None
    document = {
        "format_version": FORMAT_VERSION,
        "generator": f"spdp-cad {__version__}",
        "source": source.name if source else None,
        "units": plan.units,
        **(_outcome(plan) if plan.status else {}),
        "findings": [_finding(finding) for finding in plan.findings],
        "options": plan.settings.changed(),
        "seconds": {"load": 0.0, **({"solve": 0.0} if plan.status else {}), **plan.seconds},
        "graph": _graph(plan.problem) if plan.problem else None,
        "departments": [_department(department) for department in plan.departments],
        "vehicle": plan.vehicle,
        "stops": [_present(**vars(stop)) for stop in plan.stops],
        **(_solution(plan) if plan.status else _understanding(plan.layout)),
    }
    return {key: _plain(value) for key, value in document.items()}


def json_bytes(document: Mapping[str, Any]) -> bytes:
    """ASCII, so that any console takes it, with a line for each field and each item of a list."""
    encode = json.JSONEncoder(allow_nan=False).encode

    def field(key: str, value: object) -> str:
        if isinstance(value, list) and value:
            items = ",\n".join(f"    {encode(item)}" for item in value)
            return f"  {encode(key)}: [\n{items}\n  ]"
        return f"  {encode(key)}: {encode(value)}"

    fields = ",\n".join(field(key, value) for key, value in document.items())
    return f"{{\n{fields}\n}}\n".encode("ascii")


def _outcome(plan: Plan) -> dict[str, Any]:
    return {
        "status": plan.status,
        "length": plan.length,
        "cost": plan.cost,
        "objective": plan.objective,
        "lower_bound": plan.lower_bound,
        "bound_for": plan.bound_for,
        "gap": plan.gap,
        "solver": plan.solver,
        "statistics": plan.statistics,
    }


def _solution(plan: Plan) -> dict[str, Any]:
    return {
        "path": plan.path,
        **({"arcs": plan.arcs} if plan.settings.shape == "network" else {}),
        "unserved": plan.unserved,
        "zones": _zones(plan) if len(plan.routes) > 1 else [],
        "stations": [_station(station) for station in plan.stations],
        "travel": plan.travel,
        "mid_frontage_travel": plan.mid_frontage_travel,
        "traffic": [_stretch(stretch) for stretch in plan.traffic],
        "busiest": _stretch(plan.busiest) if plan.busiest else None,
        "fleet": plan.fleet,
        "lane": _lane(plan.lane) if plan.lane else None,
        "extras": plan.extras,
        **({"simulation": _simulation(plan.simulation)} if plan.simulation else {}),
    }


def _understanding(layout: Layout | None) -> dict[str, Any]:
    layout = layout or Layout(())
    return {
        "readings": layout.readings,
        "dropped": [
            {"reason": shape.reason, "layer": shape.layer, **_rings(shape.polygon)}
            for shape in layout.dropped
        ],
        "pinned": layout.pinned,
    }


def _finding(finding: Finding) -> dict[str, Any]:
    return _present(**{**vars(finding), "departments": finding.departments or None})


def _graph(problem: Problem) -> dict[str, int]:
    return {
        "nodes": len(problem.nodes),
        "edges": len(problem.edges),
        "barred_edges": len(problem.barred),
    }


def _department(department: Department) -> dict[str, Any]:
    drawn = department.drawn
    return _present(
        name=department.name,
        area=department.polygon.area,
        drawn_area=None if drawn is None else drawn.area,
        served_with=department.served_with,
        layer=department.layer,
        handle=department.handle,
        **_rings(department.polygon),
    )


def _zones(plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            "zone": zone + 1,
            "departments": route.served,
            "length": route.length,
            "workload": plan.workloads[zone] if plan.workloads else None,
            "path": route.polylines,
        }
        for zone, route in enumerate(plan.routes)
    ]


def _station(station: Station) -> dict[str, Any]:
    """Zones count from 1 in every file, as they do in the names of transfer stations."""
    transfer_to = None if station.transfer_to is None else station.transfer_to + 1
    return _present(**{**vars(station), "zone": station.zone + 1, "transfer_to": transfer_to})


def _stretch(stretch: Stretch) -> dict[str, Any]:
    return {
        **vars(stretch),
        "zone": stretch.zone + 1,
        "trips": stretch.trips,
        "length": stretch.length,
    }


def _simulation(simulation: Simulation) -> dict[str, Any]:
    return {key: value for key, value in vars(simulation).items() if key != "trace"}


def _lane(lane: Lane) -> dict[str, Any]:
    return {
        "rounded": lane.rounded,
        "rounded_length": lane.rounded_length,
        "aisle": _areas(lane.aisle),
        "area_taken": lane.area_taken,
        "swept": _areas(lane.swept),
        "narrows": lane.narrows,
    }


def _areas(geometry: Geometry | None) -> list[dict[str, Any]]:
    parts: Iterable[Any] = [] if geometry is None else getattr(geometry, "geoms", [geometry])
    return [_rings(part) for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def _rings(polygon: Polygon) -> dict[str, Any]:
    outer, *holes = (
        [point[:2] for point in ring.coords] for ring in (polygon.exterior, *polygon.interiors)
    )
    return _present(polygon=outer, holes=holes or None)


def _present(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def _plain(value: Any) -> Any:
    """What JSON can hold of a value. Plugins may hand in numpy numbers, NaN and worse."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Mapping):
        return {_plain(str(key)): _plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return _SURROGATE.sub("\ufffd", str(value))
