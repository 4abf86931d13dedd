"""The map server's format, and what is refused."""

import numpy as np
import pytest
from PIL import Image

import spdp_cad
from spdp_cad import testing
from spdp_cad.errors import InputError
from spdp_cad.maps.grid import read_grid
from spdp_cad.maps.reader import MapReader
from tests.maps.scans import save, scan

GREYS = np.array([[0, 10, 50, 89, 90, 100, 101, 205, 206, 254, 255]], np.uint8)


def states(path):
    grid = read_grid(path)
    return "".join(np.where(grid.free, ".", np.where(grid.occupied, "#", "?")).ravel())


@pytest.mark.parametrize("image", ["map.pgm", "map.png", "map.bmp"])
@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, "####????..."),
        ({"mode": "scale"}, "####????..."),
        ({"negate": 1}, "..?????####"),
        ({"negate": True}, "..?????####"),
        ({"free_thresh": 0.25}, "####???...."),
        ({"occupied_thresh": 0.9}, "##??????..."),
        ({"mode": "raw"}, "..?###?????"),
        ({"mode": "Raw", "negate": 1}, "..?###?????"),
    ],
)
def test_modes_and_thresholds(tmp_path, image, fields, expected):
    assert states(save(tmp_path / "map.yaml", GREYS, image, **fields)) == expected


def test_colours_are_averaged_and_transparent_cells_are_unknown(tmp_path):
    row = [(255, 255, 255, 255), (255, 255, 255, 254), (0, 255, 0, 255), (205, 205, 205, 255)]
    assert states(save(tmp_path / "map.yaml", np.array([row], np.uint8), "map.png")) == ".?#?"


@pytest.mark.parametrize("image", ["map.pgm", "map.png"])
def test_sixteen_bits(tmp_path, image):
    assert states(save(tmp_path / "m.yaml", GREYS.astype(np.uint16) * 257, image)) == "####????..."


def test_a_plain_pgm_with_its_own_white(tmp_path):
    path = save(tmp_path / "map.yaml", GREYS)
    (tmp_path / "map.pgm").write_text("P2\n# a comment\n3 1\n10\n0 5 10\n")
    assert states(path) == "#?."


def test_an_image_is_found_beside_the_map_when_its_path_is_another_machines(tmp_path):
    path = save(tmp_path / "map.yaml", GREYS)
    path.write_text(path.read_text().replace("map.pgm", f"{tmp_path}/robot/map.pgm"))
    assert states(path) == "####????..."


def refusal(path):
    with pytest.raises(InputError) as raised:
        spdp_cad.route(path)
    return raised.value.finding


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("map.pgm", "gone.pgm", "map-image-missing", "gone.pgm"),
        ("map.pgm", "map.yaml", "bad-map", "no PGM"),
        ("map.pgm", "[a, b]", "bad-map", "'image'"),
        ("0.05", "0", "bad-map", "'resolution'"),
        ("0.05", ".nan", "bad-map", "'resolution'"),
        ("resolution", "size", "bad-map", "lacks 'resolution'"),
        ("- 0\n", "", "bad-map", "three numbers"),
        ("negate: 0", "negate: perhaps", "bad-map", "'negate'"),
        ("negate: 0", "mode: binary", "bad-map", "'mode'"),
        ("0.196", "0.9", "bad-map", "above"),
        ("negate: 0", "negate: [0", "bad-map", "in line"),
        pytest.param("negate: 0", "x: " + "[" * 600, "bad-map", "YAML", id="nested"),
        pytest.param("negate: 0", "#" * 30_000, "bad-map", "bytes", id="long"),
        ("negate: 0", "negate: 0", "no-free-floor", "'negate'"),
    ],
)
def test_faults_are_named(tmp_path, old, new, code, words):
    path = save(tmp_path / "map.yaml", GREYS)
    path.write_text(path.read_text().replace(old, new))
    finding = refusal(path)
    assert finding.code == code and words in finding.message


def test_tags_build_nothing(tmp_path):
    path, made = save(tmp_path / "map.yaml", GREYS), tmp_path / "made"
    path.write_text(path.read_text().replace("map.pgm", f"!!python/object/apply:os.mkdir [{made}]"))
    assert refusal(path).code == "bad-map" and not made.exists()


@pytest.mark.parametrize(
    ("size", "code"),
    [("9000 9000", "map-too-large"), ("90000 90000", "map-too-large"), ("90 90", "bad-map")],
)
def test_an_image_is_measured_before_it_is_loaded(tmp_path, size, code):
    path = save(tmp_path / "map.yaml", GREYS)
    (tmp_path / "map.pgm").write_bytes(f"P5\n{size}\n255\n".encode() + bytes(100))
    assert refusal(path).code == code


def test_outlines_without_end_are_refused(tmp_path):
    board = np.indices((1100, 1100)).sum(axis=0) % 2 == 0
    path = save(tmp_path / "map.yaml", Image.fromarray(board), "map.png", resolution=1)
    assert refusal(path).code == "map-too-large"


def test_the_reader_keeps_the_plugin_protocol(tmp_path):
    testing.check_reader(MapReader(), scan(tmp_path / "map.yaml")[0])
