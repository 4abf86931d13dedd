"""The original drawing in grey, thinned to what a page can show."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.export import palette
from spdp_cad.export.graphics import Style
from spdp_cad.export.scene.frame import Bounds, PageFrame, coordinate_lists
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.model import Curve, Drawing, Point

ORIGINAL = "Original drawing"
_KEY = Key(ORIGINAL, "line", (Style(palette.DRAWING, 0.55),))


@dataclass(frozen=True)
class Detail:
    finest: float
    """Pixels. Smaller curves and bends are left out."""
    most_points: int
    """Past this, the shortest curves are left out too."""
    smallest_text: float
    """Pixels. Smaller texts are left out."""
    surroundings: float = 0.0
    """How far the drawing goes on beyond the frame, in frame sizes."""

    def extent(self, frame: PageFrame) -> Bounds:
        reach = self.surroundings * max(frame.width, frame.height)
        return -reach, -reach, frame.width + reach, frame.height + reach


def backdrop(drawing: Drawing | None, frame: PageFrame, detail: Detail) -> Overlay:
    layer = Overlay(ORIGINAL)
    lines = thinned(drawing.curves if drawing else (), frame, detail)
    layer.draw(_KEY, [line for _, line in lines])
    return layer


def thinned(
    drawn: Sequence[Curve], frame: PageFrame, detail: Detail
) -> list[tuple[int, list[Point]]]:
    """The lines to show, on the page, each with the index of its curve."""
    index = np.flatnonzero([len(curve.points) > 1 for curve in drawn])
    curves = [c.points + c.points[:1] if c.closed else c.points for c in drawn if len(c.points) > 1]
    if not curves:
        return []
    flat = itertools.chain.from_iterable(itertools.chain.from_iterable(curves))
    points = frame.array(np.fromiter(flat, float).reshape(-1, 2))
    counts = np.array([len(curve) for curve in curves])
    box = detail.extent(frame)

    # A first cut by bounding boxes spares making a geometry of each of a million curves.
    starts = np.cumsum(counts) - counts
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    meets = ((high >= box[:2]) & (low <= box[2:])).all(axis=1)
    sizes = np.hypot(*(high.clip(max=box[2:]) - low.clip(min=box[:2])).T) * meets
    wanted = sizes > 3 * detail.finest
    wanted[np.argsort(-sizes, kind="stable")[detail.most_points // 2 :]] = False
    if not wanted.any():
        return []
    owners = np.repeat(np.arange(wanted.sum()), counts[wanted])
    lines = np.asarray(shapely.linestrings(points[np.repeat(wanted, counts)], indices=owners))
    lines, part_of = shapely.get_parts(shapely.clip_by_rect(lines, *box), return_index=True)
    lines = shapely.simplify(lines, detail.finest, preserve_topology=False)

    kept = np.argsort(-shapely.length(lines), kind="stable")
    kept = kept[~shapely.is_empty(lines[kept])]
    kept = kept[np.cumsum(shapely.get_num_coordinates(lines[kept])) <= detail.most_points]
    sources = index[wanted][part_of[kept]].tolist()
    return list(zip(sources, coordinate_lists(lines[kept]), strict=True))
