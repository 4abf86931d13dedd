"""Real worker processes: nothing that one of them does stops the run."""

import math
import queue
import signal
import sys
from concurrent.futures import Future
from pathlib import Path

import psutil
import pytest

from spdp_cad import Progress, Settings
from spdp_cad.batch import pools, solve_batch, supervisor
from spdp_cad.batch.job import DrawingJob, JobOutcome, Row
from tests.batch.trials import (
    TRIAL,
    calls,
    column,
    drawing,
    is_gone,
    lay_out,
    outputs,
    started,
    until,
    waiting,
)

COMMAND = ("spdp_cad", "batch", "in", "-o", "out", "--jobs=1")
COMMAND += tuple(f"--{name}={plugin}" for name, plugin in TRIAL.items())


def test_a_fault_a_crash_a_hog_and_a_hang_are_one_row_each(cues, monkeypatch):
    order = ["a", "raise", "crash", "hog", "b", "gate"]
    lay_out("in", {f"{index}.dxf": drawing(cue=cue) for index, cue in enumerate(order)})

    def tick(clock, *_, **__):
        """However slow the machine, time runs out at the gate and nowhere else."""
        real_tick(clock, *_, **__)
        clock.spent = math.inf if waiting(cues) else 0

    real_tick = supervisor._Clock.tick
    monkeypatch.setattr(supervisor._Clock, "tick", tick)
    before = set(psutil.Process().children())
    solve_batch("in", "out", jobs=1, memory_limit="100MB", **TRIAL)
    assert set(psutil.Process().children()) <= before
    errors = list(column("error").values())
    codes = [error.partition(":")[0].removeprefix("worker-") for error in errors]
    assert codes == ["", "plugin-failed", "died", "out-of-memory", "", "timeout"]
    assert "exit code 70, after 'last words'" in errors[2]
    # The first worker stayed warm until it crashed, and all used one thread.
    assert len({pid for _, pid, _ in calls(cues)}) == 3
    assert {threads for _, _, threads in calls(cues)} == {"1"}


@pytest.mark.parametrize(
    ("step", "pace", "hung"),
    [
        (Progress("Compiling", notice=True), 1, False),
        (Progress("Loading the solver"), 1, False),
        (Progress("Loading the solver"), 0, True),
        (Progress("Searching"), 1, True),
    ],
)
def test_loading_and_compiling_are_no_hang_while_the_worker_is_busy(step, pace, hung, monkeypatch):
    class Worker:
        """Stays at one step for 50 ticks of the clock."""

        alive, ticks, replies = True, 0, queue.SimpleQueue()

        def start(self, _):
            self.replies.put(step)
            return self.replies

        def find_children(self):
            pass

        def usage(self):
            self.ticks += 1
            if self.ticks == 50:
                self.replies.put(done)
            return 0, pace * self.ticks

    done = JobOutcome(Row("optimal"))
    monkeypatch.setattr(supervisor, "_TICK", 0.001)
    result = supervisor._watch(Worker(), DrawingJob("a", "a", {}, Settings(), (), {}, timeout=0.02))
    if hung:
        assert result.code == "worker-timeout"
        assert f"'{step.activity}'" in result.message
    else:
        assert result is done


@pytest.fixture
def calm(cues, request):
    """Lays out four drawings, the third behind a gate. Gives the outputs of an undisturbed run."""
    order = ["a", "b", request.param, "c"]
    lay_out("in", {f"{index}.dxf": drawing(10 + index, cue) for index, cue in enumerate(order)})
    request.getfixturevalue("solved")
    (cues / "open").touch()
    solve_batch("in", "calm", **TRIAL)
    for name in ("open", "calls"):
        (cues / name).unlink()
    return outputs("calm")


def at_the_gate(cues):
    """The worker that waits there, once the drawings before it are recorded."""
    until(lambda: waiting(cues) and len(list(Path("out").glob("*.dxf"))) == 2)
    return waiting(cues)[0]


def resumed(cues):
    (cues / "open").touch()
    summary = solve_batch("in", "out", **TRIAL)
    assert summary.statuses == {"optimal": 4}
    return summary


@pytest.mark.parametrize("calm", ["gate"], indirect=True)
def test_after_a_killed_worker_the_resumed_outputs_are_those_of_a_calm_run(calm, cues):
    with started(*COMMAND) as batch:
        psutil.Process(at_the_gate(cues)).kill()
        assert batch.wait(120) == 1
    assert list(column("status").values()) == ["optimal", "optimal", "error", "optimal"]
    assert "crashed or was killed" in column("error")["2.dxf"]
    assert resumed(cues).skipped == 3
    assert outputs() == calm


@pytest.mark.parametrize(
    "calm", ["gate-locked" if sys.platform == "linux" else "gate"], indirect=True
)
def test_after_a_killed_parent_no_worker_lives_on_and_the_run_resumes(calm, cues, tmp_path):
    with started(*COMMAND) as batch:
        worker = at_the_gate(cues)
        batch.kill()
    until(lambda: is_gone(worker))
    # The kill may fall between the second output and its record.
    assert resumed(cues).skipped in (1, 2)
    assert outputs() == calm
    assert list((tmp_path / "temp").iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
@pytest.mark.parametrize("calm", ["gate"], indirect=True)
def test_ctrl_c_keeps_what_is_done_and_says_how_to_go_on(calm, cues):
    with started(*COMMAND) as batch:
        worker = at_the_gate(cues)
        batch.send_signal(signal.SIGINT)
        printed, _ = batch.communicate(timeout=120)
    assert batch.returncode == 4
    assert "the same command resumes" in printed
    assert "Traceback" not in printed
    assert is_gone(worker)
    statuses = list(column("status").values())
    assert (statuses[0], statuses[2:]) == ("optimal", ["pending", "pending"])
    resumed(cues)
    assert outputs() == calm


@pytest.mark.parametrize(("size", "most"), [(1, 6), (60 * 10**6, 2)])
def test_work_in_flight_is_bounded(size, most):
    class Pool:
        submitted = 0

        def slots(self):
            return 2

        def submit(self, _):
            self.submitted += 1
            future = Future()
            future.set_result(None)
            return future

        def outcome(self, _):
            return None

    pool, job = Pool(), DrawingJob("a", "a", {"a": bytes(size)}, None, (), {}, 1)
    landed = enumerate(pools.outcomes(pool, ((index, job) for index in range(100))))
    in_flight = [pool.submitted - count for count, _ in landed]
    assert (len(in_flight), max(in_flight)) == (100, most)
