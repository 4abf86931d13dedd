"""Walls as one swollen body, in which it no longer matters how they were drawn.

Every line is thickened by `SWELL` a side. The two faces of a wall, its hatching and its windows
then run together, sloppy corners close, and only what is wide enough to be a door stays open.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.plane import Floats, Indices, Points, Segments
from spdp_cad.floor.tuning import SWELL


@dataclass(frozen=True)
class Ends:
    """Where walls stop."""

    edge: Indices
    """Of the swollen body."""
    point: Points
    """The middle of the true end."""
    heading: Points
    """The way in which the wall would go on."""
    thickness: Floats
    run: Floats
    """How far the wall reaches back in that line."""


class Walls:
    def __init__(self, segments: Segments) -> None:
        self.lines = plane.Targets(_distinct(segments))
        strokes = shapely.line_merge(shapely.multilinestrings(self.lines.tree.geometries))
        strokes = shapely.simplify(shapely.get_parts(strokes), tuning.SAME_POINT)
        parts = plane.grown(strokes, SWELL)
        body = shapely.simplify(plane.merged(parts), tuning.TOUCHING / 2)
        self.parts = plane.polygons_in(shapely.orient_polygons(body))
        self.body = shapely.multipolygons(self.parts) if len(self.parts) else shapely.Polygon()
        edges, ring = plane.segments_of(shapely.get_rings(self.parts))
        self.edges = plane.Targets(edges)
        self.ends = self._ends(ring)

    def _ends(self, ring: Indices) -> Ends:
        """The short edges round which the outline makes a half turn."""
        edges, heading = self.edges.segments, self.edges.headings
        index, length = np.arange(len(edges)), plane.lengths(edges)
        first, last = np.searchsorted(ring, ring), np.searchsorted(ring, ring, "right") - 1
        before = np.where(index == first, last, index - 1)
        after = np.where(index == last, first, index + 1)
        into, out = np.angle(heading / heading[before]), np.angle(heading[after] / heading)
        end = (np.minimum(into, out) > tuning.END_CORNER) & (
            np.abs(into + out - np.pi) < tuning.END_SKEW
        )
        ahead = np.where(length[before] > length[after], heading[before], -heading[after])
        thickness = length * np.abs((heading / ahead).imag) - 2 * SWELL
        end &= (thickness > -0.1) & (thickness < tuning.WIDEST_PIER)
        point, ahead = (edges.mean(axis=1) - SWELL * ahead)[end], ahead[end]
        thickness = np.where(thickness[end] < tuning.TOUCHING, 0, thickness[end])
        # A thick wall is hollow even when swollen, and is followed along its faces.
        aside = 0.5j * ahead * np.where(thickness > tuning.THICKEST_WALL, thickness, 0)
        reach = tuning.LONG_WALL + SWELL
        faces = [self.edges.first_hits(point + side, -ahead, reach)[1] for side in (aside, -aside)]
        run = np.max(faces, axis=0) - SWELL
        return Ends(index[end], point, ahead, thickness, run.clip(max=tuning.LONG_WALL))

    def nearest(self, points: Points) -> Points:
        """The point of the walls' lines that is nearest to each."""
        spots = plane.spots(points)
        lines = self.lines.tree.geometries[self.lines.tree.nearest(spots)]
        return plane.points_of(shapely.shortest_line(lines, spots))[::2]


def _distinct(segments: Segments) -> Segments:
    """Each once, with the ends that nearly meet made to meet."""
    ends = segments.ravel()
    spot = plane.spot_numbers(ends, tuning.SAME_POINT)
    sample = np.unique(spot, return_index=True)[1]
    low, high = np.sort(spot.reshape(-1, 2), axis=1).T
    pairs = np.unique((low * len(sample) + high)[low != high])
    return np.asarray(ends[sample][np.column_stack(np.divmod(pairs, max(1, len(sample))))])
