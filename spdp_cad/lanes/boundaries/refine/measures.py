"""Small measures of shapes that the refiners share."""

from __future__ import annotations

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.model.drawing import Point


def middle_of(shape: BaseGeometry) -> Point:
    """A point in the shape, for a finding to name."""
    point = shapely.point_on_surface(shape)
    return point.x, point.y


def mean_width(polygon: Polygon) -> float:
    """The width of a long strip; half the side of a square."""
    return 2 * polygon.area / polygon.length
