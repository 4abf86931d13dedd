import csv
import io
import itertools
import math

import pytest

from spdp_cad.export.waypoints import WaypointWriter
from tests.export.plans import WITH_PATH, plan_along, result


def rows_of(plan):
    return list(csv.DictReader(io.StringIO(WaypointWriter().write(plan).decode("utf-8-sig"))))


def test_points_come_in_driving_order_from_the_origin():
    stations = [("A", (12, 0)), ("B", (12, 0))]
    plan = plan_along([[(10, 0), (14, 0), (14, -3.5)]], stations, units=None, origin="10,0")
    assert WaypointWriter().write(plan).decode().splitlines() == [
        "\ufeffline,point,x,y,distance,station,zone,units",
        "1,1,0,0,0,,1,",
        "1,2,2,0,2,A; B,1,",
        "1,3,4,0,4,,1,",
        "1,4,4,-3.5,7.5,,1,",
    ]


@pytest.mark.parametrize("kind", WITH_PATH)
def test_the_length_reads_back_and_each_station_is_listed_once(kind):
    rows = rows_of(result(kind))
    length = sum(
        math.dist(*[(float(row["x"]), float(row["y"])) for row in pair])
        for pair in itertools.pairwise(rows)
        if pair[0]["line"] == pair[1]["line"]
    )
    assert length == pytest.approx(result(kind).length)
    listed = [name for row in rows if row["station"] for name in row["station"].split("; ")]
    assert len(listed) == len(result(kind).stations)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1+1", "\r=1+1"])
def test_no_name_becomes_a_formula(name):
    cell = rows_of(plan_along([[(0, 0), (1, 0)]], [(name, (0, 0))]))[0]["station"]
    assert cell.startswith("'") and cell.endswith(name.strip())
