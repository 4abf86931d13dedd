"""Which texts lie in which shapes."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.departments.texts import Wording, wording
from spdp_cad.floor.plane import least
from spdp_cad.geometry.polygons import Geometries, Indices, as_array, shared_areas, widths
from spdp_cad.model import Label

Font = tuple[float, str]
Owned = list[list[Label]]
"""The labels of each of some shapes."""

_WORTH = {Wording.FIGURE: 0.3, Wording.CODE: 0.8, Wording.WORDS: 1.0}


class Labels:
    """The texts that may name departments."""

    def __init__(self, labels: Sequence[Label]) -> None:
        self.all = [label for label in labels if label.text.strip()]
        self._per_layer = Counter(x.layer for x in self.all if rank(x) > Wording.FIGURE)
        self._middles = _tree([label.position for label in self.all])
        self._anchors = _tree([label.anchor or label.position for label in self.all])
        self._known: dict[tuple[int, ...], tuple[Geometries, Owned]] = {}
        """By the polygons' identities, which is why they are kept alive too."""

    def within(self, polygons: Geometries) -> Owned:
        """Each polygon's own labels: a label belongs to the smallest polygon around it."""
        key = tuple(map(id, polygons))
        if key not in self._known:
            self._known[key] = polygons.copy(), self._within(polygons)
        return list(map(list, self._known[key][1]))

    def _within(self, polygons: Geometries) -> Owned:
        own: Owned = [[] for _ in polygons]
        if not self.all or not own:
            return own
        home, anchored = _homes(self._middles, polygons), _homes(self._anchors, polygons)
        # A long text may stick out of its room, so that only its insertion point is at home.
        if len(np.unique(anchored[anchored >= 0])) > len(np.unique(home[home >= 0])):
            home, anchored = anchored, home
        counts = Counter(home.tolist())
        for index in np.flatnonzero((anchored >= 0) & (anchored != home)):
            if not counts[anchored[index]] and (home[index] < 0 or counts[home[index]] > 1):
                counts[home[index]] -= 1
                home[index] = anchored[index]
                counts[home[index]] += 1
        for index in np.flatnonzero(home >= 0):
            own[home[index]].append(self.all[index])
        return own

    def fit(self, own: Owned) -> dict[str, float]:
        """For each layer of labels, how nearly it gives one name to each shape: 0 to 1."""
        named = defaultdict(list)
        for labels in own:
            for layer, worth in {
                x.layer: _WORTH[rank(x)] for x in sorted(labels, key=rank)
            }.items():
                named[layer].append(worth)
        return {
            layer: sum(worths)
            / len(own)
            * math.sqrt(len(worths) / max(len(worths), self._per_layer[layer]))
            for layer, worths in named.items()
        }


def rank(label: Label) -> Wording:
    # An attribute that nobody filled in shows its own tag.
    return Wording.FIGURE if label.text == label.tag else wording(label.text)


def font(label: Label) -> Font:
    """Its height, without the noise of scaled blocks, and its layer."""
    return float(f"{label.height:.3g}"), label.layer


def foremost(labels: Sequence[Label]) -> Label | None:
    """The tallest of those that are no mere figures, else of all."""
    return max(labels, key=lambda x: (rank(x) > Wording.FIGURE, x.height, x.text), default=None)


def is_text_box(outline: Polygon, labels: Sequence[Label]) -> bool:
    """Whether it is so little higher than its texts that it may have been drawn for them."""
    depth = sum(label.height * len(label.text.splitlines()) for label in labels)
    return bool(2 * outline.area / outline.length < tuning.TEXT_BOX * depth)


def is_label_box(outline: Polygon, label: Label) -> bool:
    """Whether it is centred on the label and little higher, though it may be much longer."""
    centred = math.dist(outline.centroid.coords[0], label.position) < tuning.BESIDE * label.height
    return centred and is_text_box(outline, [label])


def _tree(points: Sequence[tuple[float, float]]) -> shapely.STRtree:
    return shapely.STRtree(shapely.points(points) if points else as_array(()))


def _homes(points: shapely.STRtree, polygons: Geometries) -> Indices:
    """For each point the innermost polygon around it, or -1."""
    polygon, point = points.query(polygons, "contains")
    homes = np.full(len(points.geometries), -1, dtype=np.intp)
    smallest = least(point, shapely.area(polygons)[polygon])
    homes[point[smallest]] = polygon[smallest]
    # Of shapes that lie across one another, it is the one whose middle line it is nearest to.
    across = np.flatnonzero(polygon != homes[point])
    around, inner = polygons[polygon[across]], polygons[homes[point[across]]]
    across = across[shared_areas(around, inner) < shapely.area(inner) / 2]
    rivals = np.concatenate([smallest[np.isin(point[smallest], point[across])], across])
    shapes, spots = polygons[polygon[rivals]], points.geometries[point[rivals]]
    depth = shapely.distance(shapely.boundary(shapes), spots) / widths(shapes)
    best = rivals[least(point[rivals], -depth)]
    homes[point[best]] = polygon[best]
    return homes
