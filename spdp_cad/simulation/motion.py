"""From a timetable to the vehicle's true motion.

In a timetable speed changes at once. The vehicle's odometer is the mean of the timetable's over
the last braking time. So it never accelerates or brakes harder than it can, comes to rest in each
halt, and is always in a move that it has booked.
"""

from __future__ import annotations

import numpy as np

from spdp_cad.model.simulation import Trace
from spdp_cad.simulation.control import START
from spdp_cad.simulation.course import TrafficCourse
from spdp_cad.simulation.shift import Shift
from spdp_cad.simulation.site import Points
from spdp_cad.simulation.windows import ENTER, MOVE, READY
from spdp_cad.solve.sweep.compiled import Floats

_RAMP = np.linspace(0, 1, 5)
"""Where, in each change of speed, a trace has rows."""
_ROLL_IN = 0.02
"""A vehicle starts by rolling these last metres into its bay, which shows how it points."""
_LEAST_STEP = 0.001
"""In metres. Between rows that are nearer, rounding would spoil the heading and the speed."""
_NOISE = 1e-6


def trace_of(shift: Shift, end: float) -> Trace:
    site, tracks = shift.course.site, []
    for kept in shift.ledger.kept:
        times, points = _motion(shift.course, np.concatenate(kept))
        before = times < end - _NOISE
        points = np.append(points[before], np.interp(end, times, points))
        points = site.origin + points * site.metre
        tracks.append(np.column_stack([np.append(times[before], end), points.real, points.imag]))
    return Trace(tuple(tracks), tuple(shift.handlings))


def _motion(course: TrafficCourse, steps: Floats) -> tuple[Floats, Points]:
    steps = steps[steps[:, READY] > steps[:, ENTER]]  # A new timetable repeats the last move.
    moves = [course.moves.all[index] for index in steps[:, MOVE].astype(int).tolist()]
    home = moves[0].points[0]
    roll_in = _ROLL_IN * moves[0].direction / abs(moves[0].direction)
    line = np.array([home, *(point for move in moves for point in move.points[1:])])
    if len(line) == 1:
        return np.array([0, START]), np.array([home - roll_in, home])
    along = np.append(0, np.cumsum(np.abs(np.diff(line))))
    counts = np.array([len(move.points) - 1 for move in moves])
    ends, driven = np.cumsum(counts), counts > 0
    booked = np.column_stack([along[ends - counts], along[ends]])[driven].ravel()
    times, odometer = _smoothed(
        steps[driven][:, [ENTER, READY]].ravel(), booked, course.site.braking_time
    )
    times, odometer = _with_bends(times, odometer, line, along)
    later = times > START + _NOISE
    return (
        np.concatenate([[0, START], times[later]]),
        np.concatenate([[home - roll_in, home], np.interp(odometer[later], along, line)]),
    )


def _smoothed(times: Floats, odometer: Floats, braking: float) -> tuple[Floats, Floats]:
    """Rows wherever the true speed changes. At rest, the odometer is exactly the timetable's."""
    apart = np.append(True, np.diff(times) > 0)
    times, odometer = times[apart], odometer[apart]
    speeds = np.concatenate([[0], np.diff(odometer) / np.diff(times), [0]])
    rows = np.unique(times[np.abs(np.diff(speeds)) > _NOISE, None] + braking * _RAMP)
    booked = np.interp(rows, times, odometer)
    speed = (booked - np.interp(rows - braking, times, odometer)) / braking
    # The speed is linear between rows, so trapezoids are exact. Each rest sets the sum right.
    driven = np.append(0, np.cumsum(np.diff(rows) * (speed[1:] + speed[:-1]) / 2))
    resting = speed < _NOISE
    rest = np.maximum.accumulate(np.where(resting, np.arange(len(rows)), 0))
    exact = odometer[np.searchsorted(odometer, booked[rest] - 2 * _NOISE * braking)]
    true = exact + (driven - driven[rest])
    next_rest = np.minimum.accumulate(np.where(resting, true, np.inf)[::-1])[::-1]
    apart = np.minimum(np.diff(true, prepend=-np.inf), next_rest - true) > _LEAST_STEP
    clear = np.where(resting, np.diff(np.where(resting, rows, -1), prepend=-1) > _NOISE, apart)
    return rows[clear], true[clear]


def _with_bends(
    times: Floats, odometer: Floats, line: Points, along: Floats
) -> tuple[Floats, Floats]:
    """With a row at each bend that is passed in motion, in place of any that are too near it."""
    steps = np.diff(line)
    bends = along[1:-1][np.abs(np.angle(steps[1:] / steps[:-1])) > _NOISE]
    bends = bends[~np.isin(bends, odometer)]
    if not len(bends):
        return times, odometer
    after = np.searchsorted(bends, odometer - _LEAST_STEP).clip(max=len(bends) - 1)
    kept = (np.abs(bends[after] - odometer) > _LEAST_STEP) | np.isin(odometer, along)
    merged = np.append(times[kept], np.interp(bends, odometer, times))
    order = np.argsort(merged, kind="stable")
    return merged[order], np.append(odometer[kept], bends)[order]
