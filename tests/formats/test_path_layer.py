"""A path layer of format version 1 opens whole. The stored file is never made anew."""

import shutil
from pathlib import Path

import ezdxf
from pytest import approx

import spdp_cad
from tests.dxf.drawings import read, with_path

STORED = Path(__file__).with_name("path-layer-1.dxf")


def test_its_path_and_options_are_read():
    findings = []
    drawing = read(STORED, findings)
    (line,) = drawing.drawn_path.polylines
    assert list(line) == [approx(point) for point in [(0, 5), (10, 5), (10, 0)]]
    assert drawing.drawn_path.options == {
        "layer": ["DEPT"],
        "units": "m",
        "start": "0,5",
        "end": "10,0",
        "skip": ["Office"],
        "turn-radius": "1500mm",
        "aisle-width": "1m",
    }
    assert ({curve.layer for curve in drawing.curves}, findings) == ({"DEPT"}, [])


def test_it_verifies_with_no_options():
    result = spdp_cad.verify(STORED)
    assert (result.status, result.length) == ("feasible", approx(15))


def test_all_that_it_drew_is_replaced(tmp_path):
    output = with_path(Path(shutil.copy(STORED, tmp_path)), path_layer="NEW")
    layers = {entity.dxf.layer for entity in ezdxf.readfile(output).modelspace()}
    assert layers == {"DEPT", "NAMES", "NEW"}
