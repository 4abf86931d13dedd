"""A real Dask scheduler and workers, all on loopback."""

import contextlib
import dataclasses
import json
import socket
import sys
import threading
from pathlib import Path

import psutil
import pytest

from spdp_cad import InputError, Settings
from spdp_cad.batch import cluster, solve_batch
from spdp_cad.batch.attempt import attempt
from spdp_cad.batch.job import DrawingJob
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
from tests.cli.running import run

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        self._log = stack.enter_context((folder / "dask.log").open("wb"))
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", file)
        until(lambda: file.exists() and file.read_bytes().strip().endswith(b"}"))
        self.address = json.loads(file.read_bytes())["address"]

    def add_worker(self):
        return self._start("worker", self.address, "--nthreads", 1, "--no-nanny")

    def _start(self, role, *arguments):
        # In a folder of their own, where the batch's relative paths lead nowhere.
        with contextlib.chdir(self._folder):
            module = f"distributed.cli.dask_{role}"
            process = started(module, *arguments, *LOOPBACK, log=self._log)
            return self._stack.enter_context(process)


@pytest.fixture
def dask(cues, tmp_path):
    pytest.importorskip("distributed")
    (tmp_path / "dask").mkdir()
    with contextlib.ExitStack() as stack:
        yield Cluster(stack, tmp_path / "dask")


def refusal(address):
    with pytest.raises(InputError) as raised:
        solve_batch("in", "out", scheduler=address, force=True, **TRIAL)
    return raised.value.finding


def test_a_cluster_loses_a_worker_and_gives_the_outputs_of_a_local_run(dask, cues, solved):
    files = {f"t/{width}.dxf": drawing(width) for width in range(12, 18)}
    files |= {"10.dxf": drawing(10, "gate"), "11.dxf": drawing(11, "gate")}
    lay_out("in", files | {"t/spdp-cad.toml": "flows = 't.csv'", "t/t.csv": "from,to,n\na,z,5"})
    workers = [dask.add_worker(), dask.add_worker()]

    def lose_one():
        try:
            until(lambda: len(waiting(cues)) == 2)
            workers[0].kill()
            workers[0].wait()
        finally:
            (cues / "open").touch()

    from distributed import Client

    with Client(dask.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    saboteur = threading.Thread(target=lose_one)
    saboteur.start()
    summary = solve_batch("in", "out", scheduler=dask.address, **TRIAL)
    saboteur.join()
    assert workers[0].returncode is not None
    assert summary.statuses == {"optimal": 8}
    assert [cue for cue, _, _ in calls(cues)].count("gate") == 3
    assert solved == []
    until(lambda: all(is_gone(int(pid)) for _, pid, _ in calls(cues)))
    solve_batch("in", "calm", **TRIAL)
    assert outputs() == outputs("calm")

    for cue, timeout, code in (("crash", None, "worker-died"), ("hang", 0.01, "worker-timeout")):
        lay_out("bad", {"a.dxf": drawing(cue=cue)})
        solve_batch("bad", "worse", scheduler=dask.address, timeout=timeout, **TRIAL)
        assert column("error", "worse")["a.dxf"].startswith(code)
    assert workers[1].poll() is None


def test_clusters_that_cannot_do_the_work(dask, cues, monkeypatch):
    lay_out("in", {"a.dxf": drawing(cue="gate")})
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "WORKER_WAIT_SECONDS", 0.3)
        assert refusal(dask.address).code == "cluster-without-workers"
    assert column("status") == {"a.dxf": "pending"}

    dask.add_worker()
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "__version__", "99.0")
        finding = refusal(dask.address)
    assert finding.code == "version-mismatch"
    assert "99.0" in finding.message

    def lose_the_scheduler():
        until(lambda: waiting(cues))
        psutil.Process(dask.scheduler.pid).kill()

    threading.Thread(target=lose_the_scheduler).start()
    assert refusal(dask.address).message.startswith("Lost the Dask scheduler")


def test_an_unreachable_scheduler(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    lay_out("in", {"a.dxf": drawing()})
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        outcome = run("batch", "in", "-o", "out", "--scheduler", address)
    assert outcome.code == 2
    assert outcome.err.count("\n") == 1
    assert f"Cannot reach a Dask scheduler at '{address}'" in outcome.err


def test_the_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run("batch", lay_out("in", {"a.dxf": drawing()}), "-o", "out", "--scheduler", "x")
    assert outcome.code == 2
    assert 'pip install ".[cluster]"' in outcome.err


def test_a_latecomer_with_other_packages_refuses_its_job():
    job = DrawingJob(
        "a.dxf", "a.dxf", {"a.dxf": drawing()}, Settings(), (), {"spdp-cad": "99.0"}, 1
    )
    for unfit in (job, dataclasses.replace(job, settings=Settings(solver="absent"))):
        outcome = attempt(unfit, Path(), print)
        assert (outcome.row.error.code, outcome.final) == ("version-mismatch", False)
