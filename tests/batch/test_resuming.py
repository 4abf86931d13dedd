"""Nothing is lost, and nothing is done twice."""

import contextlib
import errno
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from spdp_cad import InputError
from spdp_cad.batch import packing, solve_batch
from spdp_cad.batch.records import Records
from spdp_cad.files import PARTIAL_SUFFIX
from tests.batch.trials import column, drawing, lay_out, outputs
from tests.cli.running import HEAVY, run
from tests.plugin_site import add_solver
from tests.support import ROOT, SAMPLES

RECORDS = Path("out/.spdp-batch.sqlite")


@pytest.fixture
def again(solved):
    """After a first run over a.dxf and b.dxf: runs again, and gives what that solved."""
    solve_batch(lay_out("in", {"a.dxf": drawing(10), "b.dxf": drawing(11)}), "out", export="csv")

    def again(source="in", output="out", export="csv", **options):
        solved.clear()
        solve_batch(source, output, export=export, **options)
        return solved

    return again


def test_unchanged_drawings_are_skipped_and_keep_their_rows(again):
    before = column("seconds")
    os.utime("in/a.dxf", (0, 0))
    assert again(jobs=3, timeout=99, shape="path") == []
    assert column("seconds") == before
    assert column("status") == {"a.dxf": "optimal", "b.dxf": "optimal"}
    assert column("skipped") == {"a.dxf": "yes", "b.dxf": "yes"}


def test_content_counts_even_with_the_same_size_and_date(again):
    status = Path("in/a.dxf").stat()
    Path("in/a.dxf").write_bytes(drawing(10).replace(b"DEPARTMENTS", b"DEPARTMENTZ"))
    os.utime("in/a.dxf", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert again() == ["a.dxf"]


@pytest.mark.parametrize("change", [{"force": True}, {"shape": "loop"}, {"export": "json"}])
def test_other_options_and_new_exports_redo_all(again, change):
    assert again(**change) == ["a.dxf", "b.dxf"]


def test_dropping_an_export_redoes_nothing(again):
    assert again(export=()) == []
    assert again() == []


def test_another_version_redoes_all(again, monkeypatch):
    monkeypatch.setattr(packing, "__version__", "99.0")
    assert again() == ["a.dxf", "b.dxf"]


def test_a_missing_or_cut_output_is_made_again(again):
    before = outputs()
    Path("out/a.path.csv").unlink()
    Path("out/b.path.dxf").write_bytes(b"0")
    assert again() == ["a.dxf", "b.dxf"]
    assert outputs() == before


def test_moving_the_sources_or_the_outputs_redoes_nothing(again):
    Path("in").rename("moved")
    assert again("moved") == []
    shutil.copytree("out", "copy")
    assert again("moved", "copy") == []


def test_outputs_that_no_longer_hold_are_removed(again):
    lay_out(".", {"in/a.dxf": "broken", "out/notes.txt": "the user's"})
    shutil.copy(SAMPLES / "no_path.dxf", "in/b.dxf")
    again()
    assert column("status") == {"a.dxf": "error", "b.dxf": "infeasible"}
    assert set(outputs()) == {"notes.txt"}
    assert again() == []
    assert run("batch", "in", "-o", "out").code == 1


def test_a_filled_in_flow_table_is_neither_replaced_nor_removed(again):
    again(export="flows.csv")
    filled = b",a,z\na,,5\nz,7,\n" + b"\n" * 100
    lay_out("out", {"a.path.flows.csv": filled, "b.path.flows.csv": filled})
    assert again("in/a.dxf", export="flows.csv") == ["a.dxf"]
    assert column("status") == {"a.dxf": "error"}
    again(force=True)
    assert "stale-output" in column("findings")["b.dxf"]
    assert outputs()["a.path.flows.csv"] == outputs()["b.path.flows.csv"] == filled


def test_a_proof_that_there_is_no_path_is_no_failure(solved):
    outcome = run("batch", SAMPLES / "no_path.dxf", "-o", "out", "--export", "json")
    assert outcome.code == 0
    assert json.loads(outputs()["no_path.path.json"])["status"] == "infeasible"


@pytest.mark.parametrize("body", ["return Solution('stopped')", "raise MemoryError", "1 / 0"])
def test_a_failure_of_circumstance_is_tried_again(body, site, solved):
    add_solver(site, "unlucky", body)
    lay_out("in", {"a.dxf": drawing()})
    for _ in range(2):
        assert run("batch", "in", "-o", "out", "--solver", "unlucky").code == 1
    assert solved == ["a.dxf", "a.dxf"]


def test_a_full_disk_stops_the_run_and_the_next_resumes(solved, monkeypatch):
    lay_out("in", {f"{width}.dxf": drawing(width) for width in range(10, 14)})
    solve_batch("in", "calm")

    def fsync(_):
        if len(list(Path("out").glob("*.dxf"))) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        outcome = run("batch", "in", "-o", "out")
    assert outcome.code == 2
    assert "[disk-full]" in outcome.err
    assert len(outputs()) == 2
    assert solve_batch("in", "out").skipped == 2
    assert outputs() == outputs("calm")


def test_an_output_that_cannot_be_written_is_a_row_and_is_tried_again(solved):
    lay_out(".", {"in/sub/a.dxf": drawing(), "in/b.dxf": drawing(), "out/sub": "in the way"})
    assert solve_batch("in", "out").statuses == {"optimal": 1, "error": 1}
    assert column("error")["sub/a.dxf"].startswith("unwritable-target")
    Path("out/sub").unlink()
    assert solve_batch("in", "out").statuses == {"optimal": 2}


@pytest.mark.skipif(sys.platform == "win32", reason="needs links")
def test_a_link_in_the_output_folder_is_not_written_through(again):
    Path("out/a.path.dxf").unlink()
    Path("out/a.path.dxf").symlink_to("../in/a.dxf")
    again()
    assert column("status")["a.dxf"] == "error"
    assert Path("in/a.dxf").read_bytes() == drawing(10)


def test_a_run_that_dies_between_two_files_leaves_nothing_trusted(again, monkeypatch):
    before = outputs()

    def die(*_):
        lay_out("out", {f".left{PARTIAL_SUFFIX}": "half", "a.path.csv": bytes(size)})
        raise KeyboardInterrupt

    size = len(before["a.path.csv"])
    lay_out("in", {"a.dxf": drawing(12)})
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("spdp_cad.batch.outputs.write_files", die)
        again()
    assert column("status") == {"a.dxf": "pending", "b.dxf": "optimal"}
    lay_out("in", {"a.dxf": drawing(10)})
    assert again() == ["a.dxf"]
    assert outputs() == before


def test_two_runs_cannot_share_a_folder(again):
    with contextlib.closing(Records(Path("out"), print)), pytest.raises(InputError) as raised:
        again()
    assert raised.value.finding.code == "output-in-use"


def test_damaged_records_cost_only_time(again):
    before = outputs()
    RECORDS.write_bytes(b"rubbish" * 1000)
    summary = solve_batch("in", "out", export="csv")
    assert [finding.code for finding in summary.findings] == ["records-damaged"]
    assert outputs() == before


def test_records_of_a_later_version_are_left_alone(again):
    with contextlib.closing(sqlite3.connect(RECORDS)) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="Upgrade"):
        again()


def test_the_stored_records_give_the_stored_summary(solved, monkeypatch):
    formats = ROOT / "tests" / "formats"
    monkeypatch.setattr(packing, "__version__", "0.0")
    lay_out(".", {"in/hall.dxf": "a", "in/Süd/bad.dxf": "b", "out/hall.path.dxf": "12345"})
    with contextlib.closing(sqlite3.connect(RECORDS)) as database:
        database.executescript((formats / "batch-records-1.sql").read_text(encoding="utf-8"))
    summary = solve_batch("in", "out")
    stored = (formats / "batch-summary-1.jsonl").read_text(encoding="utf-8").splitlines()
    assert list(summary.rows()) == list(map(json.loads, stored))
    assert solved == []


def test_a_rerun_starts_no_worker_and_imports_nothing_heavy(again):
    script = (
        "import sys, spdp_cad.batch; print(spdp_cad.batch.solve_batch('in', 'out').skipped);"
        f"print([name for name in {[*HEAVY, 'spdp_cad.batch.pools']} if name in sys.modules])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], encoding="utf-8")
    assert printed.split() == ["2", "[]"]
