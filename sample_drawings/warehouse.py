"""A made-up warehouse of 60 by 36 m, in metres."""

from shapely import box

from benchmarks.drawn import Fixture, Style
from benchmarks.drawn.builder import Builder

STYLE = Style(layers="aia", grid=True, dimensions=True, frame=True)

ROOMS = {  # Each with the place and width of its door.
    "Office": (box(0, 0, 9, 7), (9, 3.5), 1.2),
    "Toilets": (box(0, 7, 9, 12), (9, 9.5), 0.9),
    "Charging": (box(0, 12, 9, 20), (9, 15), 3.0),
    "Workshop": (box(0, 20, 9, 30), (9, 26.5), 2.4),
    "Spares": (box(0, 30, 9, 36), (9, 33), 0.7),  # Too narrow for a vehicle.
}
ZONES = {
    "Receiving": box(13.5, 3.5, 25.5, 11),
    "Inspection": box(27, 3.5, 34.5, 11),
    "Packing": box(37.5, 3.5, 45, 11),
    "Shipping": box(46.5, 3.5, 58.5, 11),
    "Storage": box(16, 18, 38, 32.6),
    "Picking": box(40, 18, 50, 32.6),
    "Returns": box(53, 18, 58.5, 32.6),
}
DOCKS = (15.5, 20.5, 51.5, 56.5)
RACK_ROWS = (18, 24, 30, 36, 42, 48)
EQUIPMENT = [
    Fixture("machine", (2.6, 28.5), 3.6, 1.6),
    Fixture("machine", (2.6, 21.5), 3.6, 1.6),
    Fixture("machine", (30.75, 4.8), 3.6, 1.6),
    *(Fixture("furniture", (x, 4.6), 2.4, 1.0) for x in (39.6, 42.9)),
    *(Fixture("furniture", (x, 1.2), 1.6, 0.8) for x in (2, 4.5, 7)),
    *(Fixture("furniture", (0.6, y), 0.6, 1.0) for y in (14, 16, 18)),
]

STOPS = [  # The heading is in degrees, anticlockwise from east.
    ("Receiving", 19.5, 9, 270),
    ("Shipping", 52.5, 9, 270),
    ("Storage", 27, 22, 90),
    ("Picking", 45, 22, 90),
]
FLOWS = [
    ("Receiving", "Inspection", 4),
    ("Receiving", "Storage", 14),
    ("Inspection", "Storage", 3),
    ("Inspection", "Returns", 1),
    ("Storage", "Picking", 9),
    ("Storage", "Shipping", 8),
    ("Picking", "Packing", 12),
    ("Packing", "Shipping", 10),
    ("Returns", "Workshop", 1),
    ("Workshop", "Storage", 1),
]


def site():
    plant = Builder("Warehouse: ground floor", box(0, 0, 60, 36))
    for name, (polygon, door, width) in ROOMS.items():
        plant.room(name, polygon)
        plant.door(door, width)
    for name, polygon in ZONES.items():
        plant.zone(name, polygon)
    for x in DOCKS:
        plant.dock((x, 0))
    for x in RACK_ROWS:
        plant.racks((x, 18.3), 90, 5)
    plant.gate((10.6, 0), 1.0)
    plant.gate((60, 15), 1.0)
    plant.fixtures += EQUIPMENT
    plant.columns(12, 12)
    return plant.site(name_height=0.6)
