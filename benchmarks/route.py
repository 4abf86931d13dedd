"""`route` against the truth: collisions, rooms served, turns, length, time and memory.

    python -m benchmarks.route [SUITE or SITE ...] [--styles ...] [--pictures DIR]

The suites are plants (the default), tuning, held-out and scaling. `tuning` and `held-out` need the
folder `shared` beside the clone. A room counts if the vehicle can reach a place that serves it.
"""

import argparse
import itertools
import json
import math
import statistics
import tomllib
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import shapely

from benchmarks import route_worker
from benchmarks.drawn import STYLES
from benchmarks.route_cases import SITES, SUITES, WIDTHS, Case
from benchmarks.route_picture import picture
from benchmarks.route_score import score

CACHE = Path(__file__).parents[1] / "build" / "route-benchmark"
HEADER = (
    f"{'':44} {'served':>9} {'hit m':>6} {'out m':>6} {'turns':>5} {'length':>6} {'/grid':>5} "
    f"{'nodes':>5} {'cpu s':>6} {'search':>6} {'MB':>5}"
)


def measure(case: Case, worker: Executor, arguments: argparse.Namespace) -> dict:
    reach = case.reach(arguments.cache)
    if arguments.command == "route":
        options = {"vehicle": case.vehicle}
    else:
        options = {"vehicle_width": f"{reach.width}m", "shape": "tree", "partial": True}
    options |= tomllib.loads("\n".join(arguments.set))
    run = worker.submit(route_worker.run, arguments.command, reach.truth.path, options).result()
    lanes = reach.truth.to_metres(shapely.MultiLineString([p for p in run.path if len(p) > 1]))
    scored = score(reach, lanes)
    reference = shapely.MultiLineString()
    if not arguments.no_grid:
        reference = case.reference(arguments.cache, reach, scored.served)
    row = vars(case) | {
        "case": str(case),
        "area": reach.truth.outline.area,
        "served": len(scored.served),
        "reachable": len(reach.reachable),
        "served_enterable": len(scored.served & reach.enterable),
        "enterable": len(reach.enterable),
        "missed": sorted(room.name for room in scored.missed),
        "colliding": scored.colliding.length,
        "outdoors": scored.outdoors.length,
        "turns": scored.quarter_turns,
        "length": scored.length,
        "pieces": scored.pieces,
        "grid": reference.length,
    }
    row |= {key: value for key, value in vars(run).items() if key not in ("path", "stations")}
    if arguments.pictures:
        stations = reach.truth.to_metres(shapely.MultiPoint(run.stations))
        target = arguments.pictures / f"{case}.png"
        picture(target, f"{case}: {run.status}", reach, scored, lanes, stations, reference)
    return row


def over(first: float, second: float) -> float:
    return first / second if second else math.nan


def line(row: dict) -> str:
    remarks = [row["status"], *row["warnings"], row["error"]]
    if row["pieces"] > 1:
        remarks.insert(1, f"IN {row['pieces']} PIECES")
    return (
        f"{row['case'][-44:]:44} {row['served']:4}/{row['reachable']:<4} {row['colliding']:6.1f} "
        f"{row['outdoors']:6.1f} {over(row['turns'], row['served']):5.2f} {row['length']:6.0f} "
        f"{over(row['length'], row['grid']):5.2f} {row['nodes']:5} {row['cpu']:6.2f} "
        f"{row['stages'].get('solve', math.nan):6.2f} {row['megabytes']:5.0f} {' '.join(remarks)}"
    )


def summary(groups: dict[str, list[dict]]) -> None:
    """Shares and ratios are of the sums over the cases."""
    print(
        "\n| | Cases | Colliding | Outdoors | Served | Of those it can enter | Worst case "
        "| Turns a room | Length over grid | Proven | Median CPU | Most CPU | Peak memory |"
    )
    print("|---" * 13 + "|")
    for name, rows in groups.items():

        def total(key: str, rows: list[dict] = rows) -> float:
            return sum(row[key] for row in rows)

        def faults(key: str, rows: list[dict] = rows) -> str:
            return f"{total(key, rows):.1f} m in {sum(row[key] > 0 for row in rows)}"

        compared, cpu = [row for row in rows if row["grid"]], [row["cpu"] for row in rows]
        worst = min((r["served"] / r["reachable"] for r in rows if r["reachable"]), default=1)
        print(
            f"| {name} | {len(rows)} | {faults('colliding')} | {faults('outdoors')} "
            f"| {over(total('served'), total('reachable')):.1%} "
            f"| {over(total('served_enterable'), total('enterable')):.1%} | {worst:.0%} "
            f"| {over(total('turns'), total('served')):.2f} "
            f"| {over(total('length', compared), total('grid')):.2f} "
            f"| {sum(row['status'] == 'optimal' for row in rows)} | {statistics.median(cpu):.1f} s "
            f"| {max(cpu):.1f} s | {max(row['megabytes'] for row in rows):.0f} MB |"
        )


def growth(rows: list[dict]) -> None:
    found = {Case(row["site"], row["style"], row["vehicle"], row["seed"]): row for row in rows}
    for small, large in (("plant100", "plant1000"), ("warehouse", "warehouse10")):
        for case, row in found.items():
            base = found.get(Case(small, case.style, case.vehicle, case.seed))
            if case.site == large and base:
                print(
                    f"{case}: {row['area'] / base['area']:.1f} times the area of {small} in "
                    f"{over(row['cpu'], base['cpu']):.1f} times the time; stages: "
                    + ", ".join(f"{stage} {time:.1f} s" for stage, time in row["stages"].items())
                )


def parsed() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("suites", nargs="*", default=["plants"], help=f"or a building, or of: {' '.join(SITES)}")
    add(
        "--styles",
        nargs="+",
        default=["clean"],
        choices=[*STYLES, "all", "mixed"],
        help="mixed gives each site the next style",
    )
    add("--vehicles", nargs="+", default=["amr"], choices=WIDTHS)
    add("--seeds", nargs="+", default=[0], type=int)
    add("--set", nargs="+", default=[], metavar="KEY=TOML", help="options, as time_limit=10")
    add("--command", default="route", choices=("route", "solve"), help="solve, for comparison")
    add("--no-grid", action="store_true", help="leave out the grid tree")
    add("--pictures", type=Path, metavar="DIR", help="a PNG of each case")
    add("--json", type=Path, metavar="FILE", help="every figure, and the rooms that were missed")
    add("--cache", type=Path, default=CACHE, metavar="DIR")
    arguments = parser.parse_args()
    for name in arguments.suites:
        if not SUITES.get(name) and name not in (*SITES, *SUITES["tuning"], *SUITES["held-out"]):
            parser.error(f"{name} is no suite or site, or needs the folder shared")
    return arguments


def cases(suite: str, arguments: argparse.Namespace) -> list[Case]:
    styles = STYLES if "all" in arguments.styles else arguments.styles
    sites, turns = SUITES.get(suite, [suite]), itertools.cycle(STYLES)
    every = itertools.product(sites, styles, arguments.seeds)
    drawings = [(site, next(turns) if s == "mixed" else s, seed) for site, s, seed in every]
    return [
        Case(site, style, v, seed) for site, style, seed in drawings for v in arguments.vehicles
    ]


def main() -> None:
    arguments, groups = parsed(), {}
    print(HEADER)
    with ProcessPoolExecutor(1, get_context("spawn")) as worker:
        worker.submit(route_worker.warm_up, arguments.command).result()
        for suite in arguments.suites:
            for case in cases(suite, arguments):
                row = measure(case, worker, arguments)
                print(line(row), flush=True)
                style = "mixed" if "mixed" in arguments.styles else case.style
                groups.setdefault(f"{suite}, {style}, {case.vehicle}", []).append(row)
    rows = [row for group in groups.values() for row in group]
    growth(rows)
    summary(groups | ({"All": rows} if len(groups) > 1 else {}))
    if arguments.json:
        arguments.json.write_text(json.dumps(rows, indent=1), encoding="utf-8")


if __name__ == "__main__":
    main()
