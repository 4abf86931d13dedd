import ezdxf
import pytest

from spdp_cad.dxf.dwg import DwgReader
from spdp_cad.dxf.reader import DxfReader
from spdp_cad.export.wording import headline
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.departments import sketch
from tests.departments.sketch import cells_of, drawing, extracted
from tests.support import SAMPLES, SHARED, needs_shared, reference_layout

ROOM_COUNTS = {
    "factory_proxymix": 45,
    "lyon_learning_center": 96,
    "mit_medialab_f3": 125,
    "mit_medialab_f4": 75,
    "openindoor_zones": 60,
    "office_singleline": 37,
    "factory_hall_offices": 7,
    "revit_house": 6,
}


def plan(name):
    return DxfReader().read(SHARED / "drawings" / "plans" / f"{name}.dxf", Context())


@pytest.mark.parametrize("name", ["factory", "factory_aisles", "factory_walls"])
def test_samples(name):
    layout, findings = extracted(DxfReader().read(SAMPLES / f"{name}.dxf", Context()))
    assert len(layout.departments) == 20
    assert not any(name.isdigit() for name in cells_of(layout))
    assert {finding.severity for finding in findings.values()} == {"info"}


@needs_shared
@pytest.mark.parametrize("name", ROOM_COUNTS)
def test_room_counts_and_pinned_options(name):
    source = plan(name)
    layout, _ = extracted(source)
    assert len(layout.departments) == pytest.approx(ROOM_COUNTS[name], rel=0.1)
    assert extracted(source, **layout.pinned)[0].departments == layout.departments


@needs_shared
def test_faces_of_two_named_layers():
    layout, _ = extracted(plan("office_singleline"), layer=["room", "hall"])
    assert len(layout.departments) == 37


@needs_shared
def test_production_halls_behind_wide_gates():
    layout, _ = extracted(plan("woodworking_plant"))
    assert sum(cell.area > 250e6 for cell in cells_of(layout).values()) >= 4


@needs_shared
@pytest.mark.parametrize("labelled", [True, False])
def test_reference_layouts_come_through_untouched(labelled):
    for path in sorted((SHARED / "layouts").glob("*/*.json")):
        cells, _ = reference_layout(path)
        if labelled and len(cells) > 150:
            continue
        labels = sketch.names(cells, height=0.01) * labelled
        layout, _ = extracted(drawing(sketch.as_outlines(cells, "0"), labels))
        assert set(cells_of(layout).values()) == set(cells.values()), path.name
        if labelled:
            assert cells_of(layout) == cells, path.name


@needs_shared
def test_a_hall_is_not_named_after_the_toilets_beside_it():
    path = SHARED / "plants" / "metal_warehouse.dwg"
    cells = cells_of(extracted(DwgReader().read(path, Context()))[0])
    assert {"WOMEN", "MEN", "COOLER", "SHOP"} < set(cells)
    assert max(cells, key=lambda name: cells[name].area).isdigit()
    assert len(cells) <= 10


def test_a_headline_claims_no_metres_where_the_unit_is_in_doubt(tmp_path):
    document = ezdxf.new(units=4)
    for cell in sketch.PLANT.values():
        document.modelspace().add_lwpolyline(cell.exterior.coords[:-1], close=True)
    document.saveas(tmp_path / "metres.dxf")
    run = Run(Settings())
    run.inspect(tmp_path / "metres.dxf")
    assert headline(run.solve()).endswith(": 101 units")
