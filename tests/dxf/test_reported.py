"""Small drawings with traits from public bug reports give their known answers."""

import json

import pytest

import spdp_cad
from tests.support import SHARED, needs_shared

FOLDER = SHARED / "reported"
CASES = json.loads((FOLDER / "cases.json").read_bytes()) if FOLDER.is_dir() else []


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_departments_and_the_length_are_right(case):
    result = spdp_cad.solve(FOLDER / case["file"])
    assert sorted(each.name for each in result.departments) == sorted(case["departments"])
    assert result.length == pytest.approx(case["length"], abs=0.02)
