import csv
import io

import openpyxl
import pytest
from shapely import box

import spdp_cad
from spdp_cad.errors import InputError

NAMES = ["=1+1", "-5 dock", "@home", 'R&D "Süd", west; east', "007", "bell\x07", "倉庫"]
CELLS = {name: box(5 * index, 0, 5 * index + 5, 5) for index, name in enumerate(NAMES)}


def fill_in(path):
    """Give row i the trips i to the first department."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        for row in range(1, len(NAMES)):
            book.active.cell(row + 2, 2, row)
        book.save(path)
        return
    rows = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    for row in range(1, len(NAMES)):
        rows[row + 1][1] = row
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)


@pytest.mark.parametrize("name", ["plant.flows.csv", "plant.xlsx"])
def test_a_template_reads_back_once_filled_and_is_then_never_replaced(name, tmp_path):
    path, plan = tmp_path / name, spdp_cad.inspect(CELLS)
    plan.write(path)
    plan.write(path)
    with pytest.raises(InputError, match="no trips"):
        spdp_cad.inspect(CELLS, flows=path)

    fill_in(path)
    first, *rest = (department.name for department in plan.departments)
    expected = {(origin, first): row for row, origin in enumerate(rest, start=1)}
    assert spdp_cad.inspect(CELLS, flows=path).flows == expected

    filled = path.read_bytes()
    with pytest.raises(InputError, match="not an empty flow table"):
        plan.write(path)
    assert path.read_bytes() == filled


def test_no_name_becomes_a_formula(tmp_path):
    plan = spdp_cad.inspect(CELLS)
    plan.write(tmp_path / "a.flows.csv")
    plan.write(tmp_path / "a.xlsx")
    text = (tmp_path / "a.flows.csv").read_text(encoding="utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    header = openpyxl.load_workbook(tmp_path / "a.xlsx").active[1]
    assert "=1+1" in [cell.value for cell in header]
    assert {cell.data_type for cell in header} == {"s"}
