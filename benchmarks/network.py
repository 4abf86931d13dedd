"""One-way networks on random block layouts: how soon they are proven, or how near their bound.

    python benchmarks/network.py [--quick] [--free] [--departments N ...] [--time-limit SECONDS]

Each department has a stop at a random point of its outline, unless stations are --free. There are
three flows for each department, between random pairs, of 1 to 20 trips an hour.
"""

import argparse
import csv
import random
import tempfile
import time
from pathlib import Path

import spdp_cad

FLOWS_PER_DEPARTMENT = 3


def table(path, *rows):
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return path


def case(departments, seed, folder, flows_each=FLOWS_PER_DEPARTMENT):
    """The layout, and its tables of flows and of stops."""
    chance, cells = random.Random(seed), spdp_cad.generate(departments, seed=seed)
    points = (
        cell.exterior.interpolate(chance.random(), normalized=True) for cell in cells.values()
    )
    stops = [(name, at.x, at.y) for name, at in zip(cells, points, strict=True)]
    pairs = [(a, b) for a in cells for b in cells if a != b]
    chosen = chance.sample(pairs, min(len(pairs), flows_each * departments))
    flows = [(*pair, chance.randint(1, 20)) for pair in chosen]
    return (
        cells,
        table(folder / "flows.csv", ("From", "To", "Trips"), *flows),
        table(folder / "stops.csv", ("name", "x", "y"), *stops),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one small layout")
    parser.add_argument("--free", action="store_true", help="place the stations too")
    parser.add_argument("--departments", type=int, nargs="+", default=(20, 60))
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 6))
    parser.add_argument("--flows-each", type=int, default=FLOWS_PER_DEPARTMENT)
    parser.add_argument("--time-limit", type=float, default=60)
    asked = parser.parse_args()
    print("| Departments | Seed | Status | Travel | Gap | CPU seconds |")
    print("|---:|---:|---|---:|---:|---:|")
    for departments in (8,) if asked.quick else asked.departments:
        for seed in (1,) if asked.quick else asked.seeds:
            with tempfile.TemporaryDirectory() as folder:
                cells, flows, stops = case(departments, seed, Path(folder), asked.flows_each)
                options = {"flows": flows, "stops": None if asked.free else stops}
                started = time.process_time()
                plan = spdp_cad.solve(
                    cells, shape="network", time_limit=asked.time_limit, **options
                )
            seconds = time.process_time() - started
            figures = f"{plan.status} | {plan.travel:,.0f} | {plan.gap:.1%} | {seconds:.1f}"
            print(f"| {departments} | {seed} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
