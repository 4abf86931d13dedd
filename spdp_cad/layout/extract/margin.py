"""What stands in the margin of a sheet: title blocks, legends, notes, tables and north arrows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.layout.extract.labels import Font, Labels, font, hugs, name_fonts
from spdp_cad.layout.extract.shapes import Geometries, clusters, groups, hull, room_side
from spdp_cad.layout.extract.sheet import Indices
from spdp_cad.layout.extract.vocabulary import (
    Wording,
    has_area,
    is_heading,
    is_north,
    is_title_text,
)
from spdp_cad.layout.tolerance import TOLERANCE_SHARE
from spdp_cad.model import Label

_FEWEST_CELLS = 4
_FEWEST_LINES = 3
_AISLE = 0.35
"""Of a department's side."""


class Margin:
    """Judges each block of adjoining shapes against the rest."""

    def __init__(self, polygons: Geometries, labels: Labels) -> None:
        self._polygons = polygons
        self._areas = shapely.area(polygons)
        self._side = room_side(polygons)
        self._labels = labels
        self._own = labels.within(list(polygons))

    def furniture(self) -> Iterator[Indices]:
        """Groups of shapes that are no part of the plan."""
        if self._labels.all:
            blocks = groups(self._root)
            tests = self._is_titled, self._is_table, self._is_panel, self._is_north_arrow
            for block in blocks if len(blocks) > 1 else ():
                if any(test(block) for test in tests):
                    yield block
        yield from self._swatches()

    def _is_titled(self, block: Indices) -> bool:
        titled = sum(any(is_title_text(x.text) for x in self._own[index]) for index in block)
        headed = len(block) == 1 and any(is_heading(x.text) for x in self._own[block[0]])
        share = self._areas[block].sum() / self._areas.sum()
        if headed or titled >= max(2, len(block) / 2):
            return bool(share < 0.99)
        # A department between aisles may well hold a date or a scale.
        return titled >= 0.2 * len(block) and share < 0.4 and self._is_aside(block)

    def _is_table(self, block: Indices) -> bool:
        """Its cells are filled by their text, as the plan's are not."""
        lines = sum(len(x.text.splitlines()) for index in block for x in self._own[index])
        if lines < _FEWEST_CELLS or self._filled[block].mean() < 0.7:
            return False
        rest = np.delete(self._areas, block)
        roomy = rest[np.delete(self._filled, block)].sum() < 0.2 * rest.sum()
        return roomy and self._areas[block].sum() < rest.sum() and self._is_aside(block)

    def _is_panel(self, block: Indices) -> bool:
        """A title block, legend or box of notes in any language: tight, and lettered apart."""
        labels = [label for index in block for label in self._own[index]]
        lines = sum(len(label.text.splitlines()) for label in labels)
        if lines < _FEWEST_LINES or not self._tight[block].all():
            return False
        if self._areas[self._tight].sum() > self._areas.sum() / 2:
            return False
        if all(any(has_area(label.text) for label in self._own[index]) for index in block):
            return False  # Small rooms, each with its name and its area.
        floor, names = self._plan
        if 0 < sum(font(label) in names for label in labels) <= len(block):
            return False
        return not floor.dwithin(hull(self._polygons[block]), _AISLE * self._side)

    def _is_north_arrow(self, block: Indices) -> bool:
        if not self._norths or self._areas[block].sum() > 0.1 * self._areas.sum():
            return False
        outline = hull(self._polygons[block])
        if outline.area > 0.9 * outline.minimum_rotated_rectangle.area:
            return False
        near = shapely.dwithin(outline, self._norths, outline.length / 6).any()
        return bool(near) and self._is_aside(block)

    def _is_aside(self, block: Indices) -> bool:
        """Whether it stands clear of the floor that the plan's larger shapes span."""
        rest = self._areas > 0.2 * self._side**2
        rest[block] = False
        rest &= ~self._titled
        floor = hull(self._polygons[rest])
        return not floor.dwithin(hull(self._polygons[block]), 0.05 * self._side)

    def _swatches(self) -> Iterator[Indices]:
        """The equal samples of a legend."""
        polygons, areas, side = self._polygons, self._areas, self._side
        small = areas < 0.2 * side**2
        if small.sum() < 2 or small.all():
            return
        rooms = polygons[~small]
        # A sample has its text beside it, where each of a row of like offices holds its name.
        offices = [
            any(self._labels.wording(x) > Wording.FIGURE for x in own) and not tight
            for own, tight in zip(self._own, self._filled, strict=True)
        ]
        outside = np.flatnonzero(
            small & ~np.array(offices) & ~shapely.intersects(hull(rooms), polygons)
        )
        if len(outside) < 2:
            return
        for block in groups(clusters(polygons[outside], 3 * np.sqrt(areas[outside].min()))):
            swatches = outside[block]
            equal = len(swatches) > 1 and np.ptp(areas[swatches]) < 0.02 * areas[swatches].max()
            apart = shapely.distance(hull(polygons[swatches]), rooms).min()
            if equal and apart > max(0.3 * side, np.sqrt(areas[swatches].max())):
                yield swatches

    @cached_property
    def _titled(self) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        return np.array([any(is_title_text(x.text) for x in own) for own in self._own])

    @cached_property
    def _filled(self) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        return np.array(list(map(_is_filled, self._polygons, self._own)))

    @cached_property
    def _tight(self) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        """The cells of the blocks that are made up of fields, by half or more."""
        fields = self._areas * list(map(_is_tight, self._polygons, self._own))
        ours, whole = (
            np.bincount(self._root, areas)[self._root] for areas in (fields, self._areas)
        )
        return np.asarray(ours > 0.45 * whole)

    @cached_property
    def _root(self) -> Indices:
        return clusters(self._polygons, 10 * TOLERANCE_SHARE * self._side)

    @cached_property
    def _plan(self) -> tuple[BaseGeometry, set[Font]]:
        """The floor that the roomy shapes span, and how their names are lettered."""
        roomy = np.flatnonzero(~self._tight)
        large = roomy[self._areas[roomy] > 0.2 * self._side**2]
        return hull(self._polygons[large]), name_fonts(self._own[index] for index in roomy)

    @cached_property
    def _norths(self) -> list[shapely.Point]:
        return [shapely.Point(x.position) for x in self._labels.all if is_north(x.text)]


def _is_tight(polygon: shapely.Polygon, labels: Sequence[Label]) -> bool:
    """Whether it is a long field just high enough for its text, or a box of several lines."""
    lines = sum(len(label.text.splitlines()) for label in labels)
    if lines >= _FEWEST_LINES:
        return hugs(polygon, labels, loosely=True)
    long = polygon.length > 4.5 * np.sqrt(polygon.area)
    return bool(long and 2 * polygon.area / polygon.length < 5 * sum(x.height for x in labels))


def _is_filled(polygon: shapely.Polygon, labels: Sequence[Label]) -> bool:
    if len(labels) == 1 and polygon.length > 4.6 * np.sqrt(polygon.area):
        return bool(2 * polygon.area / polygon.length < 3.5 * labels[0].height)
    return len(labels) >= _FEWEST_CELLS and hugs(polygon, labels, loosely=True)
