"""Departments drawn as filled areas."""

from __future__ import annotations

from spdp_cad.layout.extract.assembly import extract
from spdp_cad.model import Drawing, Layout
from spdp_cad.stages import Context


class HatchExtractor:
    """Hatches and MPOLYGONs, with the cut-outs for furniture ignored."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        return extract(drawing, context, ["hatches"])
