import json
import os
import shutil
from pathlib import Path

import ezdxf
import pytest

import spdp_cad
from tests.cli.running import files_in, run
from tests.plugin_site import add_plugin, add_solver
from tests.support import PAPER_EXAMPLE, SAMPLES, draw

pytestmark = pytest.mark.usefixtures("folder")


def path_entities(name):
    return ezdxf.readfile(name).modelspace().query("*[layer=='AGV-GUIDE-PATH']")


def test_writes_the_path_beside_the_drawing_and_says_so(folder):
    before = (folder / "plant.dxf").read_bytes()
    code, out, err = run("solve", "plant.dxf")
    assert code == 0 and "Warning" not in err
    assert out.startswith("Guide path of 25 m, optimal: proven the shortest.\n")
    assert "4, all served" in out and out.endswith("Wrote plant.path.dxf\n")
    assert len(path_entities("plant.path.dxf")) == 1
    assert (folder / "plant.dxf").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("A.B.DXF", "A.B.path.dxf"),
        ("rev.2", "rev.2.path.dxf"),
        ("Süd 走线.dxf", "Süd 走线.path.dxf"),
    ],
)
def test_default_output_name(folder, name, output):
    (folder / "plant.dxf").rename(name)
    assert run("solve", name).code == 0
    assert set(files_in(folder)) == {name, output}


def test_every_target_is_written_and_an_old_one_replaced(folder):
    (folder / "out.dxf").write_text("old")
    arguments = ["-o", "out.dxf", "--json", "result", "--export", "a.svg", "--export", "b.lif.json"]
    assert run("solve", "plant.dxf", *arguments).code == 0
    assert files_in(folder) == ["a.svg", "b.lif.json", "out.dxf", "plant.dxf", "result"]
    assert json.loads((folder / "result").read_bytes())["length"] == 25
    assert len(path_entities("out.dxf")) == 1


def test_the_null_device_means_no_drawing(folder):
    assert run("solve", "plant.dxf", "-o", os.devnull, "--json", "-").json["length"] == 25
    assert files_in(folder) == ["plant.dxf"]


def test_in_place_changes_the_drawing_itself(folder):
    assert run("solve", "plant.dxf", "--in-place").code == 0
    assert run("solve", "plant.dxf", "--in-place", "-o", "plant.dxf", "--shape", "loop").code == 0
    assert files_in(folder) == ["plant.dxf"]
    assert len(path_entities("plant.dxf")) == 1
    assert run("verify", "plant.dxf", "--json", "-").json["length"] == 60


def test_json_on_stdout_is_alone_even_if_a_plugin_prints(site):
    add_solver(site, "chatty", "print('hello'); return Solution('stopped')")
    outcome = run("solve", "plant.dxf", "--solver", "chatty", "--json", "-")
    assert (outcome.code, outcome.json["status"], outcome.json["path"]) == (4, "stopped", [])
    assert "hello" in outcome.err and "[search-stopped]" in outcome.err


def test_with_no_path_there_is_no_drawing_but_a_picture_and_a_warning_of_the_old_one(folder):
    shutil.copy(SAMPLES / "no_path.dxf", "plant.dxf")
    (folder / "plant.path.dxf").write_text("old")
    code, out, err = run("solve", "plant.dxf", "--export", "a.svg", "--export", "b.csv")
    assert code == 3 and "infeasible" in out
    assert files_in(folder) == ["a.svg", "plant.dxf", "plant.path.dxf"]
    assert (folder / "plant.path.dxf").read_text() == "old"
    assert "'plant.path.dxf' still holds an earlier result" in err
    assert "'b.csv' was not written" in out


def test_in_place_with_no_path_warns_of_the_one_in_the_drawing():
    shutil.copy(SAMPLES / "no_path.dxf", "plant.dxf")
    assert "[stale-output]" not in run("solve", "plant.dxf", "--in-place").err
    assert run("solve", "plant.dxf", "--in-place", "--shape", "tree").code == 0
    assert "[stale-output]" in run("solve", "plant.dxf", "--in-place").err


def test_a_writers_remarks_reach_the_user(site):
    source = """
        class Plugin:
            def remarks(self, plan): return [Finding("lossy", "Names are cut.")]
            def write(self, plan): return b"x"
    """
    add_plugin(site, "writer", "short", source)
    assert "Warning: Names are cut. [lossy]" in run("solve", "plant.dxf", "--export", "a.short").err
    with pytest.warns(UserWarning, match="Names are cut"):
        spdp_cad.solve("plant.dxf").write("a.short")


def test_fleet_formats_refuse_unknown_units_before_the_search(folder, site):
    add_solver(site, "unreached", "raise RuntimeError")
    draw(PAPER_EXAMPLE, "plant.dxf", units=0)
    code, _, err = run("solve", "plant.dxf", "--solver", "unreached", "--export", "a.lif.json")
    assert code == 2 and "--units" in err
    assert files_in(folder) == ["plant.dxf"]


def test_the_paper_solver_reports_its_rounds():
    outcome = run("solve", "plant.dxf", "--solver", "paper", "--json", "result.json")
    rounds = json.loads(Path("result.json").read_bytes())["statistics"]["rounds"]
    assert f" s, {rounds} round" in outcome.out


def test_an_unproven_path_is_not_called_optimal(site):
    add_solver(
        site,
        "modest",
        """
        rim = [i for i, e in enumerate(problem.edges) if e.perimeter and e.length != 15]
        return Solution("feasible", tuple(rim), lower_bound=11)
        """,
    )
    code, out, _ = run("solve", "plant.dxf", "--solver", "modest")
    assert code == 0 and "optimal" not in out
    assert "55 m, feasible: valid, but not proven the shortest" in out
    assert "11 m on the length; the gap is 80%" in out


@pytest.mark.parametrize(
    ("drawing", "options", "lines"),
    [
        ("no_path", ["--partial"], ["leaving out 1 department", "13, 12 served", "Not served"]),
        ("paper_example", ["--skip", "1"], ["Skipped      '1'"]),
        ("paper_example", ["--zones", "2"], ["2 guide paths of", "Zone 2", "for transfers"]),
        ("paper_example", ["--aisle-width", "2", "--turn-radius", "1"], ["m² of floor", "Rounded"]),
        (
            "factory",
            ["--flows", SAMPLES / "factory.flows.csv", "--speed", "1.2"],
            [" mm (", "Loaded travel", "Busiest stretch", "at least", "Stations"],
        ),
        (
            "factory_aisles",
            ["--existing-layer", "existing*", "--existing-cost", "25%"],
            ["proven the cheapest", "built lanes counted at 25%", "on the cost"],
        ),
    ],
)
def test_the_summary_covers_what_was_asked_for(drawing, options, lines):
    code, out, _ = run("solve", SAMPLES / f"{drawing}.dxf", "-o", "out.dxf", *options)
    assert code == 0
    assert [line for line in lines if line not in out] == []
