"""The free floor as the roadmap sees it."""

import shapely

from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.vehicles import PRESETS


def test_a_side_that_rounding_left_over_is_no_side():
    floor = shapely.Polygon([(0, 0), (9, 0), (9 + 1e-14, 1e-14), (9, 5), (0, 5)])
    assert len(FreeFloor(floor, PRESETS["amr"]).starts) == 4
