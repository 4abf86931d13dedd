"""Holding the departments that were found against the rooms that are there."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

LABELS = Path(__file__).parent / "departments_labels"
"""For each public drawing, lines of x, y and name. They are model-labelled, from pictures."""
NAMELESS, ANY_NAME = "(none)", "(any)"
EITHER = "(either)"
"""A corridor, a shaft or the like, which may be a department or not."""
OVERLAP = 0.7
"""Intersection over union, from which a room counts as found."""


@dataclass
class Score:
    rooms: int
    found: int = 0
    named: int = 0
    """How many of those found have their right name."""
    false: int = 0
    faults: list[tuple[str, str, shapely.Point]] = field(default_factory=list)

    @property
    def recall(self):
        return self.found / self.rooms

    @property
    def precision(self):
        return self.found / max(1, self.found + self.false)

    @property
    def worse(self):
        return min(self.recall, self.precision)

    def hit(self, department, name):
        self.found += 1
        if name in (ANY_NAME, " ".join(department.name.split()) or NAMELESS):
            self.named += 1
        else:
            self.note("misnamed", f"{department.name} for {name}", department.polygon)

    def stray(self, department):
        self.false += 1
        self.note("false", department.name, department.polygon)

    def note(self, fault, name, shape):
        self.faults.append((fault, name, shape.representative_point()))


def against_truth(departments, truth):
    """Only enclosed rooms are judged: no line says where a corridor or an open area ends."""
    judged = [r for r in truth.rooms if (r.enclosed or r.painted) and not r.circulation]
    score = Score(len(judged))
    polygons = np.array([truth.to_metres(each.polygon) for each in departments], dtype=object)
    polygons = shapely.make_valid(polygons)
    tree, matched = shapely.STRtree(polygons), set()
    for room in judged:
        # A department may end at the centre lines of its walls, or at their faces.
        shapes = room.polygon, room.polygon - truth.walls
        near = tree.query(room.polygon, "intersects").tolist()
        same = {i for i in near for shape in shapes if overlap(shape, polygons[i]) >= OVERLAP}
        if same - matched:
            matched.add(index := min(same - matched))
            score.hit(departments[index], room.name)
        else:
            score.note("missed", room.name, truth.to_drawing(room.polygon))
    unjudged = truth.outline - shapely.union_all([room.polygon for room in judged])
    for index in sorted(set(range(len(polygons))) - matched):
        if (polygons[index] & unjudged).area < OVERLAP * polygons[index].area:
            score.stray(departments[index])
    return score


def against_points(departments, drawing):
    """A room is found if a department holds its point, and that of no other room."""
    lines = (LABELS / f"{drawing}.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines]
    marks = [(shapely.Point(float(x), float(y)), name) for x, y, name in rows]
    score = Score(sum(name != EITHER for _, name in marks))
    tree = shapely.STRtree([each.polygon for each in departments])
    held = [[] for _ in departments]
    for point, name in marks:
        if around := tree.query(point, "within").tolist():
            home = min(around, key=lambda i: point.distance(departments[i].polygon.centroid))
            held[home].append(name)
        elif name != EITHER:
            score.note("missed", name, point)
    for department, names in zip(departments, held, strict=True):
        rooms = [name for name in names if name != EITHER]
        if len(rooms) == 1:
            score.hit(department, rooms[0])
        elif rooms or not names:
            score.stray(department)
    return score


def overlap(first, second):
    common = (first & second).area
    return common / (first.area + second.area - common)
