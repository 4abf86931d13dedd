"""The shapes by which a drawing states its site's rules."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import InputError
from spdp_cad.floor.layers import select_layers
from spdp_cad.lanes.rules.enclosure import enclosed, faces
from spdp_cad.model import Curve, Drawing, Polyline
from spdp_cad.text import listing


def marked_curves(drawing: Drawing | None, patterns: Sequence[str], flag: str) -> list[Curve]:
    """The curves on the layers that an option names, also where those are off or frozen."""
    if not patterns:
        return []
    if drawing is None:
        raise InputError(
            "drawing-needed", f"{flag} names a layer, and plain polygons have none. Give a drawing."
        )
    layers = select_layers(drawing, patterns, flag)
    curves = [each for each in (*drawing.curves, *drawing.hidden_curves) if each.layer in layers]
    if not curves:
        way_out = "Draw them there, or drop the option."
        if any(layer.unreadable for layer in drawing.layers if layer.name in layers):
            way_out = "Its regions, solids or proxies cannot be read: explode them in CAD."
        raise InputError(
            "rule-layer-empty",
            f"{flag} finds no shapes on {listing(sorted(layers))}. {way_out}",
            layer=min(layers),
        )
    return curves


def line_of(curve: Curve) -> Polyline:
    return (*curve.points, curve.points[0]) if curve.closed else curve.points


def keep_out_shapes(curves: Sequence[Curve], tolerance: float) -> list[BaseGeometry]:
    """Every point and line, and all the floor that they enclose but for a hatch's islands."""
    shapes = [_outline(curve) for curve in curves]
    hatches = defaultdict(list)
    for curve in curves:
        if curve.closed and curve.group is not None:
            hatches[curve.group].append(shapely.union_all(faces([_outline(curve)])))
        elif curve.closed:
            shapes += faces([_outline(curve)])
    shapes += [functools.reduce(shapely.symmetric_difference, loops) for loops in hatches.values()]
    shapes += enclosed(loose_lines(curves), tolerance)
    return [shape for shape in shapes if not shape.is_empty]


def loose_lines(curves: Sequence[Curve]) -> list[BaseGeometry]:
    return [_outline(each) for each in curves if not each.closed and len(set(each.points)) > 1]


def dock_shapes(curves: Sequence[Curve], tolerance: float) -> list[BaseGeometry]:
    """One shape for each door or dock: curves that touch, as a leaf and its swing do, are one."""
    outlines = [_outline(curve) for curve in curves]
    if not outlines:
        return []
    import networkx as nx

    touching = shapely.STRtree(outlines).query(outlines, "dwithin", tolerance).T.tolist()
    together: nx.Graph[int] = nx.empty_graph(len(curves))
    together.add_edges_from((a, b) for a, b in touching if not _side_by_side(curves[a], curves[b]))
    return [
        shapely.GeometryCollection([outlines[index] for index in sorted(group)])
        for group in nx.connected_components(together)
    ]


def _side_by_side(a: Curve, b: Curve) -> bool:
    """Whether two curves that touch belong to two docks of a row: two blocks, or like shapes."""
    if a.handle != b.handle and a.block is not None and b.block is not None:
        return True
    if not (a.closed and b.closed):
        return False
    first, second = _outline(a).convex_hull, _outline(b).convex_hull
    small, large = sorted((first.area, second.area))
    return large < 2 * small and first.intersection(second).area < small / 2


def _outline(curve: Curve) -> BaseGeometry:
    if len(set(curve.points)) == 1:
        return shapely.Point(curve.points[0])
    return shapely.LineString(line_of(curve))
