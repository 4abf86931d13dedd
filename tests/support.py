"""Small layouts and drawings that many tests share."""

import json
from pathlib import Path

import ezdxf
import pytest
from shapely import Polygon, box

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "sample_drawings"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is absent")

PAPER_EXAMPLE = {
    "1": box(0, 10, 5, 15),
    "2": Polygon([(5, 15), (15, 15), (15, 0), (0, 0), (0, 10), (5, 10)]),
    "3": box(15, 10, 20, 15),
    "4": box(15, 0, 20, 10),
}


def reference_layout(path):
    """A reference file's polygons by name, and the whole file."""
    document = json.loads(Path(path).read_text(encoding="utf-8"))
    return {cell["name"]: Polygon(cell["polygon"]) for cell in document["cells"]}, document


def draw(polygons, target, layer="DEPT", units=6):
    """Save named polygons as closed polylines with a label each."""
    document = ezdxf.new("R2010", units=units)
    space = document.modelspace()
    for name, polygon in polygons.items():
        space.add_lwpolyline(polygon.exterior.coords[:-1], close=True, dxfattribs={"layer": layer})
        inside = polygon.representative_point()
        label = space.add_text(name, height=polygon.area**0.5 / 50, dxfattribs={"layer": "NAMES"})
        label.set_placement((inside.x, inside.y), align=ezdxf.enums.TextEntityAlignment.MIDDLE)
    document.saveas(target)
    return target
