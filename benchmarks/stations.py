"""Travel saved by placing stations, and again by designing the path with them.

    python benchmarks/stations.py FOLDER [--quick]

FOLDER holds layouts as JSON: `cells` of {name, polygon}, and `flows` of [from, to, amount].
FloorSet files are chips rather than factories, and are left out. The joint design weighs travel
so that, on the shortest path, it counts four times as much as length. Generated layouts of 20
departments follow, with random flows. Seconds are CPU time.
"""

import argparse
import csv
import itertools
import json
import random
import statistics
import tempfile
import time
from pathlib import Path

from shapely import Polygon

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.flow.stations import StationAnalyser
from spdp_cad.stages import Context

AS_GIVEN = {"gaps": "off", "tolerance": 1e-5}
TRAVEL_SHARE = 4
# The share of the ordered pairs of departments that have trips.
DENSITIES = {"sparse": 0.06, "dense": 1.0}
COLUMNS = (
    "Layout",
    "Departments",
    "Travel, mid-frontage",
    "Saved by stations",
    "Seconds",
    "Saved again by joint design",
    "Path longer by",
    "Proven",
    "Seconds",
)


def facility_layouts(folder):
    documents = {
        path.stem: json.loads(path.read_text(encoding="utf-8"))
        for path in sorted(folder.rglob("*.json"))
        if not path.name.startswith("FloorSet")
    }
    with_flows = [(name, each) for name, each in documents.items() if each.get("flows")]
    return sorted(with_flows, key=lambda item: len(item[1]["cells"]))


def generated_layouts():
    for family, flows in itertools.product(("slicing", "merged", "bays"), DENSITIES):
        chance, cells = random.Random(1), generate_layout(family, 20, 1)
        pairs = [p for p in itertools.permutations(cells, 2) if chance.random() < DENSITIES[flows]]
        document = {
            "cells": [{"name": name, "polygon": cell} for name, cell in cells.items()],
            "flows": [(*pair, chance.randint(1, 10)) for pair in pairs],
        }
        yield f"{family}, {flows}", document


def measure(document, table, time_limit):
    """The shortest plan and the seconds for its stations; the joint plan and its seconds."""
    cells = {cell["name"]: Polygon(cell["polygon"]) for cell in document["cells"]}
    with table.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([("From", "To", "Trips"), *document["flows"]])
    shortest = spdp_cad.solve(cells, flows=table, **AS_GIVEN)
    if not shortest.routes:
        return shortest, None, None, None
    started = time.process_time()
    StationAnalyser().analyse(shortest, Context(shortest.settings))
    seconds = time.process_time() - started
    weight = TRAVEL_SHARE * shortest.length / shortest.travel
    options = {"travel_weight": weight, "time_limit": time_limit, **AS_GIVEN}
    started = time.process_time()
    joint = spdp_cad.solve(cells, flows=table, **options)
    return shortest, seconds, joint, time.process_time() - started


def row(*cells):
    print("| " + " | ".join([*map(str, cells), *[""] * (len(COLUMNS) - len(cells))]) + " |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quick", action="store_true", help="only layouts of up to 12 departments")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for a joint design")
    arguments = parser.parse_args()
    layouts = facility_layouts(arguments.folder)
    layouts = [each for each in layouts if not arguments.quick or len(each[1]["cells"]) <= 12]
    if not layouts:
        parser.error(f"{arguments.folder} holds no layout with flows")
    tabulate(layouts, arguments.time_limit)
    if not arguments.quick:
        print()
        tabulate(generated_layouts(), arguments.time_limit)


def tabulate(layouts, time_limit):
    row(*COLUMNS)
    row("---", *["---:"] * (len(COLUMNS) - 1))
    savings = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, document in layouts:
            table = Path(scratch) / "flows.csv"
            shortest, seconds, joint, joint_seconds = measure(document, table, time_limit)
            if joint is None:
                row(name, len(document["cells"]), f"no path ({shortest.status})")
                continue
            placed = 1 - shortest.travel / shortest.mid_frontage_travel
            again = 1 - joint.travel / shortest.travel
            longer = joint.length / shortest.length - 1
            savings.append((placed, again, longer))
            row(
                name,
                len(document["cells"]),
                f"{shortest.mid_frontage_travel:,.0f}",
                f"{placed:.1%}",
                f"{seconds:.3f}",
                f"{again:z.1%}",
                f"{longer:z.1%}",
                "yes" if joint.status == "optimal" else "no",
                f"{joint_seconds:.1f}",
            )
    placed, again, longer = (f"{statistics.mean(each):.1%}" for each in zip(*savings, strict=True))
    row("Mean", "", "", placed, "", again, longer)


if __name__ == "__main__":
    main()
