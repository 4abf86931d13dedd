"""What a drawing may ask of the machine. Each limit is far above what real plants need."""

FILE_BYTES = 10**9
NESTING = 64
"""Blocks and external references within each other."""
ENTITIES, VERTICES = 1_000_000, 10_000_000
"""What blocks and arrays may add, expanded, to the entities and vertices that a file spells out."""
CROSSINGS, CROSSINGS_PER_SEGMENT = 200_000, 10
"""How often lines may cross: so many times, and so many more for each straight piece."""
MAGNITUDE = 1e15
"""A larger coordinate has no digits left for a plant's dimensions."""
