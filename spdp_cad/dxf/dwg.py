"""The reader of DWG, through the optional ezdwg."""

from __future__ import annotations

from pathlib import Path

from spdp_cad.dxf.dwg_document import load_dwg
from spdp_cad.dxf.reader import drawing_of
from spdp_cad.model import Drawing
from spdp_cad.stages import Context


class DwgReader:
    """DWG, with the dwg extra. The result is a DXF that holds the path alone."""

    def read(self, source: Path, context: Context, /) -> Drawing:
        return drawing_of(load_dwg(source), context)
