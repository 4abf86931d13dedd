"""A drawing's curves as arrays, so that many readings can be tried cheaply."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.layout.extract.annotation import dimension_lines, grid_axes
from spdp_cad.layout.extract.labels import Labels
from spdp_cad.layout.extract.markup import markup
from spdp_cad.layout.extract.vocabulary import layer_role
from spdp_cad.layout.layers import select_layers
from spdp_cad.model import Drawing
from spdp_cad.settings import Settings

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_NOT_WALLS = ("HATCH", "MPOLYGON")
_BUSY = 20_000
"""Points of linework, beyond which symbols are weeded out."""
_CROWDED = 6000
_SPECK = 0.008
_SYMBOL = 0.015
_MOST_LINES = 40_000


class Sheet:
    """What may hold departments: visible or named layers, less those that other options claim.

    The arrays hold one entry per curve. `area` and `gap` treat every curve as if it were closed.
    """

    def __init__(self, drawing: Drawing, settings: Settings) -> None:
        self.drawing = drawing
        self.settings = settings
        self.units = settings.units or drawing.units
        self.given_layers = select_layers(drawing, settings.layer, "--layer")
        self.given_walls = select_layers(drawing, settings.wall_layer, "--wall-layer")
        named = self.given_layers | self.given_walls
        claimed = _claimed_layers(drawing, settings)
        shown = (*drawing.curves, *(c for c in drawing.hidden_curves if c.layer in named))
        self.curves = [c for c in shown if len(c.points) > 1 and c.layer not in claimed]
        self.labels = Labels(drawing, settings.label_layer, named, claimed)

        members: dict[str, list[int]] = {}
        for index, curve in enumerate(self.curves):
            members.setdefault(curve.layer, []).append(index)
        self.count = np.array([len(curve.points) for curve in self.curves], dtype=np.intp)
        self.first = np.cumsum(self.count) - self.count
        self.last = self.first + self.count - 1
        flat = itertools.chain.from_iterable
        points = flat(flat(curve.points for curve in self.curves))
        self.points: Floats = np.fromiter(points, np.float64).reshape(-1, 2)
        self.closed = np.array([curve.closed for curve in self.curves], dtype=bool)
        self.hatched = np.array(
            [curve.group is not None or curve.entity in _NOT_WALLS for curve in self.curves],
            dtype=bool,
        )
        self.layers: dict[str, Indices] = {}
        self.skipped: dict[str, Counter[str]] = {}
        """For each layer, how many of its curves no reading sees, and why."""
        marks = grid_axes(self.curves, self.labels.all)
        marks |= dimension_lines(self.curves, self.labels.all)
        comments = markup(self.curves)
        marks |= comments
        for name, every in sorted(members.items()):
            drawn = [index for index in every if index not in marks]
            if not drawn and (name in named or len(marks) == len(self.curves)):
                drawn = every  # The bays of a grid may be what is asked for.
            kept = self._without_detail(np.array(drawn, dtype=np.intp))
            if len(kept):
                self.layers[name] = kept
            left_out = set(every).difference(drawn)
            self.skipped[name] = Counter(
                {
                    "a grid axis or a dimension line": len(left_out - comments),
                    "a revision cloud or an arrow": len(left_out & comments),
                    "a speck on a crowded layer": len(drawn) - len(kept),
                }
            )

    def on(self, layers: Iterable[str]) -> Indices:
        """The curves on these layers."""
        found = [self.layers[name] for name in sorted(layers) if name in self.layers]
        return np.concatenate(found) if found else np.empty(0, dtype=np.intp)

    def linework(self, layers: Iterable[str]) -> Indices:
        """The curves that may be walls: hatches only for want of lines, and no crowd of symbols."""
        curves = self.on(layers)
        if not self.hatched[curves].all():
            curves = curves[~self.hatched[curves]]
        if self.count[curves].sum() <= _BUSY:
            return curves
        corners = np.quantile(self.bounds[curves].reshape(-1, 2), [0.01, 0.99], axis=0)
        small = self.size[curves] < _SYMBOL * np.hypot(*(corners[1] - corners[0]))
        in_block = np.array([self.curves[index].block is not None for index in curves])
        in_block &= not in_block[~small].all()
        curves = curves[~(small & (in_block | (self.count[curves] > 8)))]
        return np.sort(curves[np.argsort(-self.size[curves], kind="stable")[:_MOST_LINES]])

    @cached_property
    def gap(self) -> Floats:
        """From a curve's last point back to its first; 0 if it is closed."""
        gap = np.hypot(*(self.points[self.last] - self.points[self.first]).T)
        return np.where(self.closed, 0.0, gap)

    @cached_property
    def area(self) -> Floats:
        # Measured from each curve's own start, or survey coordinates would drown it.
        local = self.points - np.repeat(self.points[self.first], self.count, axis=0)
        following = np.roll(local, -1, axis=0)
        cross = local[:, 0] * following[:, 1] - local[:, 1] * following[:, 0]
        return np.abs(np.add.reduceat(cross, self.first)) / 2

    @cached_property
    def bounds(self) -> Floats:
        lowest = np.minimum.reduceat(self.points, self.first)
        return np.hstack([lowest, np.maximum.reduceat(self.points, self.first)])

    @cached_property
    def size(self) -> Floats:
        """The diagonal of a curve's bounds."""
        return np.asarray(np.hypot(*(self.bounds[:, 2:] - self.bounds[:, :2]).T))

    @cached_property
    def ink(self) -> dict[str, float]:
        """How much each layer draws, with large curves counting most."""
        return {name: float((self.size[on] ** 1.5).sum()) for name, on in self.layers.items()}

    @cached_property
    def shell(self) -> Floats:
        """The segments of the given wall layers, else of those named like walls or openings."""
        layers = self.given_walls or [
            name for name in self.layers if layer_role(name) in ("wall", "opening")
        ]
        return self.segments(self.linework(layers))

    def segments(self, curves: Indices) -> Floats:
        """Their straight pieces, as an array of (start, end) pairs."""
        start, owner = self._point_indices(curves)
        at_end = start == self.last[curves][owner]
        end = np.where(at_end, self.first[curves][owner], start + 1)
        pieces = np.stack([self.points[start], self.points[end]], axis=1)
        real = (~at_end | self.closed[curves][owner]) & (pieces[:, 0] != pieces[:, 1]).any(axis=1)
        return np.asarray(pieces[real])

    def polygons(self, curves: Indices) -> NDArray[np.object_]:
        """Each curve closed on itself, valid or not. It must have three points."""
        if not len(curves):
            return np.empty(0, dtype=object)
        points, owner = self._point_indices(curves)
        return np.asarray(shapely.polygons(shapely.linearrings(self.points[points], indices=owner)))

    def _without_detail(self, curves: Indices) -> Indices:
        """A crowded layer that is nearly all specks has them as the detail of its machines."""
        if len(curves) < _CROWDED:
            return curves
        size = self.size[curves]
        corners = np.quantile(self.bounds[curves].reshape(-1, 2), [0.01, 0.99], axis=0)
        span = corners[1] - corners[0]
        large = np.sort(size)[-len(curves) // 1000]
        speck = size < min(_SPECK * np.hypot(*span), 0.1 * large)
        tiling = self.area[curves[speck]].sum() > 0.5 * span.prod()
        return curves[~speck] if speck.mean() > 0.8 and not tiling else curves

    def _point_indices(self, curves: Indices) -> tuple[Indices, Indices]:
        count = self.count[curves]
        owner = np.repeat(np.arange(len(curves)), count)
        offset = self.first[curves] - (np.cumsum(count) - count)
        return np.arange(len(owner)) + offset[owner], owner


def _claimed_layers(drawing: Drawing, settings: Settings) -> set[str]:
    path_layer = settings.path_layer.casefold()
    used = {curve.layer for curve in drawing.curves}
    return (
        select_layers(drawing, settings.keep_out_layer, "--keep-out-layer")
        | select_layers(drawing, settings.dock_layer, "--dock-layer")
        | select_layers(drawing, settings.existing_layer, "--existing-layer")
        | {name for name in used if name.casefold() == path_layer}
    )
