"""summary.csv, summary.jsonl, index.html and the progress."""

import codecs
import csv
import io
import os
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from spdp_cad import Finding
from spdp_cad.batch import BatchProgress, solve_batch
from spdp_cad.batch.job import Row
from spdp_cad.batch.records import BatchRecord
from spdp_cad.batch.summary import write_summary
from spdp_cad.cli import batch as command
from spdp_cad.cli import main
from tests.batch.trials import drawing, lay_out, table
from tests.cli.running import run
from tests.plugin_site import add_plugin
from tests.support import SHARED, needs_shared

pytestmark = pytest.mark.usefixtures("solved")


def test_one_header_and_one_line_a_drawing():
    lay_out("in", {"a.dxf": drawing(), "b.dxf": "broken"})
    solve_batch("in", "out")
    summary = solve_batch(lay_out("in", {"c.dxf": drawing(12.5)}), "out")
    content = Path("out/summary.csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8 + b"drawing,status,departments,length,")
    assert len(content.splitlines()) == 4
    figures = ("status", "departments", "length", "units", "gap", "skipped", "output")
    assert [[row[name] for name in figures] for row in table().values()] == [
        ["optimal", "2", "10", "m", "0", "yes", "a.path.dxf"],
        ["error", "", "", "", "", "yes", ""],
        ["optimal", "2", "12.5", "m", "0", "no", "c.path.dxf"],
    ]
    assert [row["length"] for row in summary.rows()] == [10, None, 12.5]
    assert (summary.failed, summary.skipped) == (1, 2)


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_no_cell_becomes_a_formula_or_a_second_line(delimiter):
    texts = ["=1+1", "+1", "-1", "@A1", " \t=1", "\r=1", "a;=1", 'a;"=1', "a\n=1\u2028\x85\x1b"]
    records = [
        BatchRecord(
            text, text, "", Row("error", findings=(Finding("a", text, "error"),)), None, (), {}
        )
        for text in texts
    ]
    write_summary(Path(), lambda: ((record, False) for record in records))
    lines = Path("summary.csv").read_text(encoding="utf-8-sig").splitlines()
    assert len(lines) == 1 + len(texts)
    cells = [cell.strip() for row in csv.reader(lines, delimiter=delimiter) for cell in row]
    assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))] == []


def test_the_index_has_thumbnails_and_links_also_for_skipped_drawings():
    lay_out("in", {"R&D #1.dxf": drawing(), "bad.dxf": "broken"})
    for _ in range(2):
        solve_batch("in", "out", export="html")
    page = Path("out/index.html").read_text(encoding="utf-8")
    assert len(re.findall(r'<img[^>]*src="data:image/svg', page)) == 1
    assert 'href="R%26D%20%231.path.html"' in page
    assert 'href="bad.path.html"' in page
    assert "is not a DXF file" in Path("out/bad.path.html").read_text(encoding="utf-8")


def test_the_index_is_made_again_only_if_it_would_differ():
    index = Path("out/index.html")

    def names():
        solve_batch("in", "out")
        return re.findall(r"<b>(.*?)</b>", index.read_text(encoding="utf-8"))

    lay_out("in", {"a.dxf": drawing(), "b.dxf": drawing()})
    assert names() == ["a.dxf", "b.dxf"]
    os.utime(index, (0, 0))
    assert names() == ["a.dxf", "b.dxf"]
    assert index.stat().st_mtime == 0
    Path("in/b.dxf").unlink()
    assert names() == ["a.dxf"]
    index.write_bytes(b"")
    assert names() == ["a.dxf"]
    lay_out("in", {"a.dxf": drawing(17)})
    names()
    assert "17 m" in index.read_text(encoding="utf-8")


def test_warnings_are_counted_and_come_first_in_their_cell(site):
    source = """
    class Plugin:
        def refine(self, layout, context):
            context.report(Finding("aside", "An aside.", "info"))
            if layout.departments[0].polygon.area > 300:
                context.report(Finding("doubt", "A doubt."))
            return layout
    """
    add_plugin(site, "refiner", "wary", source)
    lay_out("in", {"a.dxf": drawing(10), "b.dxf": drawing(11)})
    outcome = run("batch", "in", "-o", "out", "--refiner", "wary")
    assert "Check the warnings of 1 drawing " in outcome.out
    assert table()["b.dxf"]["findings"].startswith("doubt: A doubt. | ")


def test_the_time_left_leaves_out_the_start_of_the_workers(monkeypatch, capsys):
    moments = iter([0, 0, 60, 70])
    monkeypatch.setattr(command, "time", SimpleNamespace(monotonic=lambda: next(moments)))
    log = command._Log()
    for done in range(3):
        log.show(BatchProgress("Solving", done, 5))
    assert capsys.readouterr().err == "Solving: 1 of 5\nSolving: 2 of 5, 0:00:30 left\n"


def test_a_log_gets_lines_with_the_time_left(monkeypatch):
    monkeypatch.setattr(command, "_SECONDS_BETWEEN_LOG_LINES", 0)
    outcome = run("batch", lay_out("in", {"a.dxf": drawing(), "b.dxf": ""}), "-o", "out")
    assert re.search(r"Solving: 2 of 2, 1 failed, 0:00:00 left", outcome.err)
    assert "Solving" not in outcome.out


def test_a_terminal_gets_a_bar_with_the_time_left(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert main(["batch", str(lay_out("in", {"a.dxf": drawing()})), "-o", "out"]) == 0
    assert re.search(r"Solving.*1/1.*\d:\d\d:\d\d.*left", sys.stderr.getvalue())


@needs_shared
def test_small_public_files_get_a_true_row():
    folder = SHARED / "drawings" / "format"
    small = [path for path in folder.iterdir() if path.stat().st_size < 100_000]
    summary = solve_batch(small, "out", time_limit=5)
    rows = list(summary.rows())
    assert {row["drawing"] for row in rows} == {path.name for path in small}
    for row in rows:
        assert not {"internal-error", "plugin-failed"} & {f["code"] for f in row["findings"]}
        assert (row["length"] is not None) == bool(row["outputs"])
        assert all(run("verify", Path("out", name)).code == 0 for name in row["outputs"])
