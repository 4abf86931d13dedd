"""What a drawing may ask of the machine. Each limit is far above what real plants need."""

FILE_BYTES = 10**9
NESTING = 64
"""Blocks and external references within each other."""
ENTITIES = 3_000_000
"""With every block and array expanded."""
VERTICES = 30_000_000
MAGNITUDE = 1e15
"""A larger coordinate has no digits left for a plant's dimensions."""
