"""Departments drawn as single-line walls."""

from __future__ import annotations

from spdp_cad.layout.extract.assembly import extract
from spdp_cad.model import Drawing, Layout
from spdp_cad.stages import Context


class FaceExtractor:
    """The areas that loose lines enclose, in spite of overshoots, gaps and doors."""

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        return extract(drawing, context, ["faces"])
