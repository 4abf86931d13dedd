"""Departments grown over walls and aisles until they meet."""

from __future__ import annotations

import dataclasses

import numpy as np
import shapely

from spdp_cad.layout.mesh import fitted_mesh, polygons_in
from spdp_cad.layout.refine.measures import typical_size
from spdp_cad.model import Layout
from spdp_cad.stages import Context


class GrowRefiner:
    def refine(self, layout: Layout, context: Context, /) -> Layout:
        cells = [d for d in layout.departments if d.served_with is None]
        rooms = [cell.polygon for cell in cells]
        noded = shapely.make_valid(fitted_mesh(rooms, layout.tolerance).polygons())
        if context.settings.gaps == "off" or len(polygons_in(shapely.union_all(noded))) == 1:
            return layout
        size = typical_size(rooms)
        inner = shapely.segmentize(shapely.buffer(rooms, -size / 1000), size / 10)
        points, owner = shapely.get_coordinates(inner, return_index=True)
        points, first = np.unique(points, axis=0, return_index=True)
        floor = shapely.union_all(rooms).convex_hull.buffer(size / 20, join_style="mitre")
        regions = shapely.get_parts(
            shapely.voronoi_polygons(shapely.multipoints(points), extend_to=floor, ordered=True)
        )
        grown = [
            polygons_in(shapely.union_all(regions[owner[first] == i]) & floor)[0]
            for i in range(len(rooms))
        ]
        new = {
            cell.name: dataclasses.replace(cell, polygon=polygon, drawn=cell.polygon)
            for cell, polygon in zip(cells, shapely.coverage_simplify(grown, size / 10), strict=True)
        }
        departments = tuple(new.get(d.name, d) for d in layout.departments)
        return dataclasses.replace(layout, departments=departments, arcs=())
