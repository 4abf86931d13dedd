import ezdxf

from spdp_cad.dxf.floor_record import FloorRecord, read_record
from spdp_cad.dxf.reader import DxfReader
from spdp_cad.dxf.writer import DxfWriter
from spdp_cad.model import DrawnPath, Stop
from spdp_cad.stages import Context
from tests.lanes.check.plans import AMR, plan_of


def test_a_long_record_is_dealt_over_marks_and_outlives_the_first(tmp_path):
    stops = tuple(Stop(f"Pick face ^{index} é", (2.0 * index, 0.0), 0.0) for index in range(200))
    places = {stop.name: stop.position for stop in stops}
    plan = plan_of([list(places.values())], stops=stops, stations=places)
    (tmp_path / "a.dxf").write_bytes(DxfWriter().write(plan))
    document = ezdxf.readfile(tmp_path / "a.dxf")
    for circle in list(document.modelspace().query("CIRCLE"))[:4]:
        document.modelspace().delete_entity(circle)
    document.save()
    record = read_record(DxfReader().read(tmp_path / "a.dxf", Context(plan.settings)).drawn_path)
    assert (record.vehicle, set(record.stops.values())) == (AMR, set(stops))
    assert record.served_at == places


def test_what_is_damaged_is_passed_over():
    rows = [
        3,
        ["stop", "A", "x", 0, None],
        ["served", "A", 0, float("nan"), 0],
        ["kept", "A", [], 0],
    ]
    marks = (
        {"vehicle": {"name": "a", "length": -1}, "rows": rows},
        {"vehicle": 3, "rows": 3},
        None,
    )
    assert read_record(DrawnPath("L", (), driven_data=marks)) == FloorRecord()
