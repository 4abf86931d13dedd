"""Departments drawn as double-line walls."""

from __future__ import annotations

from spdp_cad.layout.extract.assembly import extract
from spdp_cad.model import Drawing, Layout
from spdp_cad.stages import Context


class WallExtractor:
    """The rooms between double-line walls, with their doors and gates closed."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        return extract(drawing, context, ["walls"])
