"""Finding the departments unaided."""

from __future__ import annotations

from spdp_cad.layout.extract.assembly import extract
from spdp_cad.model import Drawing, Layout
from spdp_cad.stages import Context


class AutoExtractor:
    """Weighs every way of drawing on every likely set of layers, and takes the best."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        return extract(drawing, context, ("outlines", "hatches", "mixed", "faces", "walls"))
