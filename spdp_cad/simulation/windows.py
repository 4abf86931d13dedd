"""The quickest way through the time windows that other vehicles' timetables leave free.

This is A* over pairs of a move and one of its free windows: safe-interval path planning. It keeps
to the latest errand that it has reached, and goes back to an earlier one only from a dead end.
"""

from __future__ import annotations

import heapq

import numpy as np

from spdp_cad.solve.sweep.compiled import Floats, Ints, Lists, kernel

MOVE, ENTER, READY, LEAVE, DOING, AWAITS = range(6)
"""A timetable's columns. From READY to LEAVE the vehicle stands: blocked if it AWAITS a move, and
idle if that is -1."""
GOAL, WORK, ON_THE_WAY, AT_WORK = range(4)
"""An errand's columns: where to go, the seconds of work there, and what each counts as DOING."""

_AHEAD = 6
"""A blocked vehicle awaits the move this many steps on, which is beyond its bay, or its work."""
# Timetables touch exactly, and must not be taken to overlap by rounding.
_TOUCH = 1e-6

_Label = tuple[int, int, int, int, float, float, float]
"""Its parent, move, window and errand; when it is entered and done; the seconds of detour."""


@kernel
def quickest(
    seconds: Floats,
    sequels: Lists,
    conflicts: Lists,
    to_go: Floats,
    braking: float,
    booked: Floats,
    start: int,
    since: float,
    errands: Floats,
    barred: Ints,
    most_detour: float,
) -> Floats:
    """The timetable of a vehicle that has done the move `start` at `since`. Empty if there is none.

    It stays for ever at the goal of the last errand, but at no halt in `barred`.
    """
    # The bookings of a move are a linked list of rows.
    first, following = np.full(len(seconds), -1), np.empty(len(booked), np.int64)
    for row in range(len(booked)):
        if booked[row, LEAVE] + braking > since:
            move = int(booked[row, MOVE])
            following[row], first[move] = first[move], row
    rival_of, taken = np.full(len(booked) + 1, -1), np.empty((2, len(booked) + 1))

    # A move's windows are found when it is first reached. Each has a `best` for each errand.
    stages, windows, own = len(errands), [(since, since)], np.full((len(seconds), 2), -1)
    best = [(np.inf, np.inf)] * stages
    labels = [(-1, start, 0, 0, since, since, 0.0)]
    heap = [(0, 0.0, 0.0, 0)]
    while heap:
        label = heapq.heappop(heap)[3]
        _, move, window, stage, _, ready, detour = labels[label]
        if (ready, detour) > best[window * stages + stage]:
            continue
        closes, goal = windows[window][1], int(errands[stage, GOAL])
        if label and to_go[goal, move] == 0:
            done = ready + errands[stage, WORK]
            if stage == stages - 1:
                if closes == np.inf and not (barred == move).any():
                    return _timetable(labels, label, errands)
            elif done <= closes and (done, 0.0) < best[window * stages + stage + 1]:
                best[window * stages + stage + 1] = done, 0.0
                labels.append((label, move, window, stage + 1, ready, done, 0.0))
                heapq.heappush(heap, (-stage - 1, done, 0.0, len(labels) - 1))
        # The first label only looks for the window in which the vehicle already is.
        for index in range(sequels.starts[move], sequels.starts[move + 1]) if label else range(1):
            onward = sequels.items[index] if label else start
            left, takes = to_go[goal, onward], seconds[onward] if label else 0.0
            longer = detour + takes + left - to_go[goal, move]
            if left == np.inf or (longer > most_detour and stage < stages - 1):
                continue
            if own[onward, 0] < 0:
                own[onward, 0] = len(windows)
                count = _taken(onward, conflicts, booked, first, following, rival_of, taken)
                _add_windows(windows, taken, count, braking)
                own[onward, 1] = len(windows)
                while len(best) < len(windows) * stages:
                    best.append((np.inf, np.inf))
            for later in range(own[onward, 0], own[onward, 1]):
                enter = max(ready, windows[later][0])
                if enter > closes + (0.0 if label else _TOUCH):
                    break
                done = enter + takes
                if done <= windows[later][1] and (done, longer) < best[later * stages + stage]:
                    best[later * stages + stage] = done, longer
                    labels.append((label, onward, later, stage, enter, done, longer))
                    heapq.heappush(heap, (-stage, done + left, longer, len(labels) - 1))
    return np.empty((0, 6))


@kernel
def _taken(
    move: int,
    conflicts: Lists,
    booked: Floats,
    first: Ints,
    following: Ints,
    rival_of: Ints,
    taken: Floats,
) -> int:
    """Put the starts and the ends of others' stays near a move into `taken`, each row sorted."""
    count = 0
    for index in range(conflicts.starts[move], conflicts.starts[move + 1]):
        row = first[conflicts.items[index]]
        while row >= 0:
            rival_of[row], row = move, following[row]
    for index in range(conflicts.starts[move], conflicts.starts[move + 1]):
        row = first[conflicts.items[index]]
        while row >= 0:
            # A vehicle's successive steps make one stay.
            if rival_of[row - 1] != move or booked[row - 1, LEAVE] == np.inf:
                last = row
                while rival_of[last + 1] == move and booked[last, LEAVE] < np.inf:
                    last += 1
                for side, time in enumerate((booked[row, ENTER], booked[last, LEAVE])):
                    at = count
                    while at and taken[side, at - 1] > time:
                        taken[side, at], at = taken[side, at - 1], at - 1
                    taken[side, at] = time
                count += 1
            row = following[row]
    return count


@kernel
def _add_windows(
    windows: list[tuple[float, float]], taken: Floats, count: int, braking: float
) -> None:
    """When a vehicle may enter, and by when it must leave. Each stay lasts on while it brakes."""
    for stay in range(count + 1):
        opens = taken[1, stay - 1] + braking if stay else -np.inf
        closes = taken[0, stay] - braking + _TOUCH if stay < count else np.inf
        if opens < closes:
            windows.append((opens, closes))


@kernel
def _timetable(labels: list[_Label], last: int, errands: Floats) -> Floats:
    count, label = 0, last
    while label:
        count, label = count + 1, labels[label][0]
    steps, leave, work, label = np.empty((count, 6)), np.inf, -1, last
    for row in range(count - 1, -1, -1):
        parent, move, _, stage, enter, ready, _ = labels[label]
        errand = labels[parent][3]
        doing = errands[errand, AT_WORK if stage > errand else ON_THE_WAY]
        steps[row, MOVE], steps[row, ENTER], steps[row, READY] = move, enter, ready
        awaits = steps[min(row + _AHEAD, work), MOVE] if work >= 0 else -1
        steps[row, LEAVE], steps[row, DOING], steps[row, AWAITS] = leave, doing, awaits
        leave, work, label = enter, row if stage > errand else work, parent
    return steps
