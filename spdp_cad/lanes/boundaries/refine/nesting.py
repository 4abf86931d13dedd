"""Departments that lie inside other departments."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments.corridors import is_thoroughfare
from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.boundaries.mesh import Shapes, polygons_in
from spdp_cad.lanes.boundaries.refine.measures import middle_of
from spdp_cad.model import Department
from spdp_cad.stages import Context
from spdp_cad.text import listing, place

# A guest has at least this share of its area in its host.
_INSIDE = 0.9
# Two outlines nearer in size than this are one department drawn twice, not a guest and its host.
_SMALLER = 0.9


def find_hosts(departments: list[Department]) -> dict[int, int]:
    """For each department in another's outline, or in one of its holes, the smallest such host."""
    polygons = np.array([department.polygon for department in departments])
    shells: Shapes = np.asarray(shapely.polygons(shapely.get_exterior_ring(polygons)))
    areas = shapely.area(shells)
    guests, hosts = shapely.STRtree(shells).query(shapely.point_on_surface(polygons), "intersects")
    smaller = areas[guests] < _SMALLER * areas[hosts]
    in_hole = shapely.area(polygons[hosts]) + _INSIDE * areas[guests] < areas[hosts]
    possible = smaller | (in_hole & (areas[guests] < areas[hosts]))
    guests, hosts = guests[possible], hosts[possible]
    common = shapely.area(shapely.intersection(shells[guests], shells[hosts]))
    inside = common >= _INSIDE * areas[guests]
    pairs = zip(guests[inside].tolist(), hosts[inside].tolist(), strict=True)
    return dict(sorted(pairs, key=lambda pair: (-areas[pair[1]], departments[pair[1]].name)))


def serve_with_hosts(
    departments: list[Department], hosts: dict[int, int], context: Context
) -> list[Department]:
    """Each guest names its outermost host, which takes back the holes that were left for guests."""
    guests_of: dict[int, list[int]] = {}
    for guest in sorted(hosts):
        host = hosts[guest]
        while host in hosts:
            host = hosts[host]
        guests_of.setdefault(host, []).append(guest)
    served = list(departments)
    for host, guests in guests_of.items():
        polygon = departments[host].polygon
        inner = [departments[guest].polygon.representative_point() for guest in guests]
        holes = [hole for hole in polygon.interiors if not Polygon(hole).intersects(inner).any()]
        if len(holes) < len(polygon.interiors):
            served[host] = dataclasses.replace(
                served[host], polygon=Polygon(polygon.exterior, holes)
            )
        for guest in guests:
            served[guest] = dataclasses.replace(served[guest], served_with=served[host].name)
    names = [served[guest].name for guest in sorted(hosts)]
    first = served[min(hosts)]
    # Rooms with a corridor all round them are drawn as they should be.
    as_built = all(is_thoroughfare(served[host], context.floor) for host in guests_of)
    context.report(
        Finding(
            "nested-department",
            f"Inside another department, and served with it: {listing(names)}. '{first.name}' "
            f"lies in '{first.served_with}', at {place(middle_of(first.polygon))}. Give "
            "--nested separate if the path must reach each of them.",
            "info" if as_built else "warning",
            location=middle_of(first.polygon),
            layer=first.layer,
            handle=first.handle,
            departments=tuple(names),
        )
    )
    return served


def cut_from_hosts(
    departments: list[Department], hosts: dict[int, int], context: Context
) -> list[Department]:
    """Each guest becomes a cell of its own, and its host keeps the rest."""
    cut = list(departments)
    for host in sorted(set(hosts.values())):
        guests = [departments[guest] for guest in sorted(hosts) if hosts[guest] == host]
        whole = departments[host]
        taken = shapely.union_all([guest.polygon for guest in guests])
        parts = polygons_in(whole.polygon - taken)
        if not parts or parts[0].area < _INSIDE * sum(part.area for part in parts):
            raise InputError(
                "host-divided",
                f"Cutting {listing(guest.name for guest in guests)} out of '{whole.name}', at "
                f"{place(middle_of(whole.polygon))}, does not leave it in one piece. Draw what "
                "remains as departments, or leave out --nested separate.",
                location=middle_of(whole.polygon),
                layer=whole.layer,
                handle=whole.handle,
                departments=(whole.name, *(guest.name for guest in guests)),
            )
        cut[host] = dataclasses.replace(whole, polygon=parts[0])
    names = [departments[guest].name for guest in sorted(hosts)]
    context.report(
        Finding(
            "nested-department",
            f"Inside another department, and cut out of it: {listing(names)}. A lane can reach "
            "only those that touch their host's boundary; --skip the others.",
            "info",
            location=middle_of(departments[min(hosts)].polygon),
            departments=tuple(names),
        )
    )
    return cut


def with_changes(
    departments: Sequence[Department], changed: Iterable[Department]
) -> tuple[Department, ...]:
    """The departments in their order. The guests of a host that became a guest move with it."""
    by_name = {department.name: department for department in (*departments, *changed)}
    for name, department in by_name.items():
        host = by_name.get(department.served_with or "")
        if host is not None and host.served_with:
            by_name[name] = dataclasses.replace(department, served_with=host.served_with)
    return tuple(by_name.values())
