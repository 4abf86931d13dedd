"""Telling departments from the other closed shapes on their layers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from spdp_cad.layout.extract.label_boxes import LABEL_BOX, label_boxes
from spdp_cad.layout.extract.labels import Labels
from spdp_cad.layout.extract.margin import Margin
from spdp_cad.layout.extract.nesting import FRAME, Nest
from spdp_cad.layout.extract.shapes import (
    FROM_LINES,
    Shape,
    Way,
    as_array,
    clusters,
    contact,
    hull,
    overlaps,
    polygons_of,
    room_side,
    widths,
)
from spdp_cad.layout.extract.sheet import Indices
from spdp_cad.layout.extract.vocabulary import Wording, is_aisle
from spdp_cad.layout.tolerance import TOLERANCE_SHARE

_TITLE_BLOCK = "part of a title block, legend or table"
_SAME = 0.97
_MOSTLY_LABELLED = 0.7


class Sieve:
    """Drops what is no department. A cell that shares its sides with others always stays."""

    def __init__(self, shapes: Sequence[Shape], labels: Labels, way: Way) -> None:
        self.reasons: dict[int, str] = {}
        """Why each dropped shape is no department."""
        self.overlapping = 0.0
        """The share of the departments that lie partly on another."""
        self._labels = labels
        self._polygons = as_array(polygons_of(shapes))
        self._areas = shapely.area(self._polygons)
        if len(shapes) < 2:
            return
        large, small, share = overlaps(self._polygons)
        twin = (share >= _SAME) & (self._areas[small] >= _SAME * self._areas[large])
        self._drop(np.maximum(large, small)[twin], "a duplicate")
        self._drop(label_boxes(self._polygons, self.kept, (large, small, share), labels), LABEL_BOX)
        nest = Nest(self._polygons, self.kept, (large, small, share), labels)
        self.reasons |= nest.sort_out(from_lines=way in FROM_LINES)
        self._drop_frame_margins()
        self._drop_on_frames()
        kept = self.kept
        for block in Margin(self._polygons[kept], labels).furniture():
            self._drop(kept[block], _TITLE_BLOCK)
        self._drop_marked_aisles()
        self._drop_fittings(large, small, share, way)
        if way in FROM_LINES:
            self._drop_aisles()
        kept = self.kept
        partly = (share > 0.1) & (share < 0.9) & np.isin(large, kept) & np.isin(small, kept)
        self.overlapping = len(np.union1d(large[partly], small[partly])) / len(kept)

    @property
    def kept(self) -> Indices:
        return np.setdiff1d(np.arange(len(self._polygons)), list(self.reasons))

    def _drop(self, indices: Iterable[int], reason: str) -> None:
        dropped = {int(index): reason for index in indices}
        if len(self.reasons | dropped) < len(self._polygons):
            self.reasons |= dropped

    def _labelled(self, kept: Indices) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        own = self._labels.within(list(self._polygons[kept]))
        return np.array([bool(labels) for labels in own], dtype=bool)

    def _drop_frame_margins(self) -> None:
        """On the side for binding, the strip between the lines of a frame is as wide as a room."""
        kept = self.kept
        lengths = shapely.length(self._polygons[kept])
        for frame in [self._polygons[k] for k, reason in self.reasons.items() if reason == FRAME]:
            strips = kept[lengths > 0.3 * frame.length]
            polygons = self._polygons[strips]
            width = widths(polygons)
            beside = (shapely.distance(frame, polygons) < width) & (width < 0.015 * frame.length)
            outside = ~shapely.intersects(frame, shapely.centroid(polygons))
            if len(strips := strips[beside & outside]):
                self._drop(strips[~self._labelled(strips)], FRAME)

    def _drop_on_frames(self) -> None:
        """A title block sits in a corner of the sheet's frame, which the plan keeps clear of."""
        frames = [index for index, reason in self.reasons.items() if reason == FRAME]
        if not frames:
            return
        kept = self.kept
        polygons, areas = self._polygons[kept], self._areas[kept]
        reach = 10 * TOLERANCE_SHARE * room_side(polygons)
        root = clusters(polygons, reach)
        sheets = [index for index in frames if self._areas[index] > 0.1 * areas.sum()]
        for frame in shapely.boundary(self._polygons[sheets]):
            touching = shapely.dwithin(frame, polygons, reach)
            if not touching.any() or areas[touching].sum() > 0.3 * areas.sum():
                continue
            blocks = np.unique(root[touching])
            block = np.flatnonzero(root == blocks[0])
            if len(blocks) == 1 and areas[block].sum() < 0.3 * areas.sum():
                rest = hull(np.delete(polygons, block))
                if not rest.intersects(hull(polygons[block])) and rest.distance(frame) > 10 * reach:
                    self._drop(kept[block], _TITLE_BLOCK)

    def _drop_fittings(self, large: Indices, small: Indices, share: np.ndarray, way: Way) -> None:
        """Columns, wall pieces and the like: small or thin, nameless, and no cell of a tiling."""
        kept = self.kept
        polygons = self._polygons[kept]
        side = room_side(polygons)
        labelled = self._labelled(kept)
        width = widths(polygons)
        minor = self._areas[kept] < 0.05 * side**2
        thin = (width < 0.05 * side) & (self._areas[kept] > 6 * width**2)
        suspect = np.flatnonzero((minor | thin) & ~labelled)
        others = np.setdiff1d(np.arange(len(kept)), suspect)
        if not len(suspect) or not len(others):
            return
        named_plan = labelled[others].mean() >= _MOSTLY_LABELLED
        astride = np.isin(kept[suspect], small[(share > 0.1) & np.isin(large, kept[others])])
        reach = min(TOLERANCE_SHARE * side, float(width[suspect].min()) / 2)
        loose = contact(polygons[suspect], polygons, reach) < 0.2
        tiny = self._areas[kept[suspect]] < (0.05 if named_plan else 0.01) * side**2
        self._drop(kept[suspect[astride | (loose & tiny)]], "a column or a fitting")
        # Walls are many and of few thicknesses, which the thin cells of a layout are not.
        strips = suspect[thin[suspect]]
        if len(strips) >= 3:
            usual = np.median(width[strips])
            alike = np.count_nonzero(np.abs(width[strips] - usual) < 0.15 * usual)
            slim = usual < (0.05 if named_plan else 0.025) * side
            if slim and alike >= max(4, 0.3 * len(others)):
                self._drop(kept[strips], "a piece of wall")
        self._drop(kept[suspect[thin[suspect] & loose & named_plan]], "a piece of wall")
        if way == "faces":
            self._drop(kept[strips[width[strips] < 0.02 * side]], "a piece of wall")
        if way == "faces" and named_plan:
            specks = suspect[self._areas[kept[suspect]] < 0.02 * side**2]
            self._drop(kept[specks], "a column or a fitting")

    def _drop_aisles(self) -> None:
        """The nameless floor that winds between named rooms."""
        kept = self.kept
        polygons = self._polygons[kept]
        own = self._labels.within(list(polygons))
        named = np.array([any(self._labels.wording(x) > Wording.FIGURE for x in y) for y in own])
        if named.mean() >= _MOSTLY_LABELLED:
            winding = self._areas[kept] < 0.4 * shapely.area(shapely.convex_hull(polygons))
            slender = self._areas[kept] > 25 * widths(polygons) ** 2
            self._drop(kept[winding & slender & ~named], "an aisle")

    def _drop_marked_aisles(self) -> None:
        """Strips that are labelled as aisles: the lanes are to run in them, not along them."""
        kept = self.kept
        polygons = self._polygons[kept]
        marked = [
            bool(own) and all(is_aisle(x.text) for x in own)
            for own in self._labels.within(list(polygons))
        ]
        strips = np.array(marked) & (self._areas[kept] > 6 * widths(polygons) ** 2)
        if strips.mean() < 0.5:  # The aisles of a store may be what is to be served.
            self._drop(kept[strips], "an aisle")
