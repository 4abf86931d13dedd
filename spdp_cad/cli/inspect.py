"""spdp-cad inspect."""

from __future__ import annotations

import os
import re
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from spdp_cad.cli import terminal
from spdp_cad.cli.options import Drawing, Exports, Json, Options
from spdp_cad.cli.progress import Watch
from spdp_cad.cli.results import Results
from spdp_cad.errors import InputError
from spdp_cad.export.wording import area_text, counted, trusted_units
from spdp_cad.model import Floor, Layout, Plan, Problem
from spdp_cad.model.floor import Role
from spdp_cad.pipeline.map_defaults import with_map_defaults
from spdp_cad.pipeline.run import Run
from spdp_cad.text import listing, number, place

_MOST_DEPARTMENTS = 150
_MOST_READINGS = 6
_NODE_KINDS = {2: "corner", 3: "T-junction", 4: "crossing"}


def inspect(
    drawing: Drawing, json: Json = None, export: Exports = None, *, options: Options
) -> int:
    """Show what is understood of a drawing, without solving.

    Lists the ways in which it could be read, the departments, the boundary graph, what was left
    out, what each line is on the floor, and the options that pin this reading.

    Examples:
      spdp-cad inspect plant.dxf --export understood.png
      spdp-cad inspect plant.dxf --layer ROOMS --json -
      spdp-cad inspect plant.dxf --export plant.flows.csv
    """
    source, watch = Path(drawing), Watch()
    with watch.displayed():
        options = replace(options, stored=with_map_defaults(source, options.merged))
        results = Results(source, options, json, export)
        for output in results.outputs:
            if output.needs == "path":
                raise InputError(
                    "nothing-to-write",
                    f"'{output.target}' needs a path, and inspect finds none. Use spdp-cad solve, "
                    "or export a picture, a report, or an empty flow table as NAME.flows.csv.",
                )
        results.check()
        run = Run(results.settings, watch.show)
        with results.reporting_failure(lambda: run.plan):
            plan = results.write(run.inspect(source))
    return results.present(plan, _show)


def _show(plan: Plan) -> None:
    assert plan.layout is not None and plan.problem is not None
    layout = replace(plan.layout, units=trusted_units(plan))
    unsure = f"{plan.units} by the header, but in doubt" if plan.units else "unknown"
    terminal.say(f"{counted(len(layout.departments), 'department')} found.", bold=True)
    terminal.facts(
        [
            ("Units", layout.units or f"{unsure} (state them with --units)"),
            ("Tolerance", f"{number(layout.tolerance)} {layout.units or 'drawing units'}"),
            *_graph_facts(plan.problem),
        ]
    )
    for section in (_show_readings, _show_departments, _show_dropped):
        section(layout)
    if layout.pinned:
        terminal.say()
        terminal.say("To pin this reading, add", bold=True)
        terminal.say("  " + " ".join(_as_flags(layout.pinned)))
    if plan.floor is not None:
        _show_floor(plan, plan.floor)
    terminal.say()


def _show_floor(plan: Plan, floor: Floor) -> None:
    assert plan.drawing is not None
    layers: dict[str, Counter[str]] = {role: Counter() for role in get_args(Role)}
    for curve, role in zip(plan.drawing.curves, floor.roles, strict=True):
        layers[role][curve.layer] += 1
    terminal.say()
    terminal.table(
        ("On the floor", "Curves", "Layers"),
        (
            (role, str(counts.total()), listing((name for name, _ in counts.most_common()), most=4))
            for role, counts in layers.items()
            if counts
        ),
        right=("Curves",),
    )
    free, whole = (area_text(each.area, floor.units) for each in (floor.free, floor.building))
    outer = sum(door.outer for door in floor.doors)
    terminal.say()
    terminal.facts(
        [
            ("Free floor", f"{free} of {whole}"),
            ("Doors", f"{len(floor.doors)}, of which {outer} lead outdoors"),
            *(("Guessed", each.message) for each in floor.findings if each not in plan.findings),
        ]
    )
    if floor.pinned:
        terminal.say()
        terminal.say("To pin this floor for route, add", bold=True)
        terminal.say("  " + " ".join(_as_flags(floor.pinned)))


def _graph_facts(problem: Problem) -> Iterator[tuple[str, str]]:
    edges = [*problem.edges, *(edge for edge, _ in problem.barred)]
    degrees = Counter(Counter(node for edge in edges for node in (edge.u, edge.v)).values())
    yield "Graph", f"{counted(degrees.total(), 'node')}, {counted(len(edges), 'edge')}"
    for degree, count in sorted(degrees.items()):
        yield "", f"{counted(count, _NODE_KINDS.get(degree, 'node'))} (degree {degree})"
    for flag, count in Counter(flag for _, flag in problem.barred).items():
        yield "", f"{counted(count, 'edge')} barred by {flag}"


def _show_readings(layout: Layout) -> None:
    if not layout.readings:
        return
    terminal.say()
    terminal.table(
        ("Reading", "Drawn as", "Layers", "Departments", "Score", "Why"),
        (
            (
                "1 (taken)" if rank == 1 else str(rank),
                reading.extractor,
                listing(reading.layers, most=3),
                str(reading.departments),
                f"{reading.score:.2f}",
                "; ".join(reading.reasons),
            )
            for rank, reading in enumerate(layout.readings[:_MOST_READINGS], start=1)
        ),
        right=("Departments", "Score"),
    )


def _show_departments(layout: Layout) -> None:
    if not layout.departments:
        return
    terminal.say()
    terminal.table(
        ("Department", "Area", "Layer", ""),
        (
            (
                department.name,
                area_text((department.drawn or department.polygon).area, layout.units),
                department.layer or "",
                f"served with '{department.served_with}'" if department.served_with else "",
            )
            for department in layout.departments[:_MOST_DEPARTMENTS]
        ),
        right=("Area",),
    )
    if (more := len(layout.departments) - _MOST_DEPARTMENTS) > 0:
        terminal.say(f"  and {more} more, which --json lists")


def _show_dropped(layout: Layout) -> None:
    if not layout.dropped:
        return
    counts = Counter((shape.reason, shape.layer) for shape in layout.dropped)
    largest = {
        (shape.reason, shape.layer): shape.polygon
        for shape in sorted(layout.dropped, key=lambda shape: shape.polygon.area)
    }
    rows = []
    for (reason, layer), count in counts.most_common():
        inside = largest[reason, layer].representative_point()
        rows.append((reason, str(count), layer or "", place((inside.x, inside.y))))
    terminal.say()
    terminal.table(("Dropped", "Shapes", "Layer", "The largest at"), rows, right=("Shapes",))


def _as_flags(pinned: Mapping[str, Any]) -> Iterator[str]:
    for key, value in pinned.items():
        if value is True:
            yield f"--{key}"
        elif not isinstance(value, list | tuple):
            yield f"--{key} {_quoted(str(value))}"
        elif all(isinstance(item, str) for item in value):
            yield from (f"--{key} {_quoted(item)}" for item in value)
        else:
            yield f"--{key} {_quoted(','.join(map(str, value)))}"


def _quoted(word: str) -> str:
    """As the user's shell takes it. cmd.exe knows only double quotes."""
    if os.name != "nt":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.-]+", word) else f'"{word}"'
