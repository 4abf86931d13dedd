"""Batch against `solve` once a file: speed, a rerun, and the parent's memory.

    python benchmarks/batch.py [--quick]

The drawings have 20 to 45 departments, from the three generated families in turn. `solve` is timed
on a sample and scaled up. The memory run repeats 100 drawings of 4 departments under many names:
the parent only passes bytes along, so what it could hoard depends on their number.
"""

import argparse
import contextlib
import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from spdp_cad.departments.generate import generate_layout
from spdp_cad.dxf.blank import drawing_of_polygons

FAMILIES = ("slicing", "merged", "bays")
SIZES = range(20, 46)


def drawing(departments, seed):
    return drawing_of_polygons(generate_layout(FAMILIES[seed % 3], departments, seed), "m")


def lay_out(folder, contents):
    for index, content in enumerate(contents):
        path = folder / f"supplier-{index // 250}" / f"plant-{index}.dxf"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return folder


def run(*arguments, watch_memory=False):
    """Seconds, and the peak resident bytes of the command's own process."""
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "spdp_cad", *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while watch_memory and process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
        if process.wait() not in (0, 3):
            raise SystemExit(f"{' '.join(command)} ended with {process.returncode}")
    return time.perf_counter() - started, peak


def rows(output):
    lines = (output / "summary.jsonl").read_text(encoding="utf-8").splitlines()
    return list(map(json.loads, lines))


def speed(folder, count, sample):
    contents = (drawing(SIZES[seed % len(SIZES)], seed) for seed in range(count))
    source = lay_out(folder / "drawings", contents)
    files = sorted(source.rglob("*.dxf"))[:: count // sample]
    run("solve", files[0], "-o", folder / "one.dxf")  # Fills the compiled code's cache.
    each = sum(run("solve", file, "-o", folder / "one.dxf")[0] for file in files) / len(files)
    singly = each * count
    one, _ = run("batch", source, "-o", folder / "one", "--jobs", 1)
    two, _ = run("batch", source, "-o", folder / "two", "--jobs", 2)
    again, _ = run("batch", source, "-o", folder / "two", "--jobs", 2)
    first, second = rows(folder / "one"), rows(folder / "two")
    assert [row["length"] for row in first] == [row["length"] for row in second]
    assert sum(row["skipped"] for row in second) == count

    print(f"| {count:,} drawings of 20 to 45 departments | Seconds | Against two jobs |")
    print("|---|---:|---:|")
    print(
        f"| `solve` once a file (from {len(files)} files) | {singly:,.0f} | {singly / two:.1f}x |"
    )
    print(f"| `batch --jobs 1` | {one:.1f} | {one / two:.2f}x |")
    print(f"| `batch --jobs 2` | {two:.1f} | 1x |")
    print(f"| The same again, nothing changed | {again:.2f} | {again / two:.1%} |\n", flush=True)


def memory(folder, counts):
    small = [drawing(4, seed) for seed in range(100)]
    print("| Drawings | Peak memory of the parent |")
    print("|---:|---:|")
    for count in counts:
        source = lay_out(folder / f"in-{count}", itertools.islice(itertools.cycle(small), count))
        output = folder / f"out-{count}"
        _, peak = run("batch", source, "-o", output, "--jobs", 2, watch_memory=True)
        assert len(rows(output)) == count
        print(f"| {count:,} | {peak / 1e6:.0f} MB |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--quick", action="store_true", help="a tenth of the drawings")
    quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder), *((100, 5) if quick else (1000, 20)))
        memory(Path(folder), (100, 1000) if quick else (1000, 10_000))


if __name__ == "__main__":
    main()
