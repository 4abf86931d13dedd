"""Each of these libraries would add a tenth or more to a small run, and numba a compilation."""

import subprocess
import sys

import pytest

from tests.support import SAMPLES

SCRIPT = """
import sys
from spdp_cad.cli import main
sys.exit(main() or " ".join(sorted({unwanted} & set(sys.modules))) or 0)
"""


@pytest.mark.parametrize(
    ("command", "drawing", "unwanted"),
    [
        ("solve", "layout_45.dxf", {"numba", "scipy", "networkx", "pydantic", "matplotlib"}),
        ("route", "warehouse.dxf", {"numba", "pydantic", "matplotlib"}),
    ],
)
def test_a_small_plant_loads_no_library_that_it_does_not_use(command, drawing, unwanted, tmp_path):
    words = [command, SAMPLES / drawing, "-o", tmp_path / "out.dxf"]
    script = SCRIPT.format(unwanted=unwanted)
    done = subprocess.run(
        [sys.executable, "-c", script, *words], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
