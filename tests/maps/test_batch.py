"""Maps in folders and archives."""

import csv
import shutil
import tarfile

import numpy as np
import pytest

import spdp_cad
from spdp_cad.maps.grid import read_grid
from tests.maps.scans import save, scan
from tests.support import SAMPLES


def test_maps_travel_with_their_images_and_other_yaml_is_passed_over(tmp_path):
    site, packed, out = tmp_path / "site", tmp_path / "packed", tmp_path / "out"
    (site / "images").mkdir(parents=True)
    scan(site / "hall.yaml", image="images/scan.png")
    save(site / "hall_keepout.yaml", np.zeros((100, 60), np.uint8), "m.pgm", origin=[0, 2, 0])
    (site / "spdp-cad.toml").write_text('keep-out-mask = "hall_keepout.yaml"')
    (site / "compose.yaml").write_text("services:\n  robot:\n    image: ros\n")
    shutil.copytree(site, packed)
    text = (site / "hall.yaml").read_text()
    (packed / "astray.yaml").write_text(text.replace("images/", f"{site}/images/"))
    (site / "broken.yaml").write_text(text.replace("0.05", "fine"))
    archive = shutil.make_archive(tmp_path / "packed", "zip", packed)

    spdp_cad.solve_batch([site, archive], out, export="yaml", jobs=1)
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        rows = [" ".join(row.values()) for row in csv.DictReader(file)]
    expected = [
        ("site/broken.yaml", "bad-map"),
        ("site/hall.yaml", "optimal"),
        ("packed.zip/astray.yaml", "map-image-missing"),
        ("packed.zip/hall.yaml", "optimal"),
    ]
    assert len(rows) == len(expected)
    assert all(any(name in row and word in row for row in rows) for name, word in expected), rows
    for folder in ("site", "packed"):
        assert read_grid(out / folder / "hall.path.yaml").free.any()
        assert read_grid(out / folder / "hall.path.keepout.yaml").occupied.any()
        assert spdp_cad.verify(out / folder / "hall.path.dxf").status == "feasible"


def test_a_map_among_drawings_is_routed_for_lanes_on_the_floor(tmp_path):
    scan(tmp_path / "hall.yaml")
    (tmp_path / "empty.dxf").touch()
    summary = spdp_cad.solve_batch(tmp_path, tmp_path / "out", jobs=1, lanes="floor", shape="tree")
    assert summary.statuses == {"optimal": 1, "error": 1}


@pytest.mark.parametrize("packed", [False, True])
def test_no_file_of_a_robot_fails_a_batch_of_drawings(tmp_path, packed):
    (source := tmp_path / "site").mkdir()
    scan(source / "hall.yaml", image="scan.png")
    (source / "scan.png").unlink()
    shutil.copy(SAMPLES / "paper_example.dxf", source)
    if packed:
        with tarfile.open(tmp_path / "site.tar", "w") as archive:
            archive.add(source, "site")
            for name in ("latest.yaml", "latest.json"):
                (link := tarfile.TarInfo(name)).type = tarfile.SYMTYPE
                archive.addfile(link)
        source = tmp_path / "site.tar"
    summary = spdp_cad.solve_batch(source, tmp_path / "out", jobs=1)
    assert summary.statuses == {"optimal": 1}
    (note,) = summary.findings
    assert note.severity == "info" and "--lanes floor" in note.message


def test_a_damaged_image_goes_by_its_own_name_even_if_the_mask_shares_it(tmp_path):
    (tmp_path / "masks").mkdir()
    (site := tmp_path / "site").mkdir()
    scan(site / "hall.yaml", image="scan.png")
    scan(tmp_path / "masks/mask.yaml", image="scan.png")
    (site / "scan.png").write_text("no image")
    spdp_cad.solve_batch(site, tmp_path / "out", jobs=1, keep_out_mask=tmp_path / "masks/mask.yaml")
    assert "image 'scan.png'" in (tmp_path / "out/summary.csv").read_text(encoding="utf-8")
