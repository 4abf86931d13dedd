import json

import ezdxf
import pytest

from spdp_cad.pipeline.run import Run
from tests.cli.running import files_in, run
from tests.plugin_site import add_plugin

BAD_COMMAND_LINES = [
    ("missing.dxf", "missing.dxf"),
    ("nowhere/missing.dxf", "missing.dxf'"),
    (".", "folder"),
    ("empty.dxf", "empty"),
    ("cut.dxf", "cut.dxf"),
    ("letter.dxf", "DXF"),
    ("bare.dxf", "no departments found"),
    ("plant.dxf --layer departmnts", "Did you mean 'DEPARTMENTS'"),
    ("plant.dxf -o nowhere/out.dxf", "does not exist"),
    ("plant.dxf -o .", "folder"),
    ("plant.dxf -o results/", "no file's name"),
    ("plant.dxf -o -", "no file's name"),
    ("plant.dxf -o out.png", "--export"),
    ("plant.dxf -o out.dwg", "should end in .dxf"),
    ("plant.dxf -o ./plant.dxf", "--in-place"),
    ("plant.dxf --in-place -o other.dxf", "contradicts"),
    ("plant.dxf --export plant.dxf", "the drawing itself"),
    ("plant.dxf --export a.svg --export a.svg", "two outputs"),
    ("plant.dxf --export a.docx", "'.svg'"),
    ("plant.dxf --config site.json --export site.json", "settings file"),
    ("plant.dxf --config missing.toml", "missing.toml"),
    ("plant.dxf --config letter.dxf", "not valid TOML"),
    ("plant.dxf --vehicle-width wide", "--vehicle-width cannot be 'wide'"),
    ("plant.dxf --shape star", "path, loop, tree"),
    ("plant.dxf --solver swep", "Did you mean 'sweep'"),
    ("plant.dxf --lyer x", "--layer"),
    ("plant.dxf other.dxf", "other.dxf"),
    ("", "DRAWING"),
]


@pytest.fixture
def inputs(folder):
    whole = (folder / "plant.dxf").read_bytes()
    (folder / "empty.dxf").write_bytes(b"")
    (folder / "cut.dxf").write_bytes(whole[: len(whole) // 2])
    (folder / "letter.dxf").write_bytes(b"Dear colleague,\nthe drawing follows.\n")
    (folder / "site.json").write_bytes(b"shape = 'loop'\n")
    bare = ezdxf.new()
    bare.modelspace().add_line((0, 0), (9, 0), dxfattribs={"layer": "AXES"})
    bare.saveas("bare.dxf")
    return {path: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(("line", "cause"), BAD_COMMAND_LINES)
def test_bad_input_gives_one_message_and_writes_nothing(folder, inputs, line, cause):
    code, out, err = run("solve", *line.split())
    assert (code, out) == (2, "")
    assert err.startswith("Error: ") and err.count("\n") == 1
    assert cause.lower() in err.lower()

    outcome = run("solve", "--json", "-", *line.split())
    assert (outcome.code, outcome.json["status"], outcome.json["length"]) == (2, "error", None)
    assert outcome.json["findings"][-1]["message"] in err
    assert {path: path.read_bytes() for path in folder.iterdir()} == inputs


@pytest.mark.parametrize("command", ["solve", "inspect", "verify", "compare"])
def test_every_command_reports_a_missing_drawing_as_json(folder, command):
    outcome = run(command, "missing.dxf", "--json=-")
    assert (outcome.code, outcome.json["status"]) == (2, "error")


def test_only_the_reports_are_written_after_an_error(folder):
    exports = ["--json", "a.json", "--export", "a.html", "--export", "a.svg"]
    assert run("solve", "plant.dxf", "--skip", "Canteen", *exports).code == 2
    assert files_in(folder) == ["a.html", "a.json", "plant.dxf"]
    report = json.loads((folder / "a.json").read_bytes())
    assert (report["status"], len(report["departments"])) == ("error", 4)


def test_a_failing_writer_leaves_no_file_and_no_path_in_the_json(folder, site):
    add_plugin(site, "writer", "bad", "class Plugin:\n    def write(self, plan): 1 / 0")
    outcome = run("solve", "plant.dxf", "--export", "a.bad", "--json", "-")
    assert (outcome.code, outcome.json["status"], outcome.json["path"]) == (1, "error", [])
    assert files_in(folder) == ["plant.dxf"]


def test_in_place_never_puts_a_bare_path_over_another_format(folder, site):
    source = """
        class Plugin:
            def read(self, source, context):
                halves = [((x, 0), (x + 9, 0), (x + 9, 9), (x, 9)) for x in (0, 9)]
                return Drawing(curves=tuple(Curve(half, closed=True) for half in halves))
    """
    add_plugin(site, "reader", "hall", source)
    (folder / "a.hall").write_text("mine")
    code, _, err = run("solve", "a.hall", "--in-place")
    assert code == 2 and "[overwrites-input]" in err
    assert (folder / "a.hall").read_text() == "mine"


@pytest.mark.parametrize(
    ("accident", "exit_code", "finding"),
    [
        (KeyError("x"), 1, "internal-error"),
        (MemoryError(), 1, "out-of-memory"),
        (OSError(5, "Input/output error"), 1, "system-error"),
        (KeyboardInterrupt(), 4, "aborted"),
    ],
)
def test_an_accident_is_a_message_too(folder, monkeypatch, accident, exit_code, finding):
    def fail(_):
        raise accident

    monkeypatch.setattr(Run, "solve", fail)
    outcome = run("solve", "plant.dxf", "--json", "-")
    assert (outcome.code, outcome.json["findings"][-1]["code"]) == (exit_code, finding)
    assert outcome.err.count("\n") == 1
    assert files_in(folder) == ["plant.dxf"]


@pytest.mark.parametrize(
    ("line", "advice"),
    [("plant.dxf", "'spdp-cad solve' before it"), ("solve Hall 3.dxf", "quotes")],
)
def test_first_slips_get_advice(folder, line, advice):
    code, _, err = run(*line.split())
    assert code == 2 and advice in err
