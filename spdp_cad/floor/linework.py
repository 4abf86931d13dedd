"""The curves of a drawing as arrays, with what each is taken to be so far."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.plane import Indices, Mask, Points, Segments, Shapes
from spdp_cad.model import Curve, Label

_NOTES = {"DIMENSION", "ARC_DIMENSION", "LEADER", "MLEADER", "MULTILEADER", "IMAGE", "ACAD_TABLE"}
_LOOK = attrgetter(
    "layer", "color", "lineweight", "linetype", "closed", "dashed", "filled", "entity"
)


class Linework:
    """One entry for each curve, or for each label.

    Coordinates count from the middle of the drawing, and are metres once `rescale` has been called.
    """

    def __init__(self, curves: Sequence[Curve], labels: Sequence[Label]) -> None:
        self.curves, self.labels = curves, labels
        self.kind = np.full(len(curves), Kind.UNKNOWN.value)
        self.count = np.array([len(curve.points) for curve in curves], dtype=np.intp)
        self.first = np.cumsum(self.count) - self.count
        # Most curves look alike, so each look is taken apart only once.
        looks, look = _numbered(list(map(_LOOK, curves)))
        layer, color, weight, linetype, closed, dashed, filled, entity = (
            zip(*looks, strict=True) if looks else [()] * 8
        )
        self.closed, self.dashed, self.filled = np.array([closed, dashed, filled], bool)[:, look]
        self.is_note = np.array([each in _NOTES for each in entity], dtype=bool)[look]
        self.layers, number = _numbered(layer)
        self.layer = number[look]
        self.pen = _numbered(list(zip(layer, color, weight, linetype, strict=True)))[1][look]
        """Where all is on one layer, the colour and the weight often stand in for layers."""
        weights = np.array([each or tuning.USUAL_WEIGHT for each in weight], dtype=float)
        self.heavy = (weights > max(tuning.HEAVY_WEIGHT, weights.min(initial=1)))[look]
        self.hatch = np.array([curve.group is not None for curve in curves], dtype=bool)
        self.curved = np.array([bool(curve.arcs) for curve in curves], dtype=bool)
        inserts, self.insert = _numbered(list(map(attrgetter("block", "insert"), curves)))
        self.in_block = np.array([block is not None for block, _ in inserts], bool)[self.insert]

        flat = itertools.chain.from_iterable
        self.drawn: Points = np.fromiter(flat(flat(c.points for c in curves)), float).view(complex)
        sound = np.abs(self.drawn) < 1e15
        self.origin = (
            complex(*np.median(plane.xy(self.drawn[sound]), axis=0)) if sound.any() else 0j
        )
        self.metres = 1.0
        """The length of a drawing unit."""
        self.points = np.where(sound, self.drawn - self.origin, 0)
        self.texts = np.array([complex(*label.position) for label in labels], dtype=complex)
        self.texts = np.nan_to_num(self.texts - self.origin, posinf=0, neginf=0)
        self.heights = np.array([label.height for label in labels], dtype=float)

        self.closed &= self.count > 2
        owner = np.repeat(np.arange(len(curves)), self.count)
        start = np.arange(len(owner))
        last = start == (self.first + self.count - 1)[owner]
        end = np.where(last, self.first[owner], start + 1)
        real = (~last | self.closed[owner]) & (self.points[start] != self.points[end])
        real &= sound[start] & sound[end]
        self._ends, self._owner = np.column_stack([start, end])[real], owner[real]
        self.length = self._per_curve(plane.lengths(self.points[self._ends]))
        self.original = self._originals(look)
        """Itself, or for one of many copies on one spot, the first. Such a copy has no length."""
        copy = self.original != np.arange(len(curves))
        self.length[copy] = 0
        self._ends, self._owner = self._ends[~copy[self._owner]], self._owner[~copy[self._owner]]
        self.straight = (self.count == 2) & (self.length > 0)
        self.closed |= self.nearly_closed(0)
        self.closed &= np.bincount(self._owner, minlength=len(curves)) > 2

    def rescale(self, metres: float) -> None:
        self.metres = metres
        self.points, self.texts = self.points * metres, self.texts * metres
        self.length, self.heights = self.length * metres, self.heights * metres

    def spots_of(self, test: Callable[[str], bool]) -> Shapes:
        """Where the labels are whose text passes the test."""
        return plane.spots(self.texts[[test(label.text) for label in self.labels]])

    def of(self, *kinds: Kind) -> Mask:
        return np.asarray(np.isin(np.arange(len(Kind) + 1), kinds)[self.kind])

    def segments(self, chosen: Mask, *, as_drawn: bool = False) -> tuple[Segments, Indices]:
        """The segments of these curves, and the curve that each is from."""
        kept = chosen[self._owner]
        return (self.drawn if as_drawn else self.points)[self._ends[kept]], self._owner[kept]

    def shapes(self, chosen: Mask, *, as_drawn: bool = False) -> Shapes:
        """A line for each of these curves, which must have a length."""
        segments, owner = self.segments(chosen, as_drawn=as_drawn)
        if not len(owner):
            return np.empty(0, dtype=object)
        kept = np.column_stack([np.diff(owner, prepend=-1) != 0, np.ones(len(owner), dtype=bool)])
        number = np.repeat(np.cumsum(kept[:, 0]) - 1, 2)[kept.ravel()]
        return np.asarray(shapely.linestrings(plane.xy(segments[kept]), indices=number))

    def areas(self, chosen: Mask) -> Shapes:
        """What each of these curves encloses."""
        lines = self.shapes(chosen)
        corners, owner = shapely.get_coordinates(lines, return_index=True)
        if not len(lines):
            return lines
        areas = np.asarray(shapely.polygons(shapely.linearrings(corners, indices=owner)))
        crossed = ~shapely.is_valid(areas)
        areas[crossed] = shapely.make_valid(
            areas[crossed], method="structure", keep_collapsed=False
        )
        return areas

    def mask(self, curves: Indices) -> Mask:
        chosen = np.zeros(len(self.curves), dtype=bool)
        chosen[curves] = True
        return chosen

    def pieces(self, chosen: Mask) -> Indices:
        """For each of these curves, a number that it shares with those joined to it end to end."""
        curves = np.flatnonzero(chosen)
        loose = np.flatnonzero(~self.closed[curves])
        first = self.first[curves[loose]]
        ends = self.points[np.concatenate([first, first + self.count[curves[loose]] - 1])]
        spot = plane.spot_numbers(ends, tuning.SAME_POINT)
        group = plane.components(len(curves) + len(ends), np.tile(loose, 2), len(curves) + spot)
        return group[: len(curves)]

    def hulls(self, chosen: Mask, group: Indices) -> Shapes:
        """The convex hull of each group of these curves. Groups count from 0."""
        segments, owner = self.segments(chosen)
        number = group[(np.cumsum(chosen) - 1)[owner]]
        order = np.argsort(number, kind="stable")
        if not len(order):
            return np.empty(0, dtype=object)
        corners = plane.xy(segments[order].ravel())
        scribbles = shapely.linestrings(corners, indices=np.repeat(number[order], 2))
        return np.asarray(shapely.convex_hull(scribbles))

    def nearly_closed(self, gap: float) -> Mask:
        meet = (self.length > 0) & (self.count > 3)
        first, last = self.first[meet], (self.first + self.count - 1)[meet]
        meet[meet] = np.abs(self.points[first] - self.points[last]) <= gap
        return meet

    def middles(self) -> Points:
        """The mean of each curve's points."""
        owner = np.repeat(np.arange(len(self.curves)), self.count)
        x, y = (np.bincount(owner, part, len(self.curves)) for part in plane.xy(self.points).T)
        return np.asarray((x + 1j * y) / self.count.clip(1))

    def layer_share(self, part: Mask, whole: Mask) -> plane.Floats:
        """For each curve, how much of the length of `whole` on its layer is in `part`."""
        return self._share(self.layer, part, whole)

    def pen_share(self, part: Mask, whole: Mask) -> plane.Floats:
        return self._share(self.pen, part, whole)

    def to_drawing(self, shapes: Any) -> Any:
        return shapely.transform(shapes, lambda xy: xy / self.metres + plane.xy(self.origin))

    def from_drawing(self, shapes: Any) -> Any:
        return shapely.transform(shapes, lambda xy: (xy - plane.xy(self.origin)) * self.metres)

    def place(self, point: complex) -> tuple[float, float]:
        """A point in the drawing's coordinates."""
        drawn = complex(point / self.metres + self.origin)
        return drawn.real, drawn.imag

    def _per_curve(self, values: plane.Floats) -> plane.Floats:
        return np.bincount(self._owner, values, len(self.curves)).astype(float)

    def _originals(self, look: Indices) -> Indices:
        _, first, alike, count = np.unique(
            self.middles() + (self.length + look) * np.exp(1j),
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        itself = np.arange(len(look))
        twin = first[alike]
        same = (count[alike] > tuning.MOST_COPIES) & (look[twin] == look) & (self.count > 0)
        same[same] = self.points[self.first[twin[same]]] == self.points[self.first[same]]
        return np.where(same, twin, itself)

    def _share(self, group: Indices, part: Mask, whole: Mask) -> plane.Floats:
        some, every = (np.bincount(group, self.length * each) for each in (part & whole, whole))
        return np.asarray((some / np.maximum(every, 1e-300))[group])


def _numbered(values: Sequence[Any]) -> tuple[list[Any], Indices]:
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, values), np.intp, len(values))
