"""Departments drawn as closed shapes."""

from __future__ import annotations

from spdp_cad.layout.extract.assembly import extract
from spdp_cad.model import Drawing, Layout
from spdp_cad.stages import Context


class OutlineExtractor:
    """Closed and nearly closed polylines, circles, ellipses and splines, also in blocks."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        return extract(drawing, context, ["outlines"])
