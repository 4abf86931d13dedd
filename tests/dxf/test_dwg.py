"""DWG gives the same drawing as its DXF twin."""

import ezdwg
import pytest
from pytest import approx

from spdp_cad.dxf.dwg import DwgReader
from spdp_cad.errors import InputError
from spdp_cad.stages import Context
from tests.dxf.drawings import R, bounds, polygon, read, written
from tests.support import SHARED, needs_shared


def plant(target, x=100):
    drawing = ezdwg.new()
    drawing.blocks.new("Room", base_point=(10, 0, 0)).add_lwpolyline(R, closed=True)
    space = drawing.modelspace()
    space.add_blockref("Room", (x, 0, 0))
    space.add_polyline2d(R, closed=True)
    space.add_text("Hall", insert=(1, 1, 0))
    drawing.save(str(target))
    return target


def test_blocks_polylines_and_texts_are_read(tmp_path):
    drawing = DwgReader().read(plant(tmp_path / "plant.dwg"), Context())
    assert sorted(map(bounds, drawing.curves)) == [(0, 0, 10, 5), (90, 0, 100, 5)]
    assert [polygon(curve).area for curve in drawing.curves] == [50, 50]
    assert ([label.text for label in drawing.labels], drawing.content) == (["Hall"], None)


def test_a_changed_file_is_read_afresh(tmp_path):
    for x in (100, 200):
        drawing = DwgReader().read(plant(tmp_path / "plant.dwg", x), Context())
        assert max(bounds(curve)[2] for curve in drawing.curves) == x


@pytest.mark.parametrize("length", [3, 20, 700])
def test_a_damaged_file_is_refused(tmp_path, length):
    content = plant(tmp_path / "whole.dwg").read_bytes()[:length]
    with pytest.raises(InputError, match="cannot be read as DWG"):
        DwgReader().read(written(content, tmp_path, "plant.dwg"), Context())


@needs_shared
@pytest.mark.parametrize("version", ["AC1015", "AC1032"])
def test_a_public_drawing_matches_its_twin(version):
    dwg = DwgReader().read(SHARED / "dwg" / f"sample_{version}.dwg", Context())
    dxf = read(SHARED / "dwg" / "sample_AC1032_ascii.dxf")
    # ezdwg decodes neither multilines nor clipping, and a mesh comes as its single edges.
    ours, theirs = (
        sorted(
            (c.handle, c.entity, c.layer, c.closed, c.linetype, c.lineweight, c.filled, bounds(c))
            for c in each.curves
            if c.entity not in ("MLINE", "MESH") and c.handle != "D2F"
        )
        for each in (dwg, dxf)
    )
    assert [row[:-1] for row in ours] == [row[:-1] for row in theirs]
    assert [row[-1] for row in ours] == [approx(row[-1], abs=0.01) for row in theirs]
    assert (dwg.units, sum(layer.hidden for layer in dwg.layers)) == (dxf.units, 2)
    ours, theirs = (
        sorted((label.handle, label.text.split(), label.anchor) for label in each.labels)
        for each in (dwg, dxf)
    )
    assert [row[:2] for row in ours] == [row[:2] for row in theirs]
    # A multileader's picture gives its tip to within the size of the arrowhead.
    assert [row[2] for row in ours] == [approx(row[2], abs=4) for row in theirs]
    assert [each.text for each in dwg.dimensions] == [each.text for each in dxf.dimensions]
