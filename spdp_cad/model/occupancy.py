"""How a drawing holds an occupancy map: as closed outlines on two layers.

A place is inside if an odd number of a layer's outlines lie round it. The DXF that is written for
a map keeps both layers, and so is read as the same floor.
"""

from __future__ import annotations

from spdp_cad.model.drawing import Drawing

FLOOR_LAYER = "MAP-FREE-FLOOR"
MASK_LAYER = "MAP-KEEP-OUT"
MAP_LAYERS = (FLOOR_LAYER, MASK_LAYER)
SPECK = 0.16
"""The side, in metres, of a spot so small that it may be noise as well as a leg."""


def is_map(drawing: Drawing | None) -> bool:
    return drawing is not None and any(layer.name == FLOOR_LAYER for layer in drawing.layers)
