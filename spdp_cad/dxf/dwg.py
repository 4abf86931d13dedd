"""The reader of DWG."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from spdp_cad.dxf import _hush  # noqa: F401
from spdp_cad.dxf.dwg_document import load_dwg
from spdp_cad.dxf.reader import drawing_of
from spdp_cad.dxf.source import collector_paused
from spdp_cad.model import Drawing
from spdp_cad.stages import Context


class DwgReader:
    """DWG. The result is a DXF that holds the path alone."""

    def read(self, source: Path, context: Context, /) -> Drawing:
        with collector_paused():
            drawing = drawing_of(load_dwg(source), context)
        # An overlay shows only its model space.
        return dataclasses.replace(drawing, space=dataclasses.replace(drawing.space, layout=None))
