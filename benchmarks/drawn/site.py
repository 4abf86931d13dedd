"""What stands on a site, in metres, before anyone chooses how to draw it."""

import math
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import LineString, Point, Polygon, affinity, box

XY = tuple[float, float]

UNSERVED_USES = frozenset({"toilet", "stairs", "lift", "shaft"})


@dataclass(frozen=True)
class Room:
    name: str
    """Empty if the drawing gives it none."""
    use: str
    polygon: Polygon
    """To the centre lines of its walls, or to the paint."""
    circulation: bool = False
    enclosed: bool = True
    painted: bool = False
    """Whether its outline is marked on the floor."""

    @property
    def wanted(self) -> bool:
        """Whether a vehicle has business there."""
        return not self.circulation and self.use not in UNSERVED_USES


@dataclass(frozen=True)
class Door:
    jambs: tuple[XY, XY]
    """The ends of the clear opening, on the wall's centre line. It opens to their left."""
    outer: bool = False
    kind: str | None = None
    """One of `style.DOORS`. On a site, None leaves that to the style."""

    @property
    def line(self) -> LineString:
        return LineString(self.jambs)

    @property
    def width(self) -> float:
        return math.dist(*self.jambs)

    @property
    def angle(self) -> float:
        return bearing(*self.jambs)


@dataclass(frozen=True)
class Fixture:
    """A solid rectangle: column, stair, furniture, rack, machine or leveller."""

    kind: str
    centre: XY
    length: float
    depth: float
    angle: float = 0.0

    @cached_property
    def polygon(self) -> Polygon:
        shape = box(-self.length / 2, -self.depth / 2, self.length / 2, self.depth / 2)
        return placed(shape, self.centre, self.angle)


@dataclass(frozen=True, kw_only=True)
class Site:
    name: str
    outline: Polygon
    """The centre line of the outer wall."""
    walls: tuple[LineString, ...]
    """Centre lines, which run on through the doors."""
    rooms: tuple[Room, ...]
    doors: tuple[Door, ...]
    fixtures: tuple[Fixture, ...] = ()
    fences: tuple[LineString, ...] = ()
    cranes: tuple[Polygon, ...] = ()
    """The area under each overhead crane."""
    axes: tuple[tuple[float, ...], tuple[float, ...]] | None = None
    """The x and y of the structural grid, if the site has its own."""
    inner_wall: float = 0.15
    outer_wall: float = 0.3
    name_height: float = 0.3


def bearing(start: XY, end: XY) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def step(start: XY, angle: float, along: float, left: float = 0.0) -> XY:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return start[0] + along * cos - left * sin, start[1] + along * sin + left * cos


def placed(shape: shapely.Geometry, origin: XY, angle: float) -> shapely.Geometry:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return affinity.affine_transform(shape, [cos, -sin, sin, cos, *origin])


def grown(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    """With square corners."""
    return shape.buffer(distance, cap_style="square", join_style="mitre", mitre_limit=2)


def door_at(middle: XY, angle: float, width: float, **details: object) -> Door:
    return Door((step(middle, angle, -width / 2), step(middle, angle, width / 2)), **details)


def xy(point: Point) -> XY:
    return point.x, point.y


def segments(lines: shapely.Geometry) -> list[tuple[XY, XY]]:
    """The straight pieces of lines, or of the boundaries of areas."""
    parts = shapely.get_parts(lines.boundary if lines.area else lines)
    return [pair for p in parts for pair in zip(p.coords[:-1], p.coords[1:], strict=True)]
