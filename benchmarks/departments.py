"""How well the departments are found, on drawings whose rooms are known.

    python -m benchmarks.departments [buildings] [public] [invariance] [time] [--held-out]

It needs the folder `shared` beside the clone. `buildings` are real schools and offices, drawn in
each style of `benchmarks.drawn`; `public` are drawings that others made. A third of each is held
out: report its figures, and tune nothing on it. Recall and precision are means over drawings.
A reading is *badly wrong* if either is under 0.7, and *right* if both are at least 0.95.
"""

import argparse
import cmath
import dataclasses
import math
import random
import statistics
import tempfile
import time
from pathlib import Path

import ezdxf
import numpy as np
import shapely

from benchmarks.departments_score import LABELS, against_points, against_truth, overlap
from benchmarks.drawn import HELD_OUT, STYLES, TUNING, building, draw
from spdp_cad import plugins
from spdp_cad.departments.intake import complete_layout
from spdp_cad.errors import InputError
from spdp_cad.floor.survey import survey
from spdp_cad.stages import Context

SHARED = Path(__file__).parents[2] / "shared"
PUBLIC_HELD_OUT = (
    "cn_office",
    "de_house_r12",
    "factory_proxymix_4views",
    "hal9k_workshop",
    "lyon_learning_center",
    "mit_medialab_f3",
    "udg_lab",
)
BADLY_WRONG, RIGHT, SAME = 0.7, 0.95, 0.95
UNIT_FINDINGS = ("units-doubtful",)
"""They are right whatever the rooms are, and so count neither as noise nor as an alarm."""
MOVES = {
    "turned": lambda z: z * cmath.rect(1, math.radians(29)),
    "mirrored": lambda z: z.conjugate(),
    "moved": lambda z: z + complex(4e6, -5e5),
    "rescaled": lambda z: z * 10,
    "reordered": lambda z: z,
}


def read(path):
    context = Context()
    return plugins.for_file("reader", path).create(context.settings).read(path, context)


def public(held_out):
    paths = [*SHARED.glob("drawings/plans/*"), *SHARED.glob("plants/*")]
    labelled = sorted(path for path in paths if (LABELS / f"{path.stem}.tsv").exists())
    return [path for path in labelled if (path.stem in PUBLIC_HELD_OUT) == held_out]


def find(drawing, context=None):
    """The departments as the extractor names them, and the codes of all warnings up to repair."""
    findings, departments = [], ()
    context = dataclasses.replace(context or Context(), report=findings.append)
    try:
        context = dataclasses.replace(
            context, floor=context.floor or survey(drawing, context.settings)
        )
        layout = (
            plugins.find("extractor", "auto").create(context.settings).extract(drawing, context)
        )
        departments = layout.departments
        repair = plugins.find("refiner", "repair").create(context.settings)
        repair.refine(complete_layout(layout, drawing, context), context)
    except InputError as error:
        findings.append(error.finding)
    return departments, {f.code for f in findings if f.severity != "info"} - {*UNIT_FINDINGS}


def summary(title, results):
    """A row of the table, from pairs of a score and the warnings."""
    scores = [score for score, _ in results]
    wrong = [not codes for score, codes in results if score.worse < BADLY_WRONG]
    right = [bool(codes) for score, codes in results if score.worse >= RIGHT]
    named = sum(s.named for s in scores) / max(1, sum(s.found for s in scores))
    recall, precision = (
        statistics.mean(getattr(s, k) for s in scores) for k in ("recall", "precision")
    )
    return (
        f"| {title} | {recall:.3f} | {precision:.3f} | {named:.3f} "
        f"| {min(s.worse for s in scores):.2f} | {sum(wrong)} of {len(wrong)} "
        f"| {sum(right)} of {len(right)} |"
    )


def heading(*columns):
    print("\n| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")


def score_heading(first):
    columns = "Recall", "Precision", "Names", "Worst", "Badly wrong, silent", "Right, warned"
    heading(first, *columns)


def measure_buildings(held_out):
    score_heading("Style")
    with tempfile.TemporaryDirectory() as folder:
        for title, style in STYLES.items():
            results = []
            for name in HELD_OUT if held_out else TUNING:
                truth = draw(building(name), style, Path(folder) / "plan.dxf")
                departments, codes = find(read(truth.path))
                results.append((against_truth(departments, truth), codes))
            print(summary(title, results), flush=True)


def measure_public(held_out):
    score_heading("Drawing")
    results = []
    for path in public(held_out):
        departments, codes = find(read(path))
        results.append((against_points(departments, path.stem), codes))
        print(summary(path.stem, results[-1:]), flush=True)
    print(summary("all", results))


def moved(drawing, title):
    def place(point):
        z = MOVES[title](complex(*point))
        return z.real, z.imag

    def label(old):
        heading = MOVES[title](cmath.rect(1, math.radians(old.rotation))) - MOVES[title](0j)
        return dataclasses.replace(
            old,
            position=place(old.position),
            anchor=old.anchor and place(old.anchor),
            height=old.height * abs(heading),
            rotation=math.degrees(cmath.phase(heading)),
        )

    curves = [dataclasses.replace(c, points=tuple(map(place, c.points))) for c in drawing.curves]
    labels = list(map(label, drawing.labels))
    if title == "reordered":
        random.Random(0).shuffle(curves)
        random.Random(0).shuffle(labels)
    return dataclasses.replace(drawing, curves=tuple(curves), labels=tuple(labels)), place


def measure_invariance(held_out):
    """How many rooms come or go. Rescaling leaves the header as it was, and so wrong.

    The last column counts the lines whose role changes under the options that pin the floor.
    """
    heading("Drawing", "Rooms", *MOVES, "pinned")
    for path in public(held_out):
        drawing, changes = read(path), []
        before = [each.polygon for each in find(drawing)[0]]
        for title in MOVES:
            other, place = moved(drawing, title)
            after = shapely.STRtree([each.polygon for each in find(other)[0]])
            same = 0
            for room in before:
                room = shapely.transform(room, lambda p, f=place: np.array([*map(f, p)])).buffer(0)
                same += any(overlap(room, x) > SAME for x in after.geometries[after.query(room)])
            changes.append(len(before) + len(after) - 2 * same)
        floor = survey(drawing, Context().settings)
        pinned = survey(drawing, plugins.make_settings(dict(floor.pinned)))
        changes.append(sum(a != b for a, b in zip(floor.roles, pinned.roles, strict=True)))
        print(f"| {path.stem} | {len(before)} | {' | '.join(map(str, changes))} |", flush=True)


def seconds(work, *arguments):
    """The least processor time of three."""
    times = []
    for _ in range(3):
        started = time.process_time()
        work(*arguments)
        times.append(time.process_time() - started)
    return min(times)


def measure_time(held_out):
    heading("Drawing", "ezdxf.readfile", "Allowed", "Survey", "Departments")
    extractor = plugins.find("extractor", "auto").create(Context().settings)
    for path in (path for path in public(held_out) if path.suffix == ".dxf"):
        drawing, settings = read(path), Context().settings
        loading, surveying = seconds(ezdxf.readfile, path), seconds(survey, drawing, settings)
        finding = seconds(extractor.extract, drawing, Context(floor=survey(drawing, settings)))
        figures = loading, max(2 * loading, 0.5), surveying, finding
        print(f"| {path.stem} | {' | '.join(f'{x:.2f}' for x in figures)} |", flush=True)


MEASURES = {
    "buildings": measure_buildings,
    "public": measure_public,
    "invariance": measure_invariance,
    "time": measure_time,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measures", nargs="*", help=f"of {', '.join(MEASURES)}; all by default")
    parser.add_argument("--held-out", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.measures) - set(MEASURES):
        parser.error(f"no such measure: {', '.join(sorted(unknown))}")
    for measure in options.measures or MEASURES:
        MEASURES[measure](options.held_out)
