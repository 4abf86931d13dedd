import itertools
import json
import shutil

import pytest

import spdp_cad
from spdp_cad.errors import InputError
from spdp_cad.settings.edit import parse_edit
from spdp_cad.settings.edits_file import read_edits
from tests.cli.running import run
from tests.edits.editing import EXAMPLE, ROUTE, WAREHOUSE, edit, misfits, saved
from tests.support import SAMPLES


def codes(outcome):
    return [finding["code"] for finding in outcome.json["findings"]]


def test_version_1_is_read_and_written_as_it_stands():
    assert read_edits(EXAMPLE).content() == EXAMPLE.read_bytes()


def test_every_way_in_gives_one_result_and_verify_needs_no_file(tmp_path):
    drawing, edits = shutil.copy(WAREHOUSE, tmp_path), shutil.copy(EXAMPLE, tmp_path / "e.json")
    result = spdp_cad.solve(drawing, edits=edits)
    assert not misfits(result) and result.vehicle.name == "pallet" and not result.unserved
    assert {"Empties", "Dispatch", "Scales", "Spares"} <= {s.name for s in result.stations}
    routed = run("route", drawing, "--edits", edits, "--json", "-")
    assert routed.json["length"] == result.length and "edits-used" in codes(routed)
    assert run("batch", drawing, "--edits", edits, "-o", tmp_path / "all", "--jobs", 1).code == 0
    written = tmp_path / "warehouse.path.dxf"
    assert next((tmp_path / "all").rglob("*.dxf")).read_bytes() == written.read_bytes()

    edits.unlink()
    checked = run("verify", written, "--json", "-")
    assert checked.code == 0 and "edit-unfit" not in codes(checked)
    assert checked.json["length"] == pytest.approx(result.length)
    assert run("verify", written, "--edits", saved(edits)).code != 0
    written.write_bytes(written.read_bytes().replace(b'"do":', b'"da":'))
    assert "edits-lost" in run("verify", written).err


def test_a_block_layout_takes_edits_too(tmp_path):
    drawing = SAMPLES / "paper_example.dxf"
    one, other = spdp_cad.inspect(drawing).departments[:2]
    inside = [each.polygon.point_on_surface().coords[0] for each in (one, other)]
    edits = saved(
        tmp_path / "e.json",
        edit("rename", inside[0], departments=[one.name], name="Saw"),
        edit("skip", inside[1], departments=[other.name]),
    )
    for result in spdp_cad.compare(drawing, edits=edits).shapes.values():
        assert result.problem.skipped == (other.name,) and result.departments[0].name == "Saw"
    assert run("solve", drawing, "--edits", edits, "-o", tmp_path / "out.dxf").code == 0
    edits.unlink()
    assert spdp_cad.verify(tmp_path / "out.dxf").departments[0].name == "Saw"


def test_a_file_beside_the_drawing_is_named_and_not_used(tmp_path):
    drawing = shutil.copy(SAMPLES / "paper_example.dxf", tmp_path / "plant.dxf")
    saved(tmp_path / "plant.edits.json", edit("remove-all"))
    outcome = run("solve", drawing, "--json", "-")
    assert outcome.code == 0 and "edits-unused" in codes(outcome)


def test_the_files_options_lie_between_the_defaults_and_the_command_line(tmp_path):
    drawing, edits = SAMPLES / "paper_example.dxf", saved(tmp_path / "e.json", shape="loop")
    assert spdp_cad.route(drawing, edits=edits, lanes="boundaries").settings.shape == "loop"
    assert spdp_cad.solve(drawing, edits=edits, shape="tree").settings.shape == "tree"
    assert "overwrites-input" in run("solve", drawing, "--edits", edits, "--json", edits).err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format_version": 1,\n"edits": [', "line 2"),
        ("[]", "format_version"),
        ("\udcff", "cannot be used"),
        ("[" * 100_000, "cannot be used"),
        ({"format_version": 2}, "Upgrade"),
        ({"edits": [edit("remove-all"), edit("stop", (1, 2))]}, 'edit 2 .* needs "name"'),
        ({"edits": [edit("door", (1, 2), (1, 2))]}, "2 different points"),
        ({"edits": [edit("scale", (0, 0), (1, 1), length="12")]}, "with its unit"),
        ({"edits": [edit("wall", (0, 0), (float("nan"), 1))]}, "finite"),
        ({"options": {"shape": "star"}}, "--shape cannot be"),
        ({"options": {"analyser": "any"}}, "no option that edits may hold"),
        ({"options": ROUTE | {"flows": "../flows.csv"}}, "bare name"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_damaged_file_is_refused_with_its_cause(tmp_path, content, cause):
    text = content if isinstance(content, str) else json.dumps({"format_version": 1} | content)
    (tmp_path / "e.json").write_bytes(text.encode(errors="surrogateescape"))
    with pytest.raises(InputError, match=cause) as caught:
        spdp_cad.route(WAREHOUSE, edits=tmp_path / "e.json")
    assert caught.value.finding.code == "bad-edits"


def test_any_value_in_any_field_is_an_edit_or_is_refused_in_words():
    odd = [None, True, 1e400, 10**400, "", "\0", "x" * 999, [], [[]], [[1, "2"]], [1, 2], {"a": 1}]
    for whole in read_edits(EXAMPLE).edits:
        for key, value in itertools.product([*whole.plain(), "other"], odd):
            try:
                parsed = parse_edit(whole.plain() | {key: value})
            except ValueError as error:
                assert str(error).startswith(("it", '"'))
            else:
                assert parse_edit(json.loads(json.dumps(parsed.plain()))) == parsed
