"""Plants of walled departments along corridors."""

import itertools
import math
import random

import numpy as np
import shapely
from shapely import Polygon, box

from benchmarks.drawn.builder import Builder
from benchmarks.drawn.site import XY, Fixture, Site, grown, placed, step, xy

CORRIDOR = 4.0
DEPTH = 10.0
"""Of a department, from its corridor."""
FRONT = 10.0
"""The mean width of a department."""
BLOCK = 10
"""Departments between two cross corridors."""
DOOR_WIDTHS = (1.0, 1.2, 1.5, 1.8, 2.4, 3.0)
_TRADES = ("Assembly", "Store", "Workshop", "Packing", "Lab", "Welding", "Painting", "Testing")


def departments(count: int = 100, seed: int = 0) -> Site:
    """Rows of departments on both sides of parallel corridors, which cross corridors join."""
    chance = random.Random(f"departments {count} {seed}")
    corridors = max(1, round(math.sqrt(count / 6)))
    fewest, more = divmod(count, 2 * corridors)
    blocks = math.ceil((fewest + bool(more)) / BLOCK)
    length = FRONT * math.ceil((fewest + bool(more)) / blocks)
    pitch = 2 * DEPTH + CORRIDOR
    width = blocks * (length + CORRIDOR) + CORRIDOR
    plant = Builder(f"Plant of {count}", box(0, 0, width, corridors * pitch))
    for row in range(2 * corridors):
        middle = pitch * (row // 2 + 0.5)
        for block, share in enumerate(np.array_split(range(fewest + (row < more)), blocks)):
            start = CORRIDOR + block * (length + CORRIDOR), middle
            _row(plant, start, 0, length, len(share), 1 if row % 2 else -1, chance)
    plant.gate((0, pitch / 2), 3.0, "roller")
    return plant.site()


def winged(seed: int = 0) -> Site:
    """A corridor that goes on into a wing at an odd angle."""
    chance = random.Random(f"winged {seed}")
    angle, half = chance.choice((20, 30, 37, 45, 55)), DEPTH + CORRIDOR / 2
    knee = round(half * math.tan(math.radians(angle / 2)) + 1)  # The hall where they meet.
    spine = shapely.LineString([(-60 - knee, 0), (0, 0), step((0, 0), angle, 50 + knee)])
    outline = spine.buffer(half, cap_style="flat", join_style="mitre")
    plant = Builder(f"Winged plant {seed}", outline)
    for side in (1, -1):
        _row(plant, (-60 - knee, 0), 0, 60, 6, side, chance)
        _row(plant, step((0, 0), angle, knee), angle, 50, 5, side, chance)
    plant.gate(spine.coords[0], 3.0, "roller")
    return plant.site()


def curved(seed: int = 0) -> Site:
    """Departments on both sides of a corridor that is an arc."""
    chance = random.Random(f"curved {seed}")
    radius, count = chance.choice((30, 40, 55)), chance.randint(7, 9)
    facet = math.degrees(FRONT / radius) / 3  # Curved walls are built, and drawn, in facets.

    def sector(inner: float, outer: float, first: int, last: int) -> Polygon:
        angles = [facet * number for number in range(first, last + 1)]
        arcs = [[step((0, 0), angle, r) for angle in angles] for r in (outer, inner)]
        return Polygon(arcs[0] + arcs[1][::-1])

    half = DEPTH + CORRIDOR / 2
    plant = Builder(f"Curved plant {seed}", sector(radius - half, radius + half, 0, 3 * count))
    for side, place in itertools.product((1, -1), range(count)):
        front, back = radius + side * CORRIDOR / 2, radius + side * half
        plant.room(_name(plant, chance), sector(front, back, 3 * place, 3 * place + 3))
        angle = facet * (3 * place + 1.5)
        middle = step((0, 0), angle, front * math.cos(math.radians(facet / 2)))
        plant.door(middle, chance.choice(DOOR_WIDTHS[:-1]))
    plant.gate((radius, 0), 3.0, "roller")
    return plant.site()


def _name(plant: Builder, chance: random.Random) -> str:
    return f"{chance.choice(_TRADES)} {len(plant.rooms) + 1}"


def _row(
    plant: Builder,
    start: XY,
    angle: float,
    length: float,
    count: int,
    side: int,
    chance: random.Random,
) -> None:
    """Departments to the left (1) or right (-1) of the corridor that runs from the start."""
    cuts = [round(length * cut / count + chance.uniform(-2, 2), 1) for cut in range(1, count)]
    front, back = side * CORRIDOR / 2, side * (CORRIDOR / 2 + DEPTH)
    for left, right in itertools.pairwise([0, *cuts, length]):
        polygon = placed(box(left, front, right, back), start, angle)
        plant.room(_name(plant, chance), polygon)
        door = round(chance.uniform(left + 2, right - 2), 1)
        plant.door(step(start, angle, door, front), chance.choice(DOOR_WIDTHS))
        centre = step(xy(polygon.centroid), angle, chance.uniform(-1, 1), side * 2.8)
        machine = Fixture("machine", centre, 3.0, 2.0, angle)
        if chance.random() < 0.5 and grown(polygon, -0.3).contains(machine.polygon):
            plant.fixtures.append(machine)
