import ezdxf
import openpyxl
import pytest
import shapely

from spdp_cad.errors import InputError
from spdp_cad.flow.stops import read_stops
from spdp_cad.flow.table import read_flows
from spdp_cad.flow.template import CsvTemplateWriter
from spdp_cad.model import Department, Layout, Plan, Stop
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings
from spdp_cad.stages import Context

HALL = Layout((Department("Press shop", shapely.box(0, 0, 40, 20)),), "m")
TWO = (Stop("Dock 1", (1.5, 2.25), 90.0), Stop("Press shop", (30.0, 12.5)))


def listed(tmp_path, content, findings=None):
    table = tmp_path / "stops.csv"
    table.write_bytes(content if isinstance(content, bytes) else content.encode())
    settings = Settings(stops=table)
    report = (findings if findings is not None else []).append
    return read_stops(Plan(settings=settings, layout=HALL), Context(settings, report))


def drawn(tmp_path, draw, findings=None):
    """From a bare hall in millimetres, with no departments."""
    document = ezdxf.new(units=4)
    document.layers.add("STOPS")
    hall = [(0, 0), (40000, 0), (40000, 20000), (0, 20000)]
    document.modelspace().add_lwpolyline(hall, close=True)
    draw(document, document.modelspace(), {"layer": "STOPS"})
    document.saveas(tmp_path / "hall.dxf")
    settings = Settings(stop_layer="stops")
    drawing = Run(settings).read(tmp_path / "hall.dxf")
    plan = Plan(settings=settings, drawing=drawing, layout=Layout((), "mm"))
    stops = read_stops(plan, Context(settings, (findings if findings is not None else []).append))
    return {stop.name: pytest.approx(stop.position, abs=0.01) for stop in stops}


@pytest.mark.parametrize(
    "content",
    [
        "name,x,y,heading\nDock 1,1.5,2.25,90\npress  SHOP,30,12.5,\n",
        "Stops of hall 2\r\n\r\nName;X;Y;Angle\r\nDock 1;1,5;2,25;-270°\r\n\r\nPressShop;30;12,5;-",
        "Dock 1,1.5,2.25,90\nPress shop,30,12.5\nTotal,31.5,14.75",
        "Dock 1;1,5;2,25;90,0\nPress shop;30,0;12,5",
        "y\tx\tstop\theading\n2.250\t1.500\tDock 1\t90\n12.500\t30.000\tPress shop\n".encode(
            "utf-16"
        ),
        "id,name,x (mm),y (mm),z,yaw (rad)\n1,Dock 1,1500,2250,0,1.5707963267948966\n"
        "2,Press shop,30000,12500,0,",
        "Name,Position X,Position Y,Scale X,Rotation\nDock 1,1.5,2.25,1,90\nPress shop,30,12.5,1,",
        "name,x,y,heading\n# north\nDock 1,1.5,2.25,450\nPress shop,30,12.5\n\nSurveyed in May",
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, content):
    findings = []
    assert listed(tmp_path, content, findings) == TWO
    assert not findings


def test_a_workbook_is_searched_for_the_table(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("Stops")
    for row in (["Name", "X", "Y"], [101, 3, 4.5]):
        sheet.append(row)
    workbook.save(tmp_path / "book.xlsx")
    assert listed(tmp_path, (tmp_path / "book.xlsx").read_bytes()) == (Stop("101", (3, 4.5)),)


@pytest.mark.parametrize(
    ("content", "code", "said"),
    [
        ("", "stops-empty", "stops.csv"),
        ("name,x,y\n", "stops-empty", "stops.csv"),
        ("name,x\nA,1", "stops-bad-table", "name, x, y"),
        ("1,2,0\n5,6,0", "stops-bad-table", "name, x, y"),
        ("name,x,y,x\nA,1,2,3", "stops-bad-table", "D1"),
        ("name,x,y\n,1,2", "stops-bad-table", "A2"),
        ("name,x,y\nA,1,5,2,5", "stops-bad-table", "decimals with a point"),
        ("name,x,y\nA,1,2\nB,,", "stops-bad-number", "B3"),
        ("name,x,y\nA,1,nan", "stops-bad-number", "C2"),
        ("name,x,y\nA,1,1e999", "stops-bad-number", "C2"),
        ("name,x,y,heading\nA,1,2,north", "stops-bad-number", "D2"),
        ("name,x,y\nA,1,2\na,5,6", "stops-same-name", "(5, 6)"),
        ("name,x,y\nA,1,2\nB,1,2", "stops-same-place", "'A' and 'B'"),
        ("name,x,y\nA,1500,2250", "stops-wrong-units", "row 2"),
        ("name,x,y\nA,0.001,0.002\nB,0.03,0.012", "stops-wrong-units", "x (m)"),
        (b"\xd0\xcf\x11\xe0", "stops-unreadable", "table of stops"),
    ],
)
def test_a_bad_table_is_refused_with_the_place(tmp_path, content, code, said):
    with pytest.raises(InputError) as caught:
        listed(tmp_path, content)
    assert caught.value.finding.code == code
    assert said in str(caught.value)


def test_headings_that_look_like_radians_are_doubted(tmp_path):
    findings = []
    assert listed(tmp_path, "name,x,y,theta\nA,1,2,3.142", findings)[0].heading == 3.142
    assert [each.code for each in findings] == ["stops-assumed"]


def test_each_symbol_on_the_layer_is_a_stop_named_by_the_nearest_text(tmp_path):
    def draw(_, space, on):
        space.add_point((1000, 15000), on)
        space.add_text("Gate", height=200, dxfattribs=on | {"insert": (1300, 15000)})
        space.add_circle((10000, 15000), 400, on)
        space.add_point((10000, 15000), on)
        square = [(20000, 5000), (21000, 5000), (21000, 6000), (20000, 6000)]
        space.add_lwpolyline(square, close=True, dxfattribs=on)
        space.add_mtext("Stop\\P1", on | {"insert": (20000, 7000), "char_height": 200})
        space.add_line((29800, 5000), (30200, 5000), on)
        space.add_line((30000, 4800), (30000, 5200), on)
        space.add_text("Charger", height=200, dxfattribs=on | {"insert": (35000, 18000)})
        space.add_line((0, 100), (30000, 100), on)

    findings = []
    assert drawn(tmp_path, draw, findings) == {
        "Charger": (35000, 18000),
        "Gate": (1000, 15000),
        "Stop 2": (10000, 15000),
        "Stop 1": (20500, 5500),
        "Stop 3": (30000, 5000),
    }
    assert [each.code for each in findings] == ["stops-ignored", "stops-numbered"]


def test_a_block_is_one_stop_named_by_its_attribute(tmp_path):
    def draw(document, space, on):
        block = document.blocks.new("HALT")
        block.add_circle((0, 0), 300)
        block.add_line((400, 0), (900, 0))
        block.add_text("H", height=200)
        for x, name in ((5000, "In"), (6200, "Out"), (15000, "")):
            insert = space.add_blockref("HALT", (x, 5000), on)
            insert.add_attrib("KIND", "Pallet", (x, 5100), {"height": 100})
            insert.add_attrib("STOP_NAME", name, (x + 1000, 5500), {"height": 100, "layer": "T"})

    stops = drawn(tmp_path, draw)
    assert stops == {"In": (5000, 5000), "Out": (6200, 5000), "Stop 1": (15000, 5000)}


def test_in_a_tight_row_each_stop_gets_its_own_text(tmp_path):
    def draw(_, space, on):
        for index in range(4):
            space.add_point((1000 * index, 5000), on)
            space.add_text(f"P{index}", height=100).set_placement((1000 * index + 600, 5000))

    assert drawn(tmp_path, draw) == {f"P{index}": (1000 * index, 5000) for index in range(4)}


def test_an_empty_layer_is_refused(tmp_path):
    with pytest.raises(InputError, match="finds no stop on 'STOPS'"):
        drawn(tmp_path, lambda *_: None)


def test_flow_tables_know_the_stops(tmp_path):
    (tmp_path / "flows.csv").write_text("from,to,trips\ndock 1,Press shop,4")
    settings = Settings(flows=tmp_path / "flows.csv")
    plan = Plan(settings=settings, layout=HALL, stops=TWO)
    assert read_flows(plan, Context(settings)) == {("Dock 1", "Press shop"): 4}
    assert CsvTemplateWriter().write(plan).splitlines()[1:] == [b'"Press shop",,', b'"Dock 1",,']
