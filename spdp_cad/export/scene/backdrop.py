"""The original drawing in grey, thinned to what a page can show."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.export import palette
from spdp_cad.export.graphics import Style
from spdp_cad.export.scene.frame import Bounds, Frame, coordinate_lists
from spdp_cad.export.scene.layer import Key, Layer
from spdp_cad.model import Drawing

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

    def extent(self, frame: Frame) -> Bounds:
        reach = self.surroundings * max(frame.width, frame.height)
        return -reach, -reach, frame.width + reach, frame.height + reach


def backdrop(drawing: Drawing | None, frame: Frame, detail: Detail) -> Layer:
    layer = Layer(ORIGINAL)
    curves = [
        curve.points + curve.points[:1] if curve.closed else curve.points
        for curve in (drawing.curves if drawing else ())
        if len(curve.points) > 1
    ]
    if not curves:
        return layer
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
        return layer
    owners = np.repeat(np.arange(wanted.sum()), counts[wanted])
    lines = np.asarray(shapely.linestrings(points[np.repeat(wanted, counts)], indices=owners))
    lines = shapely.get_parts(shapely.clip_by_rect(lines, *box))
    lines = shapely.simplify(lines, detail.finest, preserve_topology=False)

    lines = lines[np.argsort(-shapely.length(lines), kind="stable")]
    affordable = np.cumsum(shapely.get_num_coordinates(lines)) <= detail.most_points
    layer.draw(_KEY, coordinate_lists(lines[affordable]))
    return layer
