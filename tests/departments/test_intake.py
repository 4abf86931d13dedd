import math

import pytest
from shapely import LineString, Polygon, box

from spdp_cad.departments.intake import complete_layout, layout_of_polygons
from spdp_cad.errors import InputError
from spdp_cad.floor.layers import select_layers
from spdp_cad.model import Drawing, Label, Layer
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.departments import sketch
from tests.departments.sketch import PLANT, as_outlines, cells_of, drawing, extracted


def completed(polygons, **options):
    return complete_layout(layout_of_polygons(polygons), None, Context(Settings(**options)))


@pytest.mark.parametrize(
    ("shape", "fault"),
    [
        (LineString([(0, 0), (1, 1)]), "is a LineString"),
        (Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), "Self-intersection"),
        (Polygon([(0, 0), (math.inf, 0), (1, 1)]), "not a finite number"),
        (Polygon(), "no area"),
    ],
)
def test_bad_polygons_are_named(shape, fault):
    with pytest.raises(InputError, match=f"'Bad'.*{fault}"):
        completed({"Good": box(0, 0, 1, 1), "Bad": shape})


def test_twins_are_told_apart_without_taking_a_name_in_use():
    texts = ["Store", "Store (1)", "Store", "1", ""]
    cells = [box(10 * count, 0, 10 * count + 10, 10) for count in range(len(texts))]
    labels = [Label(text, c.centroid.coords[0]) for text, c in zip(texts, cells, strict=True)]
    layout, findings = extracted(drawing(map(sketch.outline, cells), labels))
    assert list(cells_of(layout)) == ["Store (2)", "Store (1)", "Store (3)", "1", "2"]
    assert "twin-names" in findings
    assert [each.name for each in layout.departments if each.numbered] == ["2"]


def test_tolerance_follows_the_departments_not_the_unit():
    assert 0.01 < completed(PLANT, units="mm").tolerance == completed(PLANT).tolerance < 0.05
    assert completed(PLANT, units="m", tolerance="5mm").tolerance == pytest.approx(0.005)
    with pytest.raises(InputError, match="--tolerance"):
        completed(PLANT, tolerance=20)


def test_tolerance_spares_a_short_edge_in_an_exact_layout():
    cells = [box(0, 0, 10, 10), box(10, 0, 20, 10), box(0, 10, 10.004, 20), box(10.004, 10, 20, 20)]
    assert completed(cells).tolerance < 0.002
    cells[3] = box(10.007, 10.003, 20, 20)
    assert completed(cells).tolerance > 0.01


def test_units_are_doubted_aloud():
    assert "units-doubtful" not in extracted(drawing(as_outlines(PLANT)))[1]
    wrong = drawing(as_outlines(PLANT), units="mm")
    layout, findings = extracted(wrong)
    assert layout.units == "mm"
    assert "--units m." in findings["units-doubtful"].message
    layout, findings = extracted(wrong, units="m")
    assert layout.units == "m"
    assert "units-doubtful" not in findings


def test_select_layers():
    source = Drawing(layers=tuple(map(Layer, ["Rooms", "ROOM[1]", "base|Wall", "Büro"])))
    assert select_layers(source, ["room*"], "--layer") == {"Rooms", "ROOM[1]"}
    assert select_layers(source, ["room[1]", "BÜRO"], "--layer") == {"ROOM[1]", "Büro"}
    assert select_layers(source, ["wall"], "--layer") == {"base|Wall"}
    with pytest.raises(InputError, match=r"--dock-layer 'Roms'.*Did you mean 'Rooms'"):
        select_layers(source, ["Roms"], "--dock-layer")
