"""Everything but the solve on large drawings, against ezdxf.readfile alone.

Each side runs in a fresh process, and its imports count. spdp-cad reads the drawing, finds its
departments with no options, builds their graph and writes the drawing back. One edge stands in
for the solver's path. Both sides collect garbage as the user would have it: ezdxf by Python's
defaults, spdp-cad as its command does.
"""

from __future__ import annotations

import argparse
import dataclasses
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DEPARTMENTS = 45
BYTES_PER_MACHINE = 1320


def draw(target: Path, megabytes: float) -> dict[str, float]:
    """Departments with aisles between them, crowded with machines of every kind of entity."""
    import ezdxf

    from spdp_cad.departments.generate import generate_layout

    document = ezdxf.new("R2018", units=6)
    space, chance = document.modelspace(), random.Random(1)
    motor = document.blocks.new("MOTOR")
    motor.add_lwpolyline([(0, 0), (0.3, 0), (0.3, 0.2), (0, 0.2)], close=True)
    motor.add_line((0.3, 0.1), (0.4, 0.1))
    floors = []
    for name, cell in generate_layout("slicing", DEPARTMENTS, 1).items():
        floor = cell.buffer(-0.5, join_style="mitre")
        floors.append(floor.bounds)
        space.add_lwpolyline(floor.exterior.coords[:-1], close=True, dxfattribs={"layer": "AREAS"})
        label = space.add_text(name, height=1, dxfattribs={"layer": "NAMES"})
        label.set_placement(floor.centroid.coords[0])
    for index in range(int(megabytes * 1e6 / BYTES_PER_MACHINE)):
        left, bottom, right, top = chance.choice(floors)
        x, y = chance.uniform(left + 0.3, right - 1), chance.uniform(bottom + 0.3, top - 1)
        machine, pipes = {"layer": f"MACHINES-{index % 8}"}, {"layer": "PIPES"}
        outline = [(x, y), (x + 0.7, y), (x + 0.7, y + 0.5), (x, y + 0.5)]
        space.add_lwpolyline(outline, close=True, dxfattribs=machine)
        space.add_line((x, y), (x + 0.7, y + 0.5), dxfattribs=machine)
        space.add_line((x, y - 0.1), (x + 0.9, y - 0.1), dxfattribs=pipes)
        space.add_arc((x, y), 0.25, 0, 90, dxfattribs=machine)
        space.add_circle((x + 0.5, y + 0.25), 0.1, dxfattribs=pipes)
        space.add_blockref("MOTOR", (x, y), dxfattribs=machine | {"rotation": index % 4 * 90})
        space.add_text(f"M-{index}", height=0.08, dxfattribs=machine).set_placement((x, y))
    document.saveas(target)
    return {"entities": len(space)}


def with_ezdxf(source: Path) -> dict[str, float]:
    import ezdxf

    ezdxf.readfile(source)
    return {}


def with_spdp_cad(source: Path) -> dict[str, float]:
    from spdp_cad.cli.process import tune_process

    tune_process()
    from spdp_cad.model import Route, Solution
    from spdp_cad.pipeline.run import Run
    from spdp_cad.pipeline.writing import Output, write_outputs
    from spdp_cad.settings import Settings

    plan = Run(Settings()).inspect(source)
    plan = dataclasses.replace(plan, routes=(Route(plan.problem, Solution("feasible", (0,))),))
    started = time.perf_counter()
    write_outputs(plan, [Output(source.with_suffix(".path.dxf"), plan.settings)])
    written = time.perf_counter() - started
    return dict(plan.seconds, write=written, departments=len(plan.departments))


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def in_fresh_process(step: str, source: Path, megabytes: float) -> dict[str, float]:
    command = [sys.executable, __file__, "--step", step, str(source), str(megabytes)]
    return json.loads(subprocess.check_output(command))


def run_step(step: str, source: Path, megabytes: float) -> None:
    if step == "draw":
        figures = draw(source, megabytes)
    else:
        figures = with_ezdxf(source) if step == "ezdxf" else with_spdp_cad(source)
    print(json.dumps(figures | {"cpu": time.process_time(), "peak": peak_megabytes()}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1 and 5 MB instead of 5 and 50")
    parser.add_argument("--step", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.step:
        step, source, megabytes = arguments.step
        run_step(step, Path(source), float(megabytes))
        return
    print(
        "| Drawing | Entities | Departments found | ezdxf.readfile | spdp-cad | Time | Memory "
        "| Read, extract, write |\n|---|---|---|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "plant.dxf")
        for size in (1, 5) if arguments.quick else (5, 50):
            drawn, theirs, ours = (
                in_fresh_process(step, source, size) for step in ("draw", "ezdxf", "spdp-cad")
            )
            print(
                f"| {source.stat().st_size / 1e6:.0f} MB | {drawn['entities']:,} "
                f"| {ours['departments']} of {DEPARTMENTS} "
                f"| {theirs['cpu']:.1f} s, {theirs['peak']:.0f} MB "
                f"| {ours['cpu']:.1f} s, {ours['peak']:.0f} MB "
                f"| {ours['cpu'] / theirs['cpu']:.2f}x | {ours['peak'] / theirs['peak']:.2f}x "
                f"| {ours['read']:.1f} s, {ours['extract']:.1f} s, {ours['write']:.1f} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
