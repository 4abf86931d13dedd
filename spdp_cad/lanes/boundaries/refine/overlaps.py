"""Floor that two departments claim, and slivers that none does."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import Finding, InputError
from spdp_cad.geometry.polygons import overlaps as overlapping
from spdp_cad.lanes.boundaries.mesh import Mesh, polygons_in
from spdp_cad.lanes.boundaries.refine.measures import mean_width, middle_of
from spdp_cad.model import Department
from spdp_cad.stages import Context
from spdp_cad.text import number, place

# An overlap is heavy from this share of the smaller department.
_HEAVY = 0.15
_MOST_NAMED = 5
_TOO_MANY_TO_REDRAW = 50
_NEARLY_ALL = 0.7

Overlap = tuple[float, int, int, BaseGeometry]


def resolve_overlaps(
    cells: Sequence[Department], polygons: list[Polygon], tolerance: float, context: Context
) -> list[Polygon]:
    """The smaller department keeps its outline, and the larger gives way."""
    overlaps = _overlaps(polygons)
    heavy = [overlap for overlap in overlaps if overlap[0] >= _HEAVY]
    if heavy:
        raise _refusal(cells, heavy)
    resolved = list(polygons)
    for overlap in overlaps:
        _, smaller, larger, _ = overlap
        parts = polygons_in(resolved[larger] - polygons[smaller])
        if not parts or parts[0].area < (1 - 2 * _HEAVY) * resolved[larger].area:
            raise _refusal(cells, [overlap])
        resolved[larger] = parts[0]
    visible = [o for o in overlaps if any(mean_width(p) > tolerance / 2 for p in polygons_in(o[3]))]
    if visible:
        context.report(
            Finding(
                "overlap-resolved",
                f"Departments overlap a little: {_described(cells, visible)}. The smaller of each "
                "pair keeps its outline. Redraw them if the boundary belongs elsewhere.",
                location=middle_of(visible[0][3]),
                departments=_names(cells, visible),
            )
        )
    return resolved


def serve_overlaid(departments: list[Department], context: Context) -> list[Department]:
    """Where nearly all lie across others, too many to redraw, some go with those they lie on."""
    if len(departments) < _TOO_MANY_TO_REDRAW or any(each.served_with for each in departments):
        return departments
    polygons = np.array([each.polygon for each in departments])
    large, small, share = overlapping(polygons)
    rivals: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for one, other, amount in zip(large.tolist(), small.tolist(), share, strict=True):
        rivals[one].append((-amount, other))
        rivals[other].append((-amount, one))
    across = (share >= _HEAVY / 2) & (share < 1 - _HEAVY)
    if len(np.union1d(large[across], small[across])) < _NEARLY_ALL * len(departments):
        return departments
    served, kept = list(departments), set()
    for index in sorted(rivals, key=lambda k: (len(rivals[k]), departments[k].name)):
        if hosts := [departments[k].name for _, k in sorted(rivals[index]) if k in kept]:
            served[index] = dataclasses.replace(served[index], served_with=hosts[0])
        else:
            kept.add(index)
    guests = [each for each in served if each.served_with]
    context.report(
        Finding(
            "overlap-resolved",
            f"Most departments lie across others, as if two layouts shared a layer. {len(guests)} "
            f"of {len(served)} get no lane of their own, and are served with one that they lie on, "
            f"as '{guests[0].name}' with '{guests[0].served_with}' at "
            f"{place(middle_of(guests[0].polygon))}. Give each layout a layer, and choose with "
            "--layer.",
            location=middle_of(guests[0].polygon),
            departments=tuple(each.name for each in guests),
        )
    )
    return served


def fill_slivers(mesh: Mesh, polygons: list[Polygon], widest: float) -> list[Polygon]:
    """Give each enclosed crack to the neighbour that has most of its boundary."""
    loose = mesh.lines([segment for segment, owners in mesh.owners.items() if len(owners) == 1])
    cracks = [face for face in polygons_in(shapely.polygonize(loose)) if mean_width(face) < widest]
    filled = list(polygons)
    tree = shapely.STRtree(polygons)
    for crack in cracks:
        if len(tree.query(crack.representative_point(), "intersects")):
            continue
        around = sorted(tree.query(crack, "intersects").tolist(), key=lambda i: polygons[i].bounds)
        if len(around) > 1:
            taker = max(around, key=lambda i: (crack.boundary & polygons[i]).length)
            filled[taker] = polygons_in(filled[taker] | crack)[0]
    return filled


def _overlaps(polygons: list[Polygon]) -> list[Overlap]:
    """The share of the smaller, the smaller, the larger and what they share; the worst first."""
    shapes = np.array(polygons)
    areas = shapely.area(shapes)
    rank = np.argsort(np.lexsort((*shapely.bounds(shapes).T, areas)))
    smaller, larger = shapely.STRtree(shapes).query(shapes)
    smaller, larger = smaller[rank[smaller] < rank[larger]], larger[rank[smaller] < rank[larger]]
    shared = shapely.relate_pattern(shapes[smaller], shapes[larger], "2********")
    smaller, larger = smaller[shared], larger[shared]
    common = shapely.intersection(shapes[smaller], shapes[larger])
    shares = shapely.area(common) / areas[smaller]
    order = np.lexsort((rank[larger], rank[smaller], -shares))
    return [(float(shares[i]), int(smaller[i]), int(larger[i]), common[i]) for i in order]


def _refusal(cells: Sequence[Department], overlaps: list[Overlap]) -> InputError:
    _, smaller, _, common = overlaps[0]
    return InputError(
        "heavy-overlap",
        f"Departments overlap too much to tell whose floor it is: {_described(cells, overlaps)}. "
        "Redraw them so that they only touch, or choose the departments' layer with --layer.",
        location=middle_of(common),
        layer=cells[smaller].layer,
        handle=cells[smaller].handle,
        departments=_names(cells, overlaps),
    )


def _described(cells: Sequence[Department], overlaps: list[Overlap]) -> str:
    named = [
        f"'{cells[smaller].name}' and '{cells[larger].name}' at {place(middle_of(common))}, by "
        f"{number(float(f'{100 * share:.2g}'))}% of the first"
        for share, smaller, larger, common in overlaps[:_MOST_NAMED]
    ]
    more = len(overlaps) - len(named)
    return "; ".join(named + [f"and {more} more"] * bool(more))


def _names(cells: Sequence[Department], overlaps: list[Overlap]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(cells[i].name for overlap in overlaps for i in overlap[1:3]))
