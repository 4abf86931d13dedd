"""Finding the departments unaided."""

from __future__ import annotations

import shapely

from spdp_cad.layout.layers import select_layers
from spdp_cad.model import Department, Drawing, Layout
from spdp_cad.stages import Context


class AutoExtractor:
    """Weighs every way to read the drawing, and takes the best."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        layers = select_layers(drawing, context.settings.layer, "--layer")
        points = shapely.STRtree([shapely.Point(label.position) for label in drawing.labels])
        departments = []
        for curve in drawing.curves:
            if curve.closed and len(curve.points) > 2 and (not layers or curve.layer in layers):
                polygon = shapely.Polygon(curve.points)
                inside = points.query(polygon, "contains")
                name = drawing.labels[min(inside)].text if len(inside) else ""
                departments.append(Department(name, polygon, None, None, curve.layer, curve.handle))
        return Layout(tuple(departments))
