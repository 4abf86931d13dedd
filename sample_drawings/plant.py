"""The made-up metalworking plant that the three factory samples show, in metres."""

from shapely import LineString, Polygon, box

DEPARTMENTS = {
    "Receiving": box(0, 0, 14, 18),
    "Goods-in inspection": box(0, 18, 14, 26),
    "Raw material store": Polygon([(14, 0), (40, 0), (40, 18), (26, 18), (26, 26), (14, 26)]),
    "Laser cutting": box(40, 0, 58, 18),
    "Press shop": box(58, 0, 82, 18),
    "Tool room": box(82, 0, 96, 10),
    "Maintenance": box(82, 10, 96, 24),
    "Turning": box(26, 18, 44, 34),
    "Milling": box(44, 18, 64, 34),
    "Welding": Polygon([(64, 18), (82, 18), (82, 24), (96, 24), (96, 34), (64, 34)]),
    "Heat treatment": box(80, 34, 96, 46),
    "Paint shop": Polygon([(66, 34), (80, 34), (80, 46), (96, 46), (96, 60), (66, 60)]),
    "Quality lab": box(14, 26, 26, 34),
    "Offices": box(0, 26, 14, 42),
    "Parts store": box(14, 34, 36, 46),
    "Sub-assembly": box(36, 34, 66, 44),
    "Final assembly": box(46, 44, 66, 60),
    "Testing": box(36, 44, 46, 60),
    "Packing": box(24, 46, 36, 60),
    "Shipping": Polygon([(0, 42), (14, 42), (14, 46), (24, 46), (24, 60), (0, 60)]),
}

# A block's name, its width and depth, and the centres of its copies.
MACHINES = {
    "RACK": (
        8,
        1.1,
        [(x, y) for x in (21.5, 32.5) for y in (3, 5.5, 13, 15)] + [(25, 43), (25, 37)],
    ),
    "LASER": (8, 3, [(49, 4.5), (49, 13.5)]),
    "PRESS": (3, 3.6, [(x, y) for x in (63, 70, 77) for y in (4.5, 13.5)]),
    "LATHE": (3.4, 1.5, [(x, y) for x in (30.5, 35, 39.5) for y in (21.5, 30.5)] + [(89, 2.8)]),
    "MILL": (3, 2.6, [(x, y) for x in (48.5, 54, 59.5) for y in (22, 30)]),
    "WELDING-CELL": (3.6, 3, [(69, 22), (76, 22), (69, 30.3), (91, 29)]),
    "FURNACE": (4, 2.2, [(85, 37.2), (91, 37.2)]),
    "SPRAY-BOOTH": (6, 3.6, [(73, 39), (73, 55.5), (82, 55.5), (90.5, 55.5)]),
    "BENCH": (
        2.4,
        1,
        [(x, 36.7) for x in (41, 46, 51, 56, 61)]
        + [(x, y) for x in (51, 56, 61) for y in (47.5, 56.5)]
        + [(41, 56.5), (30, 56.5), (89, 13), (89, 21)],
    ),
}

# Openings in the outer wall: a point near the middle of each, and its width.
GATES = [((0, 5), 3), ((0, 12), 3), ((0, 34), 1.2), ((0, 48), 3), ((0, 55), 3), ((96, 17), 3)]

# What the drawing with aisles adds.
AISLE_WIDTH = 3.0
FOOTPATH_WIDTH = 1.2
FOOTPATHS = [
    LineString([(82, 10), (96, 10)]),
    LineString([(0, 26), (14, 26)]),
    LineString([(44, 18), (44, 34)]),
    LineString([(46, 44), (46, 60)]),
]
WALLED_OFF = {"Offices": ((12.5, 38), 1.2), "Paint shop": ((67.5, 52), 3)}
KEEP_OUTS = [box(57, 7, 59, 11), box(70, 17, 74, 19)]
DOCKS = [(12.5, 9), (22.5, 53), (67.5, 52)]
EXISTING_LANES = [LineString([(14, 0), (14, 34), (64, 34)])]

# From, to, and trips an hour.
FLOWS = [
    ("Receiving", "Goods-in inspection", 4),
    ("Receiving", "Raw material store", 8),
    ("Receiving", "Parts store", 3),
    ("Goods-in inspection", "Raw material store", 4),
    ("Raw material store", "Laser cutting", 7),
    ("Raw material store", "Turning", 3),
    ("Raw material store", "Milling", 2),
    ("Laser cutting", "Press shop", 7),
    ("Tool room", "Press shop", 0.5),
    ("Press shop", "Welding", 6),
    ("Press shop", "Paint shop", 1),
    ("Turning", "Milling", 1),
    ("Turning", "Heat treatment", 2),
    ("Milling", "Quality lab", 1),
    ("Milling", "Parts store", 2),
    ("Quality lab", "Parts store", 1),
    ("Heat treatment", "Parts store", 2),
    ("Welding", "Paint shop", 6),
    ("Paint shop", "Final assembly", 7),
    ("Parts store", "Sub-assembly", 8),
    ("Sub-assembly", "Final assembly", 5),
    ("Final assembly", "Testing", 9),
    ("Testing", "Packing", 9),
    ("Packing", "Shipping", 9),
]
