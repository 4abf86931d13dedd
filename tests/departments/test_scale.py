import pytest
from shapely import box

from spdp_cad.departments.scale import doubt_units
from spdp_cad.stages import Context


@pytest.mark.parametrize(("side", "doubted"), [(12_000, True), (4000, True), (900, False)])
def test_millimetres_drawn_in_an_inch_template_are_doubted(side, doubted):
    findings = []
    rooms = [box(side * k, 0, side * (k + 1), side) for k in range(4)]
    doubt_units("in", rooms, Context(report=findings.append))
    assert ["--units mm" in each.message for each in findings] == [True] * doubted
