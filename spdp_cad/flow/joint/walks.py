"""A lower bound on the rest of a path: the best walk, which may meet itself but never turns back.

A piece of a path carries the trips between the stations behind it and those ahead. So what a walk
has yet to pay depends only on its *position*, and on the set of stations that it has placed. A
*label* is the least value with which a walk gets to one position with one set.

Nearly all labels are never made. Walks go out from both ends and meet at half the best value, and
none passes by a station that would sooner be on its other side.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.joint.positions import Positions
from spdp_cad.flow.track import Indices, Values

# A station whose trips pull both ways alike, to within this share, stands nearer to the start.
_TIE = 1e-12
# Labels are improved in a table of this many entries, which fits the processor's cache.
_BLOCK = 2**17
# From one end. Each takes 16 bytes, and as much again while it is made.
_MOST_LABELS = 4 * 10**7


class GaveUpError(Exception):
    """The time is up, or the labels would take too much memory."""


class WalkLabels(NamedTuple):
    """By rising sets."""

    sets: NDArray[np.int32]
    positions: NDArray[np.int32]
    values: Values

    @classmethod
    def joined(cls, parts: Iterable[WalkLabels]) -> WalkLabels:
        return cls(*map(np.concatenate, zip(_NO_LABELS, *parts, strict=True)))

    def at(self, chosen: Indices | slice) -> WalkLabels:
        return WalkLabels(self.sets[chosen], self.positions[chosen], self.values[chosen])


_NO_LABELS = WalkLabels(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))


def bounds_ahead(
    design: JointDesign, positions: Positions, starts: Iterable[int], ends: Iterable[int]
) -> list[dict[int, float]]:
    """For each position and set placed, the least that the rest adds to the value.

    A set is missing where no walk through it beats the best line.
    """
    forward = _Walks(design, positions, starts, tie=-_TIE)
    backward = _Walks(design, positions, ends, tie=_TIE)
    half = design.best_value / 2
    layers = backward.labels([], half)
    layers = forward.labels(layers, half)
    layers = backward.labels(layers, design.best_value)
    ahead: list[dict[int, float]] = [{} for _ in positions.node]
    for layer in layers:
        for placed, position, value in zip(*(c.tolist() for c in forward.met(layer)), strict=True):
            ahead[position][placed] = value
    return ahead


class _Walks:
    """Those from one end of the path."""

    def __init__(
        self, design: JointDesign, positions: Positions, origins: Iterable[int], tie: float
    ) -> None:
        self._design = design
        self._origins = np.array([p for node in origins for p in positions.leaving[node]], np.int32)
        self._sites = np.array(positions.sites, np.int32)
        self._length, self._cost = np.array(positions.length), np.array(positions.cost)
        self._onward = np.array(list(itertools.zip_longest(*positions.onward, fillvalue=-1)))
        self._bits = 1 << np.arange(design.trips.stations, dtype=np.int32)
        self._rates = design.weight * design.rates
        totals = self._rates.sum(axis=0)
        self._half = totals / 2 + tie * np.where(totals > 0, totals, 1.0)

    def met(self, opposite: WalkLabels) -> WalkLabels:
        """Labels from the other end, as these walks meet them. Sets that rose still do."""
        return WalkLabels(
            int(self._bits.sum()) - opposite.sets[::-1],
            opposite.positions[::-1] ^ 3,
            opposite.values[::-1],
        )

    def labels(self, opposite: Sequence[WalkLabels], otherwise: float) -> list[WalkLabels]:
        """By the size of their sets, those that may yet beat the best line.

        The rest of a walk adds what its `opposite` label says, or at least `otherwise`.
        """
        layers: list[WalkLabels] = []
        seeds = WalkLabels(0 * self._origins, self._origins, np.zeros(len(self._origins)))
        for size in range(len(self._bits) + 1):
            rest = self.met(opposite[-1 - size]) if opposite else _NO_LABELS
            sets = seeds.sets[np.diff(seeds.sets, prepend=-1) > 0]
            rows = max(1, _BLOCK // len(self._sites))
            blocks = (sets[first : first + rows] for first in range(0, len(sets), rows))
            layers.append(
                WalkLabels.joined(self._spread(b, seeds, rest, otherwise) for b in blocks)
            )
            if sum(len(layer.sets) for layer in layers) > _MOST_LABELS:
                raise GaveUpError
            seeds = self._with_one_more(layers[-1])
        return layers

    def _with_one_more(self, labels: WalkLabels) -> WalkLabels:
        """Each with each further station that it may place where it is, by rising sets."""
        free = self._sites[labels.positions] & ~labels.sets
        parts = []
        for bit in self._bits:
            able = labels.at(np.flatnonzero(free & bit))
            parts.append(able._replace(sets=able.sets | bit))
        more = WalkLabels.joined(parts)
        return more.at(np.argsort(more.sets, kind="stable"))

    def _spread(
        self, sets: NDArray[np.int32], seeds: WalkLabels, rest: WalkLabels, otherwise: float
    ) -> WalkLabels:
        """Carry the seeds of these sets onward, until no label improves."""
        if self._design.time_is_up:
            raise GaveUpError
        count, best = len(self._sites), self._design.best_value
        placed = sets[:, None] & self._bits > 0
        pull = placed @ self._rates
        carried = (pull * ~placed).sum(axis=1)
        drawn_back = (pull > self._half) @ self._bits
        overdue, premature = drawn_back & ~sets, sets & ~drawn_back

        ceiling = np.full(len(sets) * count, best - otherwise)
        entries, values = self._entries(sets, rest)
        ceiling[entries] = best - values
        table, stamp = ceiling.copy(), np.empty(len(ceiling), np.intp)
        entries, values = self._entries(sets, seeds)
        while len(entries):
            better = values < table[entries]
            entries = entries[better]
            np.minimum.at(table, entries, values[better])
            stamp[entries] = order = np.arange(len(entries))
            entries = entries[stamp[entries] == order]
            row, here = np.divmod(entries, count)
            # Moving such a station to the piece's other end would shorten more trips than not.
            amiss = self._sites[here] & overdue[row] | self._sites[here ^ 1] & premature[row]
            values = table[entries] + self._cost[here] + self._length[here] * carried[row]
            onward = self._onward[:, here]
            way, label = np.nonzero((onward >= 0) & ((here % 2 == 1) | (amiss == 0)))
            entries, values = row[label] * count + onward[way, label], values[label]
        entries = np.flatnonzero(table < ceiling)
        row, here = np.divmod(entries, count)
        return WalkLabels(sets[row], here.astype(np.int32), table[entries])

    def _entries(self, sets: NDArray[np.int32], labels: WalkLabels) -> tuple[Indices, Values]:
        """Of the labels that have one of the sets: their places in its table, and their values."""
        first, last = labels.sets.searchsorted(sets[0]), labels.sets.searchsorted(sets[-1], "right")
        near = labels.at(slice(first, last))
        row = np.searchsorted(sets, near.sets)
        found = sets[row] == near.sets
        return (row * len(self._sites) + near.positions)[found], near.values[found]
