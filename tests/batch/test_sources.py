"""Which files are drawings, and where their outputs go."""

import os
import shutil
import sys
from pathlib import Path

import ezdxf
import pytest
from ezdxf import xref

from spdp_cad.batch import solve_batch
from spdp_cad.batch.names import portable
from tests.batch.trials import column, drawing, lay_out, outputs, table
from tests.cli.running import run
from tests.plugin_site import add_plugin
from tests.support import SAMPLES

pytestmark = pytest.mark.usefixtures("solved")
posix_names = pytest.mark.skipif(sys.platform != "linux", reason="needs such file names")
PICKY = """
class Plugin:
    refine = None

    @dataclass
    class Options:
        size: int = 1

        def __post_init__(self):
            if not self.size:
                raise ValueError("too small")
"""


def test_the_tree_is_mirrored_in_any_script_and_letter_case():
    names = ["a.dxf", "Süd/B.DXF", "Süd/工場/цех.Dxf"]
    lay_out("in", dict.fromkeys(names, drawing()) | {"notes.txt": "", "._a.dxf": "litter"})
    outcome = run("batch", "in", "-o", "out")
    assert (outcome.code, outcome.err) == (0, "")
    assert "3 with a path that is proven shortest" in outcome.out
    assert column("length") == dict.fromkeys(names, "10")
    assert set(outputs()) == {"a.path.dxf", "Süd/B.path.dxf", "Süd/工場/цех.path.dxf"}


def test_the_outputs_are_those_of_solve():
    shutil.copy(SAMPLES / "paper_example.dxf", "plant.dxf")
    lay_out(".", {"flows.csv": "from,to,trips\n1,4,5\n"})
    options = ["--flows", "flows.csv", "--path-color", "3", "--export", "plan.lif.json"]
    assert run("solve", "plant.dxf", *options).code == 0
    assert run("batch", "plant.dxf", "-o", "out", *options).code == 0
    assert outputs()["plant.path.dxf"] == Path("plant.path.dxf").read_bytes()
    assert set(outputs()) == {"plant.path.dxf", "plant.path.lif.json"}


def test_an_export_is_an_ending_or_a_name_with_one():
    lay_out("in", {"summary.dxf": drawing()})
    solve_batch("in", "out", export=["csv", ".JSON", "../x/any.opentcs.xml", "dxf"])
    endings = ("dxf", "csv", "json", "opentcs.xml")
    assert set(outputs()) == {f"summary.path.{ending}" for ending in endings}


def test_sources_with_the_same_names_keep_their_folders():
    lay_out(".", {"x/plans/a.dxf": drawing(10), "y/plans/a.dxf": drawing(11)})
    solve_batch(["x/plans", "y/plans"], "out")
    assert column("length") == {"x/plans/a.dxf": "10", "y/plans/a.dxf": "11"}
    assert set(outputs()) == {"x/plans/a.path.dxf", "y/plans/a.path.dxf"}


def test_overlapping_sources_solve_a_drawing_once(solved):
    lay_out("in", {"a.dxf": drawing(), "sub/b.dxf": drawing()})
    solve_batch(["in", "in/sub", "in/a.dxf", "in/**/*.dxf", Path("in").resolve()], "out")
    assert solved == ["a.dxf", "b.dxf"]


def test_a_glob_takes_endings_in_any_case_and_a_real_name_is_no_glob():
    lay_out("in", dict.fromkeys(["p/a.DXF", "p/q/b.dxf", "c.dxf", "[1]/d.dxf"], drawing()))
    solve_batch("in/p/**/*.dxf", "out")
    assert list(table()) == ["a.DXF", "q/b.dxf"]
    solve_batch("in/[1]", "other")
    assert list(table("other")) == ["d.dxf"]


@posix_names
def test_names_that_some_disk_confuses_get_outputs_of_their_own():
    names = ["a.dxf", "a.DXF", "A.dxf", "a.dxf.dxf", "é.dxf", "e\u0301.dxf", "b?.dxf", "b*.dxf"]
    names += ["con.dxf", "a.path.dxf/c.dxf", "index.html/c.dxf", os.fsdecode(b"\xfc.dxf")]
    lay_out("in", {name: drawing(10 + index) for index, name in enumerate(names)})
    summary = solve_batch("in", "out")
    assert summary.statuses == {"optimal": len(names)}
    assert len(set(outputs().values())) == len(names)
    assert len({name.casefold().replace("e\u0301", "é") for name in outputs()}) == len(names)
    assert solve_batch("in", "out").skipped == len(names)


def test_a_newcomer_takes_the_output_only_of_a_drawing_that_is_gone():
    lay_out("in", {"a.dwg": "not solved, but it owns the name", "b.DXF": drawing(11)})
    solve_batch("in", "out")
    lay_out("in", {"a.dxf": drawing(12)})
    solve_batch("in", "out")
    assert column("output") == {"a.dwg": "", "a.dxf": "a.dxf.path.dxf", "b.DXF": "b.path.dxf"}
    for name in ("a.dwg", "b.DXF"):
        Path("in", name).unlink()
    solve_batch(lay_out("in", {"b.dxf": drawing(13)}), "out")
    assert column("output") == {"a.dxf": "a.dxf.path.dxf", "b.dxf": "b.path.dxf"}


def test_a_second_source_does_not_overwrite_the_results_of_the_first():
    lay_out(".", {"x/a.dxf": drawing(10), "y/a.dxf": drawing(11)})
    solve_batch("x", "out")
    first = outputs()
    solve_batch("y", "out")
    assert first.items() < outputs().items()
    assert solve_batch("x", "out").skipped == solve_batch("y", "out").skipped == 1


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Halle Süd.dxf", "Halle Süd.dxf"),
        ('a<>:"\\|?*\x07.dxf', "a_________.dxf"),
        ("NUL.dxf", "_NUL.dxf"),
        ("console.dxf", "console.dxf"),
        ("..", "._"),
        ("工" * 100 + ".dxf", "工" * 65 + ".dxf"),
    ],
)
def test_portable_names(name, expected):
    assert portable(name) == expected


@pytest.mark.parametrize("output", ["in/out", "in", "."])
def test_earlier_outputs_are_not_taken_as_inputs(output):
    lay_out("in", {"a.dxf": drawing()})
    assert run("solve", "in/a.dxf", "-o", "in/by-hand.path.dxf").code == 0
    for _ in range(2):
        summary = solve_batch(["in", "in/**/*.dxf"], output)
        assert list(table(output)) == ["a.dxf"]
    assert [finding.code for finding in summary.findings] == ["files-passed-over"]


def test_a_drawing_that_is_merely_named_like_an_output_is_solved_and_unharmed():
    lay_out("in", {"tool.dxf": drawing(10), "tool.path.dxf": drawing(11)})
    solve_batch("in", "in")
    assert column("length", "in") == {"tool.dxf": "10", "tool.path.dxf": "11"}
    assert Path("in/tool.path.dxf").read_bytes() == drawing(11)


@posix_names
def test_what_cannot_be_read_is_a_row():
    lay_out("in", {"a.dxf": drawing(), "empty.dxf": "", "odd?.dxf": "prose", "more.zip": ""})
    os.mkfifo("in/pipe.dxf")
    Path("in/dangling.dxf").symlink_to("nowhere")
    Path("in/loop").symlink_to(".")
    outcome = run("batch", "in", "-o", "out")
    assert outcome.code == 1
    errors = column("error")
    assert set(errors) == {"a.dxf", "empty.dxf", "odd?.dxf", "pipe.dxf", "dangling.dxf"}
    assert [name for name, error in errors.items() if not error] == ["a.dxf"]
    assert all(name in error for name, error in errors.items() if error)
    assert not any("temp" in error for error in errors.values())
    assert "Passed over 'in/loop'" in outcome.err
    assert "Passed over 'in/more.zip'" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["absent"], "missing-file"),
        (["in/*.dwg"], "missing-file"),
        (["empty"], "no-drawings"),
        (["empty/notes.txt"], "no-drawings"),
        (["in", "--export", "doc"], "unknown-format"),
        (["in", "--jobs", "0"], "bad-option"),
        (["in", "--timeout", "soon"], "bad-option"),
        (["in", "--scheduler", ""], "bad-option"),
        (["in", "--solver", "magic"], "unknown-plugin"),
        (["in", "--flows", "absent.csv"], "unreadable-file"),
        (["in", "--shape", "loop", "--start", "a"], "contradictory-rules"),
        (["in", "--speed", "1m/s"], "bad-option"),
        (["in", "--ignore-walls", "--wall-layer", "W"], "bad-option"),
        (["in", "--milp-backend", "magic"], "unknown-backend"),
        (["in", "--refiner", "picky", "--picky-size", "0"], "bad-option"),
    ],
)
def test_bad_usage_is_one_message_and_writes_nothing(arguments, code, site):
    add_plugin(site, "refiner", "picky", PICKY)
    lay_out(".", {"in/a.dxf": drawing(), "empty/notes.txt": ""})
    outcome = run("batch", *arguments, "-o", "out")
    assert outcome.code == 2
    assert outcome.err.count("\n") == 1
    assert f"[{code}]" in outcome.err
    assert not Path("out").exists()


@pytest.mark.parametrize("output", ["in/a.dxf", "in/a.dxf/out"])
def test_an_output_folder_that_cannot_be_made(output):
    lay_out("in", {"a.dxf": drawing()})
    outcome = run("batch", "in", "-o", output)
    assert outcome.code == 2
    assert "[unwritable-target]" in outcome.err


def host_of(reference):
    document = ezdxf.new(units=6)
    xref.attach(document, block_name="base", filename=reference)
    document.saveas("host.tmp")
    return Path("host.tmp").read_bytes()


def test_an_xref_travels_with_its_host_and_counts_as_its_content():
    lay_out("in", {"host.dxf": host_of("refs\\base.dwg"), "refs/base.dxf": drawing(10)})
    solve_batch("in/host.dxf", "out")
    assert column("length") == {"host.dxf": "10"}
    lay_out("in", {"refs/base.dxf": drawing(12)})
    solve_batch("in/host.dxf", "out")
    assert column("length") == {"host.dxf": "12"}


def test_an_xref_is_followed_anywhere_in_an_archive_but_not_out_of_a_folder():
    lay_out("in", {"plans/host.dxf": host_of("../refs/base.dxf"), "refs/base.dxf": drawing(10)})
    solve_batch(shutil.make_archive("packed", "zip", "in"), "out")
    assert column("length")["plans/host.dxf"] == "10"
    solve_batch("in/plans", "other")
    assert "xref-missing" in column("findings", "other")["host.dxf"]


@pytest.mark.parametrize(
    ("reference", "stored", "length"),
    [
        (r"C:\proj\BASE.dwg", {"refs": 10}, "10"),
        (r"..\gone\base.dwg", {"plans/deep": 10}, "10"),
        (r"\\server\proj\New\base.dwg", {"old": 10, "new": 12}, "12"),
        (r"C:\proj\base.dwg", {"old": 10, "new": 12}, ""),
        ("../../in/base.dxf", {}, ""),
    ],
)
def test_an_xref_is_found_by_name_in_its_archive_alone(solved, reference, stored, length):
    bases = {f"{folder}/base.dxf": drawing(size) for folder, size in stored.items()}
    lay_out("in", {"plans/host.dxf": host_of(reference), **bases})
    archive = shutil.make_archive("packed", "zip", "in")
    lay_out("in", {"base.dxf": drawing(14)})
    solve_batch(archive, "out")
    assert column("length")["plans/host.dxf"] == length
    assert ("xref-by-name" if length else "xref-missing") in column("findings")["plans/host.dxf"]
