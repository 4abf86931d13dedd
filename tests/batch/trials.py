"""Drawings, a plugin that misbehaves on cue, and batches in processes of their own."""

import contextlib
import csv
import functools
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
from shapely import box

from spdp_cad.dxf.blank import drawing_of_polygons

# It acts on the name of a drawing's first department, and leaves a trace of every call.
TROUBLE = """
import os, re, sys, time
from pathlib import Path

class Plugin:
    def refine(self, layout, context):
        cues = Path(os.environ["TRIAL_CUES"])
        cue = min(department.name for department in layout.departments)
        with (cues / "calls").open("a") as calls:
            calls.write(f"{cue} {os.getpid()} {context.settings.threads}\\n")
        print("chatter that must not reach the pipe", flush=True)
        if cue == "crash":
            print("last words", file=sys.stderr, flush=True)
            os._exit(70)
        if cue == "hang":
            time.sleep(1000)
        if cue == "hog":
            self.hoard = b"x" * 700_000_000
            time.sleep(1000)
        if cue == "raise":
            raise RuntimeError("no luck")
        if cue.startswith("gate") and not (cues / "open").exists():
            (cues / f"waiting-{os.getpid()}").touch()
            if cue == "gate-locked":
                re.match("(a+)+b", "a" * 64)  # Never lets go of the interpreter's lock.
            while not (cues / "open").exists():
                time.sleep(0.05)
        return layout
"""
# It knows the answer for `drawing`, and spares each worker the loading of a real solver.
WALL = """
(wall,) = (index for index, edge in enumerate(problem.edges) if len(edge.departments) == 2)
return Solution("optimal", (wall,), lower_bound=problem.edges[wall].cost)
"""
TRIAL = {"refiner": "trouble", "solver": "wall"}


@functools.cache
def drawing(width=10, cue="a"):
    """Two rooms whose shortest path is their shared wall, as long as `width`."""
    rooms = {cue: box(0, 0, width, 30), "z": box(0, 30, width, 60)}
    return drawing_of_polygons(rooms, "m")


def lay_out(folder, files):
    for name, content in files.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(folder)


def table(folder="out"):
    """summary.csv by drawing."""
    with Path(folder, "summary.csv").open(encoding="utf-8-sig", newline="") as stream:
        return {row["drawing"]: row for row in csv.DictReader(stream)}


def column(name, folder="out"):
    return {drawing: row[name] for drawing, row in table(folder).items()}


def outputs(folder="out"):
    """The drawings' files, and whatever else should not be there."""
    own = ("summary.csv", "summary.jsonl", "index.html", ".spdp-batch.sqlite")
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.name not in own)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def waiting(cues):
    """The workers that have come to a closed gate."""
    return [int(path.name.removeprefix("waiting-")) for path in cues.glob("waiting-*")]


def calls(cues):
    """The cue, process and thread count of each call of the plugin."""
    return [tuple(line.split()) for line in (cues / "calls").read_text("utf-8").splitlines()]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextlib.contextmanager
def started(module, *arguments, log=None):
    """A Python program that sees the test's plugins, and does not outlive the block."""
    # A shell's background job ignores Ctrl-C, and would hand that on.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(
        [sys.executable, "-m", module, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdout=log or subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    signal.signal(signal.SIGINT, handler)
    with process:
        try:
            yield process
        finally:
            process.kill()
