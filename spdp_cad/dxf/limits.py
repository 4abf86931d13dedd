"""What a drawing may ask of the machine. Each limit is far above what real plants need."""

FILE_BYTES = 10**9
NESTING = 64
"""Blocks and external references within each other."""
ENTITIES, FEW_ENTITIES, COPIES = 1_000_000, 100_000, 1000
"""What blocks and arrays may add when expanded: the few, and so many more for each entity that the
file spells out, up to the first number."""
VERTICES_PER_ENTITY = 10
CROSSINGS, CROSSINGS_PER_SEGMENT = 200_000, 10
"""How often lines may cross: so many times, and so many more for each straight piece."""
MAGNITUDE = 1e15
"""A larger coordinate has no digits left for a plant's dimensions."""
