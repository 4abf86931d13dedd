"""Real schools and offices, from the folder `shared` beside the clone."""

import json
import random
from pathlib import Path

import shapely
from shapely import LineString, Point, Polygon
from shapely.ops import substring

from benchmarks.drawn.draw import CUT
from benchmarks.drawn.site import XY, Door, Room, Site, bearing, grown, step, xy

FOLDER = Path(__file__).parents[3] / "shared" / "buildings"

_NAMES = sorted(path.stem for path in FOLDER.glob("*.json"))
# Some buildings come as two storeys, which sort side by side and must not be parted.
_HELD_OUT = ("battle", "bronx", "franch", "histor", "sabadell", "sidney", "umtd", "vieil", "west")
HELD_OUT = tuple(name for name in _NAMES if name.startswith((*_HELD_OUT, "scuola_")))
TUNING = tuple(name for name in _NAMES if name not in HELD_OUT)

WOBBLE = 0.1
"""How far a traced wall strays from the straight line that was meant."""
CRACK = 0.35
JAMB = 0.2
"""From the centre line of a cross wall, or from the next door, to an opening."""
PAIR = 1.1
"""Two traced doors this close are the leaves of one."""
NARROWEST_DOOR = 0.8
WIDTHS = (0.8, 0.9, 0.9, 0.9, 1.0, 1.0, 1.1, 1.2, 1.5)
PAIR_WIDTHS = (1.5, 1.6, 1.8)

_USES = {"WASHROOM": "toilet", "BATHROOM": "toilet", "ELEVATOR": "lift"}
_LABELS = {"toilet": "Toilets", "lift": "Elevator", "medium": "Room", "small": "Room"}
_SIZES = ("small ", "medium ", "big ", "shared ", "collective ", "executive ")


def building(name: str, seed: int = 0) -> Site:
    """The seed chooses what the tracing leaves open: the widths of doors and walls."""
    traced = json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    chance = random.Random(f"{name} {seed}")
    rooms = [_room(room, number) for number, room in enumerate(traced["rooms"], start=101)]
    walls = [LineString(wall) for wall in traced["walls"] if wall[0] != wall[1]]
    near_walls = shapely.union_all([grown(wall, WOBBLE) for wall in walls])
    covered = shapely.union_all([near_walls, *(grown(room.polygon, WOBBLE) for room in rooms)])
    largest = max(shapely.get_parts(covered), key=lambda part: part.area)
    inside = grown(grown(Polygon(largest.exterior), -2 * WOBBLE), WOBBLE)
    outline = max(shapely.get_parts(inside), key=lambda part: part.area).simplify(0.01)
    # A few corridors were traced with no wall at their outer end.
    for gap in shapely.get_parts(shapely.line_merge(outline.exterior - near_walls)):
        ends = [shapely.shortest_line(end, shapely.union_all(walls)) for end in gap.boundary.geoms]
        walls += [line for line in (gap, *ends) if line.length]
    within = grown(outline, 2 * WOBBLE)
    walls = [wall for wall in walls if within.contains(wall.centroid)]
    walls += _joints(walls, outline)
    return Site(
        name=name,
        outline=outline,
        walls=tuple(walls),
        rooms=tuple(r for r in rooms if within.contains(r.polygon.representative_point())),
        doors=_doors(traced["doors"], walls, outline, chance),
        inner_wall=chance.choice((0.1, 0.125, 0.15, 0.2)),
        outer_wall=chance.choice((0.25, 0.3, 0.365)),
    )


def _joints(walls: list[LineString], outline: Polygon) -> list[LineString]:
    """Close the cracks where a traced wall stops just short of another."""
    tree, joints = shapely.STRtree(walls), []
    for wall in walls:
        for end in wall.boundary.geoms:
            near = tree.geometries[tree.query(end, "dwithin", CRACK)]
            if (
                sum(shapely.dwithin(near, end, 0.001)) == 1
                or outline.exterior.distance(end) < WOBBLE
            ):
                links = [shapely.shortest_line(end, o) for o in near if o.distance(wall) > 0.001]
                joints += sorted(links, key=lambda link: (link.length, link.wkb))[:1]
    return joints


def _room(traced: dict, number: int) -> Room:
    use = _USES.get(traced["use"], traced["use"].lower())
    label = _LABELS.get(use, use)
    for size in _SIZES:
        label = label.removeprefix(size)
    polygon, circulation = Polygon(traced["polygon"]), traced["circulation"] and use != "toilet"
    return Room(f"{label.capitalize()} {number}", use, polygon, circulation, traced["enclosed"])


def _doors(
    points: list[XY], walls: list[LineString], outline: Polygon, chance: random.Random
) -> tuple[Door, ...]:
    tree, doors = shapely.STRtree(walls), []
    for point in map(Point, points):
        on = tree.geometries[tree.query(point, "dwithin", 0.02)]
        if not len(on):
            continue  # It was traced on the open side of a room.
        wall = max(on, key=lambda wall: (wall.length, wall.wkb))
        widths = WIDTHS
        for other in [p for p in map(Point, points) if 0 < p.distance(point) < PAIR]:
            if wall.distance(other) < WOBBLE:
                point, widths = LineString([point, other]).centroid, PAIR_WIDTHS
                break
        place, tries = (
            (xy(point), bearing(*wall.coords[:2])),
            (chance.choice(widths), min(WIDTHS) + 0.1),
        )
        fitted = (_fitted(*place, width, tree, doors) for width in tries)
        if jambs := next((j for j in fitted if j and _is_clear(j, tree)), None):
            outer = outline.exterior.distance(LineString(jambs).centroid) < 2 * WOBBLE
            doors.append(Door(jambs[:: chance.choice((1, -1))], outer))
    return tuple(doors)


def _is_clear(jambs: tuple[XY, XY], walls: shapely.STRtree) -> bool:
    """Some walls were traced twice, and the second would stand in the doorway."""
    line = LineString(jambs)
    middle = substring(line, 0.1, -0.1)
    beside = middle.buffer(2 * JAMB, cap_style="flat") - line.buffer(CUT)
    return not len(walls.query(beside, "intersects"))


def _fitted(
    middle: XY, angle: float, width: float, walls: shapely.STRtree, doors: list[Door]
) -> tuple[XY, XY] | None:
    """Slide and narrow a door until it is clear of corners and of the other doors."""
    if any(door.line.distance(Point(middle)) < WOBBLE for door in doors):
        return None
    axis = LineString([step(middle, angle, -3), step(middle, angle, 3)])
    near = walls.geometries[walls.query(axis, "dwithin", JAMB)]
    along = [w for w in near if abs((bearing(*w.coords[:2]) - angle + 90) % 180 - 90) < 20]
    across = [w for w in near if w not in along] + [door.line for door in doors]
    run = shapely.union_all(along)
    clear = (axis & run.buffer(WOBBLE)) - shapely.union_all(across).buffer(JAMB)
    stretches = [
        stretch
        for stretch in shapely.get_parts(shapely.line_merge(clear))
        if stretch.length >= NARROWEST_DOOR + 0.02 and stretch.distance(Point(middle)) < 2 * JAMB
    ]
    if not stretches:
        return None
    stretch = min(stretches, key=Point(middle).distance)
    width = min(width, int(stretch.length * 10) / 10)
    start = min(max(stretch.project(Point(middle)) - width / 2, 0), stretch.length - width)
    ends = [shapely.shortest_line(stretch.interpolate(at), run) for at in (start, start + width)]
    first, second = (end.coords[1] for end in ends)
    return first, step(first, bearing(first, second), width)
