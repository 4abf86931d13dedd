"""A simulation in the report: its tables, its plot, and the run to play back."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from markupsafe import Markup

from spdp_cad.export import palette
from spdp_cad.export.graphics import LineMark, Style, TextMark, dots
from spdp_cad.export.graphics.svg import svg_group
from spdp_cad.export.plot import AXIS_ROOM, ROOM_BELOW, Axes, ticks
from spdp_cad.export.report.table import ReportTable
from spdp_cad.export.scene import PageFrame
from spdp_cad.export.simulation_facts import simulation_facts, spread, wait_text
from spdp_cad.export.wording import figure
from spdp_cad.model import Plan
from spdp_cad.model.simulation import PLAYBACK, Simulation
from spdp_cad.units import metres_per_unit

_PLOT_WIDTH, _PLOT_HEIGHT, _PLOT_MARGIN = 440.0, 260.0, 14.0
_WORST_SHOWN = 6


def key_figures(result: Simulation) -> list[tuple[str, str]]:
    return [
        ("Deliveries an hour", spread(result.deliveries_per_hour)),
        ("Capacity an hour", spread(result.capacity)),
        ("Loads wait", wait_text(result.wait_mean)),
        ("Time blocked", spread(result.shares["blocked"], "%", 100)),
    ]


def tables(plan: Plan) -> list[ReportTable]:
    if plan.simulation is None:
        return []
    worst = [
        (each.where, figure(each.seconds_per_hour / 60))
        for each in plan.simulation.blocking[:_WORST_SHOWN]
    ]
    note = "The time for which vehicles wait to drive there, summed over the fleet."
    found = [
        ReportTable("Blocking", ("Where", "Minutes an hour"), worst, note),
        ReportTable("Simulation", ("Figure", "Note"), list(simulation_facts(plan))),
    ]
    return [table for table in found if table.rows]


def fleet_plot(result: Simulation) -> tuple[str, Markup]:
    """The view box and the content of an SVG."""
    rates = {each.vehicles: each.loads_per_hour for each in result.fleets}
    tops = [rate.mean + (rate.margin or 0) for rate in rates.values()]
    up = ticks([0, *tops, result.demand_per_hour])
    axes = Axes(_PLOT_WIDTH, _PLOT_HEIGHT, ticks([0, max(3, *rates)]), up)
    line = [axes.at(size, rate.mean) for size, rate in rates.items()]
    bars = [
        [axes.at(size, rate.mean + side * (rate.margin or 0)) for side in (-1, 1)]
        for size, rate in rates.items()
    ]
    level = axes.at(0, result.demand_per_hour)[1]
    marks = [
        *axes.marks("Vehicles", "Deliveries an hour, at most"),
        LineMark([[(0, level), (_PLOT_WIDTH, level)]], Style(palette.VERMILION, 2, dashes=(6, 5))),
        TextMark(("Demand",), (_PLOT_WIDTH - 4, level + 11), 12, palette.VERMILION, "end"),
        LineMark([*pairwise(line), *bars], Style(palette.BLUE, 2)),
        dots(line, Style(palette.BLUE, 7)),
        dots([axes.at(result.vehicles, result.capacity.mean)], Style(palette.INK, 12)),
    ]
    size = _PLOT_WIDTH + AXIS_ROOM + _PLOT_MARGIN, _PLOT_HEIGHT + ROOM_BELOW + _PLOT_MARGIN
    return f"{-AXIS_ROOM} {-_PLOT_MARGIN} {size[0]} {size[1]}", Markup(svg_group(marks))


def playback(plan: Plan, frame: PageFrame) -> dict[str, Any]:
    """The `Run` that templates/playback.js describes, in the frame's pixels."""
    result = plan.simulation
    assert result is not None
    pixels = frame.scale / metres_per_unit(plan.units, needed_for="A simulation")
    seconds = min(PLAYBACK, float(result.trace.tracks[0][-1, 0]))
    vehicles: list[dict[str, Any]] = []
    for rows in result.trace.tracks:
        rows = rows[: rows[:, 0].searchsorted(seconds) + 1]
        points = frame.array(rows[:, 1:])
        steps = np.diff(points, axis=0, append=points[-1:])
        moved = np.maximum.accumulate(np.arange(len(steps)) * steps.any(axis=1))
        angles = np.degrees(np.arctan2(steps[moved, 1], steps[moved, 0]))
        columns = {"times": rows[:, 0], "x": points[:, 0], "y": points[:, 1], "angles": angles}
        vehicles.append({**{k: v.round(2).tolist() for k, v in columns.items()}, "handled": []})
    for each in result.trace.handlings:
        if each.end <= seconds:
            vehicles[each.vehicle]["handled"].append(round(each.end, 2))
    size = {"length": result.vehicle.length * pixels, "width": result.vehicle.width * pixels}
    return {"seconds": seconds, **size, "vehicles": vehicles}
