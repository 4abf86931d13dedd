import dataclasses

import ezdxf
import pytest
from shapely import LineString, Point, box

from spdp_cad.lanes.boundaries.pose import pose_problem
from spdp_cad.model import Stop
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.support import draw

ROOMS = {"West": box(0, 0, 10, 6), "East": box(10, 0, 30, 6)}


def solved(stops, source=ROOMS, **options):
    settings, findings = Settings(**options), []
    plan = Run(settings).inspect(source)
    problem = pose_problem(plan.layout, plan.drawing, Context(settings, findings.append), stops)
    plan = dataclasses.replace(plan, problem=problem, stops=stops, findings=tuple(findings))
    return Run(settings).take_over(plan).solve()


def stations(plan):
    return {each.name: pytest.approx(each.position) for each in plan.stations}


def codes(plan):
    return [finding.code for finding in plan.findings]


@pytest.mark.parametrize("serve", ["edge", "node"])
def test_a_stop_is_a_station_of_its_own_that_the_path_passes(serve):
    plan = solved((Stop("Charger", (4, 0), 90.0),), serve=serve)
    assert stations(plan)["Charger"] == (4, 0)
    assert [each.heading for each in plan.stations if each.name == "Charger"] == [90]
    assert LineString(plan.path[0]).intersects(Point(4, 0))
    assert plan.length == {"edge": 16, "node": 10}[serve]
    assert "stops-moved" not in codes(plan)


def test_a_stop_at_a_corner_needs_no_edge_of_its_own():
    plan = solved((Stop("Corner", (10, 6)),))
    assert plan.length == 6
    assert stations(plan)["Corner"] == (10, 6)


def test_a_departments_stop_goes_to_its_own_boundary_and_says_so():
    plan = solved((Stop("West", (14, 1)),))
    assert stations(plan)["West"] == (10, 1)
    assert len(plan.stations) == 2
    [moved] = [each for each in plan.findings if each.code == "stops-moved"]
    assert "(10, 1), 4 away" in moved.message


def test_a_stop_keeps_off_a_barred_edge():
    plan = solved((Stop("Gate", (7, 0.5)),), no_perimeter=True)
    assert stations(plan)["Gate"] == (10, 0.5)


def test_a_department_inside_another_gets_its_own_station():
    plan = solved((Stop("Cage", (25, 1)),), ROOMS | {"Cage": box(24, 1, 26, 3)})
    assert stations(plan)["Cage"] == (25, 0)


def test_skipping_a_department_skips_its_stop():
    plan = solved((Stop("East", (30, 3)),), skip="East")
    assert list(stations(plan)) == ["West"]
    assert "option-unused" in codes(plan)


def test_a_stop_replaces_its_departments_docks(tmp_path):
    document = ezdxf.readfile(draw(ROOMS, tmp_path / "plant.dxf"))
    document.modelspace().add_point((30, 3), {"layer": "DOCKS"})
    document.save()
    plan = solved((Stop("East", (10, 2)),), tmp_path / "plant.dxf", dock_layer="DOCKS")
    assert (plan.length, stations(plan)["East"]) == (6, (10, 2))
