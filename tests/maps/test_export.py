"""A floor written as a map."""

import json

import ezdxf
import numpy as np
import pytest
import shapely

import spdp_cad
from spdp_cad.errors import InputError
from spdp_cad.maps.grid import read_grid
from spdp_cad.maps.raster import crossed, inside
from spdp_cad.maps.tracing import traced
from tests.maps.scans import codes, scan, stops_table

FILES = {"site.yaml", "site.pgm", "site.keepout.yaml", "site.keepout.pgm"}


def plant(folder, x, y):
    """In millimetres: a hall with a machine, and a keep-out."""
    document = ezdxf.new(units=4)
    shapes = {"WALLS": (0, 0, 20, 10), "MACHINES": (8, 3, 12, 7), "NO-GO": (14.02, 0.5, 16, 4)}
    for layer, bounds in shapes.items():
        points = shapely.get_coordinates(shapely.box(*bounds))[:-1] * 1000 + (x, y)
        document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.saveas(folder / "plant.dxf")
    stops = {"A": (x + 3000, y + 5000), "B": (x + 18000, y + 5000)}
    options = {"stops": stops_table(folder, stops), "keep_out_layer": "NO-GO"}
    return folder / "plant.dxf", options


@pytest.mark.parametrize(
    ("corner", "options"),
    [((0, 0), {}), ((4.5e8, 5.4e9), {}), ((7000, -3000), {"origin": "1234,5678"})],
)
def test_the_map_and_its_mask_lie_in_the_frame_of_the_graph(tmp_path, corner, options):
    drawing, more = plant(tmp_path, *corner)
    result = spdp_cad.route(drawing, **options, **more)
    result.write(tmp_path / "site.yaml")
    result.write(tmp_path / "graph.nav2.geojson")
    assert {file.name for file in tmp_path.glob("site*")} == FILES
    graph = json.loads((tmp_path / "graph.nav2.geojson").read_text())
    origin = graph["origin"]["x"], graph["origin"]["y"]
    floor = shapely.transform(result.floor.free, lambda xy: (xy - origin) / 1000)
    grid, mask = read_grid(tmp_path / "site.yaml"), read_grid(tmp_path / "site.keepout.yaml")
    free = shapely.union_all(traced(grid.free, grid))
    assert floor.buffer(1e-4).covers(free) and free.covers(floor.buffer(-0.071))
    assert grid.occupied.any() and not (grid.free | grid.occupied)[0].any()
    edges = [shapely.geometry.shape(each["geometry"]) for each in graph["features"]]
    assert shapely.distance(edges, free.boundary).min() > 0.3 and free.covers(edges).all()
    (barred,) = traced(mask.occupied, mask)
    no_go = np.array([(14.02, 0.5), (16, 4)]) + (np.array(corner) - origin) / 1000
    assert barred.covers(shapely.box(*no_go.ravel())) and barred.area < 7.6


def test_cells_against_shapely():
    rng = np.random.default_rng(1)
    rows, columns = np.indices((30, 40))
    squares = shapely.box(columns, rows, columns + 1, rows + 1)
    for _ in range(20):
        area = shapely.Polygon(rng.uniform(1, 28, (9, 2))).buffer(0)
        middles = shapely.contains_xy(area, columns + 0.5, rows + 0.5)
        assert (inside(area, (30, 40)) == middles).all()
        assert (crossed(area, (30, 40)) == shapely.intersects(area.boundary, squares)).all()


@pytest.mark.parametrize("target", ["map.yaml", "scan.png", "scan.yaml"])
def test_no_file_of_the_map_that_is_read_is_overwritten(tmp_path, target):
    image = "scan.png" if target == "scan.png" else "scan.pgm"
    result = spdp_cad.route(scan(tmp_path / "map.yaml", image=image)[0])
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(InputError) as raised:
        result.write(tmp_path / target)
    assert raised.value.finding.code == "overwrites-input"
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_the_four_files_are_written_all_or_none(tmp_path):
    result = spdp_cad.route(scan(tmp_path / "map.yaml")[0])
    (tmp_path / "site.keepout.pgm").mkdir()
    with pytest.raises(InputError):
        result.write(tmp_path / "site.yaml")
    assert [file.name for file in tmp_path.glob("site*")] == ["site.keepout.pgm"]


def test_a_mask_given_with_a_drawing_is_said_to_do_nothing(tmp_path):
    drawing, options = plant(tmp_path, 0, 0)
    assert "option-unused" in codes(spdp_cad.route(drawing, keep_out_mask="m.yaml", **options))
