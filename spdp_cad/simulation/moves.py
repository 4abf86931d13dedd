"""All that a vehicle can do on the lanes, as moves, and which moves exclude each other.

A move is a *drive* along a short piece of lane, a *halt* at the end of one, or a *spin* from one
lane's axis to another's. Only after a halt can a vehicle spin, reverse or handle a load.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from spdp_cad.model.vehicle import SIDEWAYS
from spdp_cad.simulation import body
from spdp_cad.simulation.lanes import Lanes
from spdp_cad.simulation.site import Scenario
from spdp_cad.solve.sweep.compiled import Lists

_DRIVE = 2.0
"""About how long a drive is, in metres. Vehicles book whole drives."""
_SPIN_RATE = math.radians(45)
"""A second."""
_STRAIGHT = _ROUNDING = 1e-7


@dataclass(frozen=True)
class VehicleMove:
    nodes: tuple[int, ...]
    """Those that it passes. A halt or a spin has one."""
    points: tuple[complex, ...]
    """Its ends and its bends."""
    direction: complex
    """At its end."""
    seconds: float
    stretch: int


class LaneMoves:
    def __init__(self, site: Scenario, lanes: Lanes, places: Collection[int]) -> None:
        """A vehicle can halt at `places`, and at corners, branches and ends."""
        self._site, self._lanes = site, lanes
        self.all: list[VehicleMove] = []
        self.halts: dict[int, list[int]] = defaultdict(list)
        self._sequels: list[tuple[int, int]] = []
        self._spins: list[int] = []
        stops = {node for node in lanes.graph if node in places or self._interrupts(node)}
        arriving, leaving = defaultdict(list), defaultdict(list)
        for chain in lanes.chains(stops):
            for part in self._parts(chain):
                for nodes in (part, part[::-1]):
                    if lanes.graph.edges[nodes[0], nodes[1]]["only_from"] in (None, nodes[0]):
                        leaving[nodes[0]].append(len(self.all))
                        arriving[nodes[-1]].append(len(self.all))
                        self.all.append(self._drive(nodes))
        for node in sorted({*arriving, *leaving, *stops}):
            for before, after in product(arriving[node], leaving[node]):
                turn = self._setting_out(after) / self.all[before].direction
                if abs(cmath.phase(turn)) <= body.SMOOTH:
                    self._sequels.append((before, after))
            if node in stops:
                self._add_halts(node, arriving[node], leaving[node])
        self.seconds = np.array([move.seconds for move in self.all])
        befores, afters = np.array(self._sequels, dtype=np.int64).reshape(-1, 2).T
        self.sequels = Lists.grouped(befores, afters, len(self.all))
        """The moves that may follow each."""
        self.conflicts = self._conflicts()
        """The moves that no other vehicle may be in while one is in each, itself among them."""

    def _interrupts(self, node: int) -> bool:
        """Whether a vehicle may have to do other than drive on here."""
        pieces, directions = self._lanes.graph[node].values(), self._lanes.directions(node)
        if len(pieces) != 2 or abs(cmath.phase(-directions[0] / directions[1])) > body.SMOOTH:
            return True
        rules = sorted(
            0 if p["only_from"] is None else 1 + (p["only_from"] == node) for p in pieces
        )
        return rules not in ([0, 0], [1, 2])

    def _parts(self, chain: list[int]) -> Iterator[tuple[int, ...]]:
        along = np.cumsum(np.abs(np.diff([self._lanes.at[node] for node in chain])))
        count = max(1, round(along[-1] / _DRIVE))
        cuts = np.searchsorted(along, along[-1] * np.arange(1, count) / count) + 1
        for first, last in pairwise(sorted({0, *cuts.tolist(), len(chain) - 1})):
            yield tuple(chain[first : last + 1])

    def _drive(self, nodes: tuple[int, ...]) -> VehicleMove:
        pieces = [self._lanes.graph.edges[piece] for piece in pairwise(nodes)]
        line = [self._lanes.at[node] for node in nodes]
        corners = zip(line, line[1:], line[2:], strict=False)
        bends = (b for a, b, c in corners if abs(cmath.phase((c - b) / (b - a))) > _STRAIGHT)
        points = (line[0], *bends, line[-1])
        speed = min(self._site.speed, *(math.sqrt(SIDEWAYS * p["radius"]) for p in pieces))
        seconds = sum(abs(b - a) for a, b in pairwise(points)) / speed
        return VehicleMove(nodes, points, points[-1] - points[-2], seconds, pieces[0]["stretch"])

    def _setting_out(self, drive: int) -> complex:
        return self.all[drive].points[1] - self.all[drive].points[0]

    def _add_halts(self, node: int, arriving: list[int], leaving: list[int]) -> None:
        at, braking = self._lanes.at[node], self._site.braking_time
        if not arriving:
            direction = self._setting_out(leaving[0]) if leaving else 1
            self.halts[node].append(self._add(VehicleMove((node,), (at,), direction, braking, -1)))
        for before in arriving:
            direction, stretch = self.all[before].direction, self.all[before].stretch
            halt = self._add(VehicleMove((node,), (at,), direction, braking, stretch), after=before)
            self.halts[node].append(halt)
        for halt, after in product(self.halts[node], leaving):
            direction, onward = self.all[halt].direction, self._setting_out(after)
            angle = body.off_axis(direction, onward)
            if abs(angle) <= body.SMOOTH:
                self._sequels.append((halt, after))
            elif turn := self._spin_that_fits(at, direction, angle):
                seconds, stretch = abs(turn) / _SPIN_RATE, self.all[after].stretch
                self._spins.append(
                    self._add(VehicleMove((node,), (at,), onward, seconds, stretch), halt)
                )
                self._sequels.append((self._spins[-1], after))

    def _add(self, move: VehicleMove, after: int | None = None) -> int:
        if after is not None:
            self._sequels.append((after, len(self.all)))
        self.all.append(move)
        return len(self.all) - 1

    def _spin_that_fits(self, at: complex, direction: complex, angle: float) -> float | None:
        """The vehicle can go on in reverse, so turning the other way round serves too."""
        vehicle, free = self._site.vehicle, self._site.free
        if vehicle.turn_radius:
            return None
        for turn in (angle, angle - math.copysign(math.pi, angle)):
            if free is None:
                return turn
            if shapely.covers(free, body.corner_sectors(vehicle, at, direction, turn)).all():
                return turn
        return None

    def _conflicts(self) -> Lists:
        vehicle, moves = self._site.vehicle, self.all
        halts = [halt for own in self.halts.values() for halt in own]
        driven = [(i, *piece) for i, move in enumerate(moves) for piece in pairwise(move.points)]
        at = np.array([move.points[-1] for move in moves])
        shapes = [
            *body.driving(vehicle, [each[1] for each in driven], [each[2] for each in driven]),
            *body.standing(vehicle, at[halts], [moves[halt].direction for halt in halts]),
            *body.spinning(vehicle, at[self._spins]),
        ]
        owners = np.array([*(each[0] for each in driven), *halts, *self._spins], dtype=np.int64)
        near = shapely.STRtree(shapes).query(shapes, "dwithin", body.gap(vehicle) - _ROUNDING)
        # At the very limit, rounding can find a pair in one order only.
        one, other = owners[np.hstack([near, near[::-1]])]
        one, other = np.divmod(np.unique(one * len(moves) + other), len(moves))
        return Lists.grouped(one, other, len(moves))
