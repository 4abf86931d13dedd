"""What a generated drawing shows."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry, Polygon, affinity

from benchmarks.drawn.site import Door, Fixture, Room


@dataclass(frozen=True, kw_only=True, repr=False)
class Truth:
    """All geometry is in metres, in the site's own frame: not turned, mirrored or moved."""

    path: Path
    rooms: tuple[Room, ...]
    """Under the names that are written in the drawing."""
    doors: tuple[Door, ...]
    walls: Geometry
    """Windows included, doors open. Areas, or lines where the walls are single."""
    fixtures: tuple[Fixture, ...]
    fences: tuple[Geometry, ...]
    outline: Polygon
    """The centre line of the outer wall."""
    units: str
    matrix: tuple[float, ...]
    """From metres to the drawing, as `shapely.affinity.affine_transform` takes it."""
    layers: dict[str, str]
    """The layer of each kind of thing in `words.LAYERS` that was drawn."""

    @cached_property
    def solids(self) -> np.ndarray:
        """Each wall, fixture and fence."""
        parts = [*shapely.get_parts(self.walls), *(f.polygon for f in self.fixtures), *self.fences]
        return np.array(parts, dtype=object)

    @cached_property
    def solid(self) -> Geometry:
        """All that is solid as one area, in which a line is two millimetres wide."""
        return shapely.union_all([s if s.area else s.buffer(0.001, 1) for s in self.solids])

    @cached_property
    def free(self) -> Geometry:
        return self.outline - self.solid

    def to_drawing(self, shape: Geometry) -> Geometry:
        return affinity.affine_transform(shape, self.matrix)

    def to_metres(self, shape: Geometry) -> Geometry:
        inverse = np.linalg.inv(np.reshape(self.matrix[:4], (2, 2)))
        return shapely.transform(shape, lambda points: (points - self.matrix[4:]) @ inverse.T)
