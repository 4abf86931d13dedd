"""CPU seconds from departments as drawn to their boundary graph, as the layout grows."""

import argparse
import random
import time

from shapely import box

from spdp_cad.departments.generate import generate_layout
from spdp_cad.lanes.boundaries.graph import boundary_graph
from spdp_cad.lanes.boundaries.refine.grow import GrowRefiner
from spdp_cad.lanes.boundaries.refine.repair import RepairRefiner
from spdp_cad.model import Department, Layout
from spdp_cad.stages import Context

# How far each side of a department stands back from its cell, in metres.
SETBACKS = {"tiling": [0.0], "even walls": [0.1], "walls and aisles": [0.1, 0.1, 0.15, 1.25]}


def drawn_layout(departments, setbacks):
    chance = random.Random(1)
    rooms = []
    for name, cell in generate_layout("slicing", departments, 1).items():
        sides = zip(cell.bounds, (1, 1, -1, -1), strict=True)
        room = box(*(side + inwards * chance.choice(setbacks) for side, inwards in sides))
        rooms.append(Department(name, room))
    return Layout(tuple(rooms), units="m", tolerance=0.02)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small layouts only")
    sizes = (45, 125) if parser.parse_args().quick else (45, 125, 1000, 5000)
    print("| Drawn as | Departments | Repair | Grow | Graph |\n|---|---:|---:|---:|---:|")
    for kind, setbacks in SETBACKS.items():
        for size in sizes:
            value, seconds = drawn_layout(size, setbacks), []
            for step in (RepairRefiner().refine, GrowRefiner().refine, boundary_graph):
                started = time.process_time()
                value = step(value, Context())
                seconds.append(f"{time.process_time() - started:.3f}")
            print(f"| {kind} | {size} | {' | '.join(seconds)} |", flush=True)


if __name__ == "__main__":
    main()
