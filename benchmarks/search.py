"""The search: time and gap against size, and against other solvers in the same run.

    python benchmarks/search.py [sizes] [references] [peers] [paper] [--data DIR] [--plot FILE]
                                [--departments N ...]

With no part named, all four run, in about half an hour. `peers` needs the extra `benchmark`.
--departments picks rows of `sizes`.
`references` needs --data, a folder with `layouts/` and `drawings/plans/`.
"""

import argparse
import json
import pickle
import statistics
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil
from matplotlib.figure import Figure
from shapely import Polygon

import spdp_cad
from spdp_cad.solve.sweep import SweepSolver
from spdp_cad.stages import Context

FAMILIES = ("slicing", "merged", "bays")
# The search was tuned on seeds below 100.
FIRST_SEED = 1001
# Departments: (seeds for each family, time limit).
SIZES = {
    10: (3, 60),
    20: (3, 60),
    45: (10, 60),
    100: (10, 60),
    150: (5, 60),
    300: (2, 60),
    500: (2, 60),
    750: (2, 60),
    1000: (2, 60),
    5000: (1, 60),
}
PEERS = {"milp": "`milp` on HiGHS", "cpsat": "CP-SAT", "scip": "SCIP"}
PEER_SIZES, PEER_SECONDS = (45, 60, 80, 100), 20
PAPER_SIZES, PAPER_SECONDS = (30, 35, 40, 45), 60
PUBLISHED = dict(zip(range(10, 50, 5), (3, 14, 45, 130, 522, 2434, 2189, 6625), strict=True))


def table(headers, rows):
    for row in (headers, ["---"] * len(headers), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def seconds(value):
    return f"{value:.3f} s" if value < 1 else f"{value:.1f} s"


def layouts(size, seeds):
    for family in FAMILIES:
        for seed in range(FIRST_SEED, FIRST_SEED + seeds):
            yield spdp_cad.generate(family=family, departments=size, seed=seed)


def measure(source, **options):
    """One solve, with the time to its first path and the peak memory seen while it ran."""
    process, seen = psutil.Process(), {}

    def watch(progress):
        if progress.activity == "Searching":
            seen.setdefault("start", time.perf_counter())
            seen["memory"] = max(seen.get("memory", 0), process.memory_info().rss)
            if progress.cost is not None:
                seen.setdefault("first", time.perf_counter() - seen["start"])

    result = spdp_cad.solve(source, progress=watch, no_stations=True, **options)
    return {
        "departments": len(result.departments),
        "status": result.status,
        "length": result.length,
        "bound": result.lower_bound,
        "gap": 1.0 if result.gap is None else result.gap,
        "seconds": result.seconds["solve"],
        "first": seen.get("first", result.seconds["solve"]),
        "memory": seen["memory"],
    }


def measure_size(size):
    SweepSolver().prepare(Context())  # Or else small layouts would begin on the uncompiled sweep.
    seeds, limit = SIZES[size]
    return [measure(layout, time_limit=limit) for layout in layouts(size, seeds)]


def sizes(chosen):
    runs, rows = {}, []
    for size in chosen:
        # A process for each size, so that memory is that size's own.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            runs[size] = found = pool.submit(measure_size, size).result()
        times = [run["seconds"] for run in found]
        rows.append(
            (
                size,
                f"{SIZES[size][1]} s",
                f"{sum(run['status'] == 'optimal' for run in found)} of {len(found)}",
                seconds(statistics.median(times)),
                seconds(max(times)),
                seconds(max(run["first"] for run in found)),
                f"{max(run['gap'] for run in found):.2%}",
                f"{max(run['memory'] for run in found) / 1e6:.0f} MB",
            )
        )
    headers = "Departments, Limit, Proven, Median, Slowest, First path by, Worst gap, Memory"
    table(headers.split(", "), rows)
    return runs


def references(data):
    rows = []
    for path in sorted(data.glob("layouts/*/*.json")):
        document = json.loads(path.read_text(encoding="utf-8"))
        if document["path"]["status"] not in ("best known", "unknown"):
            continue
        cells = {cell["name"]: Polygon(cell["polygon"]) for cell in document["cells"]}
        run = measure(cells, gaps="off", tolerance=1e-5)
        known = document["path"].get("length")
        if known is not None and max(run["length"], run["bound"]) > known:
            raise SystemExit(f"{path.stem}: {run} is worse than the known {known}")
        figures = (
            f"{value:g}" if value else "none" for value in (known, run["length"], run["bound"])
        )
        rows.append((path.stem, *figures, run["status"], seconds(run["seconds"])))
    table(("Layout", "Best known", "Length", "Bound", "Status", "Time"), rows)

    rows = []
    for path in sorted(data.glob("drawings/plans/*.dxf")):
        try:
            run = measure(path)
            rows.append((path.stem, run["departments"], run["status"], seconds(run["seconds"])))
        except spdp_cad.InputError as error:
            rows.append((path.stem, "", f"refused: `{error.finding.code}`", ""))
    table(("Plan", "Departments", "Status", "Time"), rows)


def race(solvers, race_sizes, limit):
    """Each solver's seconds by size. A solver that runs out of time counts as just finishing."""
    problems = [
        spdp_cad.inspect(layout).problem for size in race_sizes for layout in layouts(size, 1)
    ]
    results = {}
    for solver in ("sweep", *solvers):
        command = [sys.executable, Path(__file__).parent / "peers" / "run.py", solver, str(limit)]
        done = subprocess.run(
            command, input=pickle.dumps(problems), stdout=subprocess.PIPE, check=True
        )
        results[solver] = [json.loads(line) for line in done.stdout.splitlines()]
        for (_, proven, length), (_, _, ours) in zip(
            results[solver], results["sweep"], strict=True
        ):
            if proven and abs(length - ours) > 1e-6 * ours:
                raise SystemExit(f"{solver} proves {length}, and the sweep {ours}")

    def cell(runs):
        unproven = sum(not proven for _, proven, _ in runs)
        mean = seconds(statistics.geometric_mean(time for time, _, _ in runs))
        return f"{mean} ({unproven} cut off)" if unproven else mean

    ratios = [
        min(results[solver][index][0] for solver in solvers) / ours
        for index, (ours, _, _) in enumerate(results["sweep"])
    ]
    count = len(FAMILIES)
    parts = {size: slice(count * k, count * k + count) for k, size in enumerate(race_sizes)}
    table(
        ("Departments", "`sweep`", *solvers.values(), "Ratio"),
        [
            (
                name,
                *(cell(runs[part]) for runs in results.values()),
                f"{statistics.geometric_mean(ratios[part]):.0f}",
            )
            for name, part in (parts | {"All": slice(None)}).items()
        ],
    )
    return {
        label.replace("`", ""): {
            size: statistics.geometric_mean(time for time, _, _ in results[solver][part])
            for size, part in parts.items()
        }
        for solver, label in solvers.items()
    }


def plot(runs, others, target):
    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.loglog(
        *zip(*PUBLISHED.items(), strict=True),
        "x:",
        color="grey",
        label="published (other hardware and layouts)",
    )
    for (label, times), marker in zip(others.items(), "sD^v", strict=False):
        axes.loglog(*zip(*times.items(), strict=True), f"{marker}-", markersize=4, label=label)
    proven = {
        size: statistics.median(run["seconds"] for run in found)
        for size, found in runs.items()
        if statistics.median(run["gap"] for run in found) == 0
    }
    first = {
        size: statistics.median(run["first"] for run in runs[size]) for size in runs if size >= 150
    }
    axes.loglog(*zip(*proven.items(), strict=True), "o-", color="black", label="sweep: proof")
    axes.loglog(
        *zip(*first.items(), strict=True),
        "o--",
        color="black",
        mfc="white",
        label="sweep: first path",
    )
    axes.set(xlabel="Departments", ylabel="Seconds")
    ticks = [size for size in SIZES if size != 750]
    axes.set_xticks(ticks, map(str, ticks))
    axes.grid(alpha=0.3)
    axes.legend(frameon=False, fontsize=9)
    figure.savefig(target, dpi=130)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--data", type=Path)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--departments", type=int, nargs="+", choices=SIZES, default=list(SIZES))
    arguments = parser.parse_args()
    known = ("sizes", "references", "peers", "paper")
    parts = arguments.parts or known
    if not set(parts) <= set(known) or (arguments.plot and "sizes" not in parts):
        parser.error(f"the parts are {', '.join(known)}; --plot needs sizes")
    runs, others = sizes(arguments.departments) if "sizes" in parts else {}, {}
    if "peers" in parts:
        others |= race(PEERS, PEER_SIZES, PEER_SECONDS)
    if "paper" in parts:
        others |= race({"paper": "`paper` on HiGHS"}, PAPER_SIZES, PAPER_SECONDS)
    if arguments.plot:
        plot(runs, others, arguments.plot)
    if "references" in parts and arguments.data:
        references(arguments.data)


if __name__ == "__main__":
    main()
