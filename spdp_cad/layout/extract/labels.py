"""Which texts lie in which shapes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.layout.extract.vocabulary import Wording, wording
from spdp_cad.layout.layers import select_layers
from spdp_cad.model import Drawing, Label, Point

Font = tuple[float, str]

_WEIGHT = {Wording.FIGURE: 0.3, Wording.CODE: 0.8, Wording.WORDS: 1.0}


class Labels:
    """The texts that may name departments."""

    def __init__(
        self,
        drawing: Drawing,
        patterns: Iterable[str],
        named: Collection[str],
        claimed: Collection[str],
    ) -> None:
        given = select_layers(drawing, patterns, "--label-layer")
        if given:
            labels = [x for x in (*drawing.labels, *drawing.hidden_labels) if x.layer in given]
        else:
            labels = [label for label in drawing.labels if label.layer not in claimed]
            labels += [label for label in drawing.hidden_labels if label.layer in named]
        self.all = [label for label in labels if label.text.strip()]
        self.per_layer = Counter(label.layer for label in self.all)
        self._wordings: dict[str, Wording] = {}

    def wording(self, label: Label) -> Wording:
        if label.text not in self._wordings:
            # An attribute that nobody filled in shows its own tag.
            unfilled = label.text == label.tag
            self._wordings[label.text] = Wording.FIGURE if unfilled else wording(label.text)
        return self._wordings[label.text]

    def within(self, polygons: Sequence[Polygon]) -> list[list[Label]]:
        """Each polygon's own labels: a label belongs to the smallest polygon around it."""
        own: list[list[Label]] = [[] for _ in polygons]
        if not self.all or not polygons:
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

    def on(self, polygon: Polygon) -> list[Label]:
        """All the labels in it, whatever other shapes they lie in."""
        return [self.all[index] for index in self._middles.query(polygon, "contains")]

    def fit(self, own: Sequence[Sequence[Label]]) -> dict[str, float]:
        """For each layer of labels, how nearly it gives one name to each shape: 0 to 1."""
        named: dict[str, list[float]] = {}
        for labels in own:
            best: dict[str, float] = {}
            for label in labels:
                best[label.layer] = max(best.get(label.layer, 0), _WEIGHT[self.wording(label)])
            for layer, weight in best.items():
                named.setdefault(layer, []).append(weight)
        return {
            layer: sum(weights) / len(own) * (1 + len(weights) / self.per_layer[layer]) / 2
            for layer, weights in named.items()
        }

    @cached_property
    def _middles(self) -> shapely.STRtree:
        return _tree([label.position for label in self.all])

    @cached_property
    def _anchors(self) -> shapely.STRtree:
        return _tree([label.anchor or label.position for label in self.all])


def font(label: Label) -> Font:
    """Its height, without the noise of scaled blocks, and its layer."""
    return float(f"{label.height:.3g}"), label.layer


def name_fonts(own: Iterable[Sequence[Label]]) -> set[Font]:
    """How the tallest label of each shape is lettered."""
    return {max(map(font, labels)) for labels in own if labels}


def hugs(outline: Polygon, labels: Sequence[Label], *, loosely: bool = False) -> bool:
    """Whether it is so little larger than these labels that it is a box around them."""
    lines = [(label.height, line) for label in labels for line in label.text.splitlines()]
    lettering = sum(height**2 * (len(line) + 2) for height, line in lines)
    depth = sum(height for height, _ in lines)
    low = 2 * outline.area / outline.length < (5 if loosely else 2.2) * depth
    return bool(low and outline.area < (20 if loosely else 5) * lettering)


def boxes_in(outline: Polygon, label: Label) -> bool:
    """Whether it is centred on the label and little higher, though it may be much longer."""
    low = 2 * outline.area / outline.length < 4.5 * label.height
    return low and math.dist(outline.centroid.coords[0], label.position) < 2 * label.height


def _tree(points: Sequence[Point]) -> shapely.STRtree:
    return shapely.STRtree(np.asarray(shapely.points(np.array(points))))


def _homes(
    points: shapely.STRtree, polygons: Sequence[Polygon]
) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    """For each point the smallest polygon around it, or -1."""
    polygon, point = points.query(polygons, "contains")
    order = np.argsort(shapely.area(polygons)[polygon], kind="stable")
    found, first = np.unique(point[order], return_index=True)
    homes = np.full(len(points.geometries), -1, dtype=np.intp)
    homes[found] = polygon[order][first]
    return homes
