"""Whole commands: the first run after installing, and later ones.

    python benchmarks/start_up.py [--against OTHER/bin/spdp-cad] [--runs N] [--cpu]

A first run starts with empty caches of compiled kernels and of fonts. Python's bytecode is cached,
as pip leaves it. The programs take turns, so that a busy machine slows each alike, and the table
holds medians. Another program is given the same drawings.
"""

from __future__ import annotations

import argparse
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SAMPLES = Path(__file__).resolve().parent.parent / "sample_drawings"
COMMANDS = (
    ("solve", "layout_45.dxf"),
    ("route", "warehouse.dxf", "--export", "report.html"),
)
CACHES = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "MPLCONFIGDIR")
BAD_USAGE = 2


def children_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def timed(command: list[str], folder: Path, clock: Callable[[], float]) -> float | None:
    """With its caches in `folder`. None if the program has no such command."""
    environment = os.environ | {name: str(folder / name) for name in CACHES}
    started = clock()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    seconds = clock() - started
    if done.returncode == BAD_USAGE and b"No such command" in done.stderr:
        return None
    if done.returncode:
        sys.exit(f"{shlex.join(command)} failed:\n{done.stderr.decode()}")
    return seconds


def measure(
    programs: dict[str, list[str]], words: list[str], runs: int, clock: Callable[[], float]
) -> dict[str, tuple[float, float]]:
    """For each program that has the command, its first run and the median of its later ones."""
    seconds: dict[str, list[float]] = {name: [] for name in programs}
    with tempfile.TemporaryDirectory() as scratch:
        for _ in range(1 + runs):
            for index, (name, program) in enumerate(programs.items()):
                folder = Path(scratch, str(index))
                folder.mkdir(exist_ok=True)
                (folder / "out.dxf").unlink(missing_ok=True)
                if (taken := timed([*program, *words, "-o", "out.dxf"], folder, clock)) is not None:
                    seconds[name].append(taken)
    return {name: (each[0], statistics.median(each[1:])) for name, each in seconds.items() if each}


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("--against", metavar="COMMAND", help="another installed spdp-cad")
    parser.add_argument("--runs", type=int, default=9, help="how many later runs")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine (POSIX)")
    arguments = parser.parse_args()
    programs = {"this": [sys.executable, "-m", "spdp_cad"]}
    if arguments.against:
        programs["other"] = shlex.split(arguments.against, posix=os.name != "nt")
    clock = children_cpu if arguments.cpu else time.perf_counter
    print("| Command | Program | First run | Later run | First to later | Later, to the other's |")
    print("|---|---|---:|---:|---:|---:|")
    for verb, drawing, *options in COMMANDS:
        figures = measure(programs, [verb, str(SAMPLES / drawing), *options], arguments.runs, clock)
        for name, (first, later) in figures.items():
            share = f"{later / figures['other'][1]:.2f}" if "other" in figures else ""
            print(
                f"| `{' '.join([verb, drawing, *options])}` | {name} | {first:.2f} s "
                f"| {later:.2f} s | {first / later:.1f} | {share} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
