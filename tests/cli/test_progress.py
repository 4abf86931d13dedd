import signal
import sys

import pytest

from spdp_cad.cli import progress
from spdp_cad.stages import Progress
from tests.cli.running import files_in, run
from tests.cli.test_terminal import Terminal
from tests.plugin_site import add_solver

INTERRUPTED_SOLVER = """
    import signal
    for _ in range({times}):
        signal.raise_signal(signal.SIGINT)
    assert context.stop.is_set() and context.seconds_left == 0
    rim = [i for i, e in enumerate(problem.edges) if e.perimeter and e.length != 15]
    return Solution("feasible", tuple(rim))
"""


def test_ctrl_c_gives_the_best_path_so_far(folder, site):
    add_solver(site, "slow", INTERRUPTED_SOLVER.format(times=1))
    handler = signal.getsignal(signal.SIGINT)
    outcome = run("solve", "plant.dxf", "--solver", "slow", "--json", "-")
    assert (outcome.code, outcome.json["status"], outcome.json["length"]) == (0, "feasible", 55)
    assert "plant.path.dxf" in files_in(folder)
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_second_ctrl_c_aborts(folder, site):
    add_solver(site, "slow", INTERRUPTED_SOLVER.format(times=2))
    outcome = run("solve", "plant.dxf", "--solver", "slow", "--json", "-", "--export", "a.svg")
    assert outcome.json["findings"][-1]["code"] == "aborted"
    assert (outcome.code, outcome.json["status"]) == (4, "stopped")
    assert files_in(folder) == ["plant.dxf"]


@pytest.mark.parametrize("long_work", [False, True])
def test_without_a_terminal_there_are_notices_and_lines_on_long_work(
    monkeypatch, capsys, long_work
):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LOG_LINES", 0 if long_work else 1e9)
    watch = progress.Watch()
    with watch.displayed():
        watch.show(Progress("Compiling, once", notice=True))
        watch.show(Progress("Searching", 200, 150))
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("Compiling, once\n")
    assert ("best 200, bound 150, gap 25%" in err) == long_work


def test_a_terminal_gets_a_live_line(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    watch = progress.Watch()
    with watch.displayed():
        watch.show(Progress("Searching [/x]", 200, 150))
    assert "Searching [/x]" in screen.getvalue() and "gap 25%" in screen.getvalue()
