"""Open halls with a few walled rooms. `scale` multiplies the area."""

import itertools
import math
import random

from shapely import LineString, Polygon, box

from benchmarks.drawn.builder import BAY, Builder
from benchmarks.drawn.site import Fixture, Site, grown

ANNEX = 9.0
"""The depth of the strip of rooms along the west wall."""
_ANNEX_ROOMS = ("Office", "Toilets", "Workshop", "Charging", "Store", "Lab")
_DOCK_ZONES = ("Receiving", "Inspection", "Packing", "Shipping", "Returns")
_TRADES = ("Sawing", "Turning", "Milling", "Grinding", "Welding", "Pressing", "Assembly", "Testing")
_MACHINES = ((3.0, 2.0), (4.2, 2.2), (2.0, 1.4), (2.4, 2.4), (4.6, 1.2))


def warehouse(seed: int = 0, scale: float = 1) -> Site:
    """Docks and painted zones to the south, and blocks of pallet racks behind them."""
    chance = random.Random(f"warehouse {seed}")
    pitch = chance.choice((5.5, 6.0, 6.5))  # Two racks and an aisle.
    width = 2 * pitch * round(6 * math.sqrt(scale))
    depth = 12 * max(3, round(4 * math.sqrt(scale)))
    plant = Builder(f"Warehouse {seed}", box(0, 0, width, depth))
    _annex(plant, depth, chance)
    for number, left in enumerate(range(13, int(width) - 11, 12)):
        name = _numbered(_DOCK_ZONES, number)
        plant.zone(name, box(left, 3.5, left + 10, chance.choice((9, 10, 11))))
        if name.startswith(("Receiving", "Shipping", "Returns")):
            plant.dock((left + 2.5, 0))
            plant.dock((left + 7.5, 0))
    rows = [pitch * row for row in range(3, round(width / pitch))]
    bottom, letters = 16.0, itertools.count()
    while (bays := min(chance.randint(4, 5), int((depth - 3.5 - bottom) / BAY))) >= 2:
        top = bottom + bays * BAY
        for first in range(0, len(rows), 5):
            block = rows[first : first + 5]
            for x in block:
                plant.racks((x, bottom), 90, bays)
            area = box(block[0] - 1.6, bottom - 0.3, block[-1] + 1.6, top + 0.3)
            plant.zone(f"Racks {next(letters) + 1}", area)
        bottom = top + chance.choice((3.5, 4.0, 4.5))
    plant.gate((width, 13.8), 1.0)
    plant.columns(2 * pitch, 12)
    return plant.site()


def machine_hall(seed: int = 0, scale: float = 1) -> Site:
    """Painted or fenced cells of machines between aisles, under a crane."""
    chance = random.Random(f"machine hall {seed}")
    across, up = round(3 * math.sqrt(scale)), max(1, round(3 * math.sqrt(scale)))
    width, depth = 18 * (across + 1), 12 * up + 6
    plant = Builder(f"Machine hall {seed}", box(0, 0, width, depth))
    _annex(plant, depth, chance)
    aisle = chance.choice((2.5, 3.0, 3.5))
    for number, (row, place) in enumerate(itertools.product(range(up), range(across))):
        left, bottom = 14 + 18 * place, 4.5 + 12 * row
        cell = box(left, bottom, left + 18 - aisle, bottom + 12 - aisle)
        plant.zone(_numbered(_TRADES, number), cell)
        _machines(plant, grown(cell, -0.8), chance)
        if chance.random() < 0.25:
            _fence(plant, grown(cell, -0.2), chance)
    for row in range(0, up, 3):
        plant.cranes.append(box(ANNEX + 2, 5 + 12 * row, width - 1, min(depth - 1, 24 + 12 * row)))
    plant.gate((width, 3), 4.0, "roller")
    plant.gate((width / 2 + 4, depth), 4.0, "sliding")
    plant.columns(9, 12)
    return plant.site()


def _numbered(names: tuple[str, ...], number: int) -> str:
    again, which = divmod(number, len(names))
    return names[which] + (f" {again + 1}" if again else "")


def _annex(plant: Builder, depth: float, chance: random.Random) -> None:
    for number, bottom in enumerate(range(0, int(depth), 6)):
        name = _numbered(_ANNEX_ROOMS, number)
        toilet = name.startswith("Toilets")
        plant.room(name, box(0, bottom, ANNEX, bottom + 6), "toilet" if toilet else "work")
        width = 0.9 if toilet else chance.choice((0.9, 1.0, 1.2, 1.8, 2.4))
        plant.door((ANNEX, bottom + chance.uniform(1.8, 4.2)), width)


def _machines(plant: Builder, area: Polygon, chance: random.Random) -> None:
    left, bottom, right, top = area.bounds
    taken = [area.centroid.buffer(0.6)]  # For the name.
    for _ in range(14):
        centre = round(chance.uniform(left, right), 1), round(chance.uniform(bottom, top), 1)
        angle = chance.choice((0, 0, 0, 90, 180, 270, 30))
        machine = Fixture("machine", centre, *chance.choice(_MACHINES), angle)
        if area.contains(machine.polygon) and all(machine.polygon.distance(t) > 0.7 for t in taken):
            plant.fixtures.append(machine)
            taken.append(machine.polygon)


def _fence(plant: Builder, area: Polygon, chance: random.Random) -> None:
    left, bottom, right, top = area.bounds
    gate = chance.uniform(left + 1, right - 3.5)
    corners = [(left, bottom), (left, top), (right, top), (right, bottom)]
    plant.fences.append(LineString([(gate, bottom), *corners, (gate + 2.5, bottom)]))
