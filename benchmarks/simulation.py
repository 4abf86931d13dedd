"""The simulator's speed and memory, and that it never locks up.

    python benchmarks/simulation.py [--sites N [--first-seed S]]

It prints CPU seconds and peak memory for a shift of 20 vehicles among 50 stations, and for ten
times as long. With --sites, it instead works N random sites flat out and checks each whole trace.
"""

import argparse
import csv
import itertools
import random
import tempfile
import time
import tracemalloc
from collections import Counter
from pathlib import Path

from simulation_sites import crowded_run

import spdp_cad
from spdp_cad.simulation.fleets import Fleets
from spdp_cad.simulation.from_plan import site_of
from spdp_cad.simulation.orders import HOUR
from spdp_cad.simulation.shift import Shift
from spdp_cad.stages import Context

STATIONS, VEHICLES, FLOWS, LOADS_AN_HOUR = 50, 20, 150, 150


def plant(folder):
    rooms, draw, table = spdp_cad.generate(STATIONS), random.Random(1), folder / "flows.csv"
    names = sorted(rooms)
    pairs = set(itertools.pairwise(names))
    while len(pairs) < FLOWS:
        pairs.add(tuple(draw.sample(names, 2)))
    with table.open("w", encoding="utf-8", newline="") as stream:
        rows = [(*pair, LOADS_AN_HOUR / FLOWS) for pair in sorted(pairs)]
        csv.writer(stream).writerows([("From", "To", "Trips an hour"), *rows])
    return spdp_cad.solve(rooms, shape="tree", units="m", flows=table)


def shifts():
    with tempfile.TemporaryDirectory() as folder:
        plan = plant(Path(folder))
    site = site_of(plan, Context(plan.settings))

    def shift(hours):
        fleets = Fleets(site, Context())
        by_zone, bays = fleets.lay_out(VEHICLES)
        run = Shift(fleets.course(by_zone, bays), fleets.orders, by_zone, (1, 1))
        run.run(hours * HOUR)
        return run

    shift(0.1)  # Loads the compiled search.
    print(f"{plan.length:.0f} m of lane\n\n| Hours | Ordered | Delivered | CPU s | Peak MB |")
    print("|---|---|---|---|---|")
    for hours in (8, 80):
        started = time.process_time()
        run = shift(hours)
        seconds = time.process_time() - started
        tracemalloc.start()
        shift(hours)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"| {hours} | {run.ordered} | {run.delivered} | {seconds:.2f} | {peak:.1f} |")


def sites(first, count):
    tally, started = Counter(), time.process_time()
    for seed in range(first, first + count):
        print(f"Site {seed}", end="\r", flush=True)
        shift = crowded_run(seed)
        tally["sites"] += 1
        tally["with walls"] += shift.course.site.free is not None
        tally["with a station on the lane"] += not shift.course.refuges >= {*shift.course.stations}
        tally["vehicles"] += len(shift.ledger.kept)
        tally["loads delivered"] += shift.delivered
    print(", ".join(f"{name}: {amount}" for name, amount in tally.items()))
    print(f"No lock-up and no fault, in {time.process_time() - started:.0f} CPU seconds")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=0)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    sites(arguments.first_seed, arguments.sites) if arguments.sites else shifts()
