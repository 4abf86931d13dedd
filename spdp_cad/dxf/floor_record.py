"""What lanes were laid for, kept in their marks so that `verify` needs no other file.

docs/checks.md describes the format.
"""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from spdp_cad.dxf.marks import Mark
from spdp_cad.model import DrawnPath, Plan, Point, Stop, Vehicle

COPIES = 3
"""Of each page, on the lanes and again on the stations, since editing deletes some of those."""
_SPARE = 500
"""Bytes that a page leaves free for a marker's own data."""


@dataclass
class FloorRecord:
    vehicle: Vehicle | None = None
    served: dict[str, int] = field(default_factory=dict)
    """Departments and stops, each with its zone."""
    served_at: dict[str, Point] = field(default_factory=dict)
    unserved: dict[str, None] = field(default_factory=dict)
    stops: dict[str, Stop] = field(default_factory=dict)
    kept: dict[str, Point] = field(default_factory=dict)
    """A point of each rack aisle and built lane that the lanes had to include."""


class Pages:
    """The record's rows, dealt over as many marks as it takes."""

    def __init__(self, plan: Plan, beside: Mapping[str, Any]) -> None:
        self._pages: list[list[list[Any]]] = []
        beside = {**beside, "names": "." * _SPARE}
        for row in _rows(plan):
            if self._pages and Mark("", {**beside, "rows": [*self._pages[-1], row]}).fits:
                self._pages[-1].append(row)
            elif Mark("", {**beside, "rows": [row]}).fits:
                self._pages.append([row])

    def added(self, data: dict[str, Any], index: int) -> dict[str, Any]:
        """The data of the lane or the marker of this index, with its page if it gets one."""
        if index >= COPIES * len(self._pages):
            return data
        paged = data | {"rows": self._pages[index % len(self._pages)]}
        return paged if Mark("", paged).fits else data


def vehicle_data(plan: Plan) -> dict[str, Any]:
    return {"vehicle": dataclasses.asdict(plan.vehicle)} if plan.vehicle else {}


def _rows(plan: Plan) -> Iterator[list[Any]]:
    yield from (["stop", stop.name, *stop.position, stop.heading] for stop in plan.stops)
    # Each says how many there are, so that a lost one is missed.
    edits = plan.settings.edit_list
    yield from (["edit", index, len(edits), edit.plain()] for index, edit in enumerate(edits))
    if plan.vehicle is None:
        return
    stations = {station.name: station.position for station in plan.stations}
    for zone, route in enumerate(plan.routes):
        problem, edges = route.problem, frozenset(route.solution.edges)
        for demand in problem.demands:
            met = demand.nodes & route.nodes | {problem.edges[i].u for i in demand.edges & edges}
            if met and demand.department:
                at = stations.get(demand.name, problem.nodes[min(met)])
                yield ["served", demand.name, zone, *at]
            elif met:
                yield ["kept", demand.name, *problem.nodes[min(met)]]
    yield from (["unserved", name] for name in plan.unserved)


def read_record(path: DrawnPath) -> FloorRecord:
    """What is damaged is passed over."""
    record = FloorRecord()
    for data in (*filter(None, path.driven_data), *(each.data for each in path.stations)):
        record.vehicle = record.vehicle or _vehicle(data.get("vehicle"))
        rows = data.get("rows")
        for row in rows if isinstance(rows, list) else ():
            with contextlib.suppress(ValueError, TypeError, OverflowError):
                _read_row(row, record)
    return record


def _read_row(row: object, record: FloorRecord) -> None:
    match row:
        case ["served", str(name), int(zone), x, y]:
            x, y = _finite([x, y])
            record.served[name], record.served_at[name] = zone, (x, y)
        case ["unserved", str(name)]:
            record.unserved[name] = None
        case ["stop", str(name), x, y, heading]:
            x, y, degrees = _finite([x, y, heading or 0])
            record.stops[name] = Stop(name, (x, y), None if heading is None else degrees)
        case ["kept", str(name), x, y]:
            x, y = _finite([x, y])
            record.kept[name] = x, y


def _vehicle(data: Any) -> Vehicle | None:
    with contextlib.suppress(KeyError, TypeError, ValueError, OverflowError):
        keys = ("length", "width", "turn_radius", "clearance")
        figures = dict(zip(keys, _finite(data[key] for key in keys), strict=True))
        if min(figures.values()) >= 0 and figures["length"] and figures["width"]:
            return Vehicle(name=str(data["name"]), **figures)
    return None


def _finite(values: Iterable[Any]) -> list[float]:
    numbers = [float(value) for value in values]
    if not all(map(math.isfinite, numbers)):
        raise ValueError("not a finite number")
    return numbers
