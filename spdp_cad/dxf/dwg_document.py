from pathlib import Path

from spdp_cad.dxf.document import Document


def load_dwg(source: Path) -> Document:
    raise NotImplementedError
