"""The time and size of each export.

    python benchmarks/exports.py [--quick]

Times are the least CPU time of three writes, so they leave out the imports of the first.
"""

import argparse
import dataclasses
import random
import time
from pathlib import Path

import shapely

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.export.index import thumbnail
from spdp_cad.model import Curve, Drawing
from spdp_cad.pipeline.writing import Output

FLEET = ("lif.json", "opentcs.xml", "nav2.geojson", "building.yaml")
ENDINGS = ("json", "html", "svg", "png", "pdf", *FLEET, "csv")


def solved(departments):
    layout = generate_layout("merged", departments, 1)
    return spdp_cad.solve(layout, units="m", gap="20%", time_limit=20)


def over_clutter(plan, curves):
    """The plan with that many small random polylines as its original drawing."""
    rng = random.Random(1)
    x1, y1, x2, y2 = shapely.total_bounds([cell.polygon for cell in plan.departments])

    def curve():
        x, y, size = rng.uniform(x1, x2), rng.uniform(y1, y2), rng.uniform(0, (x2 - x1) / 100)
        return Curve(((x, y), (x + size, y), (x + size, y + size)))

    return dataclasses.replace(plan, drawing=Drawing(curves=tuple(curve() for _ in range(curves))))


def measured(write, plan):
    times = []
    for _ in range(3):
        started = time.process_time()
        content = write(plan)
        times.append(time.process_time() - started)
    return f"{1000 * min(times):,.0f} ms, {len(content) / 1000:,.0f} kB"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    many, curves = (100, 10_000) if parser.parse_args().quick else (1000, 400_000)
    small = solved(45)
    plans = {
        "45 departments": small,
        f"{many:,} departments": solved(many),
        f"45 over {curves:,} curves": over_clutter(small, curves),
    }
    writers = {f"`.{end}`": Output(Path(f"plan.{end}"), small.settings).render for end in ENDINGS}
    print("| Export |", " | ".join(plans), "|")
    print("|---" * (1 + len(plans)) + "|")
    for name, write in (writers | {"Batch thumbnail": thumbnail}).items():
        print(f"| {name} |", " | ".join(measured(write, plan) for plan in plans.values()), "|")


if __name__ == "__main__":
    main()
