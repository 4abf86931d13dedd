"""Shapes inside shapes: a frame around departments, or a department around machines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.layout.extract.label_boxes import LABEL_BOX
from spdp_cad.layout.extract.labels import Labels, hugs
from spdp_cad.layout.extract.shapes import INSIDE, Geometries, clusters, hull, room_side, widths
from spdp_cad.layout.extract.sheet import Floats, Indices
from spdp_cad.layout.extract.vocabulary import Wording, is_title_text
from spdp_cad.model import Label

FRAME = "a frame or the outline of a building"
_CONTENT = "furniture or a machine in a department"
_FEW = 4
_SLENDER = 23
"""The square of a strip's perimeter over its area, if it is 3.5 times as long as wide."""


class Nest:
    """The forest in which each shape's parent is the smallest shape around it."""

    def __init__(
        self,
        polygons: Geometries,
        kept: Indices,
        overlaps: tuple[Indices, Indices, Floats],
        labels: Labels,
    ) -> None:
        self._polygons = polygons
        self._areas: Floats = shapely.area(polygons)
        self._labels = labels
        self._reasons: dict[int, str] = {}
        large, small, share = overlaps
        nested = (share >= INSIDE) & np.isin(large, kept) & np.isin(small, kept)
        large, small = large[nested], small[nested]
        order = np.argsort(-self._areas[large], kind="stable")
        parent = dict(zip(small[order].tolist(), large[order].tolist(), strict=True))
        self._tops = [index for index in kept.tolist() if index not in parent]
        self._children: dict[int, list[int]] = {}
        for child, host in parent.items():
            self._children.setdefault(host, []).append(child)
        self._own: dict[int, list[Label]] = {}
        if parent:
            self._own = dict(zip(kept.tolist(), labels.within(list(polygons[kept])), strict=True))

    def sort_out(self, *, from_lines: bool) -> dict[int, str]:
        """Why each shape that is no department is none."""
        if not self._children:
            return {}
        tops = self._tops
        while frames := self._frames(tops):
            self._reasons |= dict.fromkeys(frames, FRAME)
            tops = [top for top in tops if top not in frames]
            tops += [child for frame in frames for child in self._children.get(frame, ())]
        self._sort_tenants(tops, from_lines)
        return self._reasons

    def _frames(self, tops: list[int]) -> list[int]:
        areas: Floats = self._areas[tops]
        # Peers are what makes a shape one department among others, and not the whole.
        peers: Indices = len(tops) - np.asarray(np.searchsorted(np.sort(areas), 0.05 * areas)) - 1
        frames = [
            top
            for top, count, area in zip(tops, peers, areas, strict=True)
            if top in self._children
            and self._is_frame(
                top, count < _FEW or area > areas.sum() / 2, area > 0.85 * areas.sum()
            )
            and not self._is_stocked(top, tops)
        ]
        if frames and len(frames) < len(tops) <= 3 * _FEW:
            # The sheets of a set have one size, also those with nothing on these layers.
            twins = np.isclose(areas[:, None], self._areas[frames], rtol=1e-3).any(axis=1)
            if twins.sum() == np.count_nonzero(areas > 0.3 * areas.max()):
                return [top for top, twin in zip(tops, np.atleast_1d(twins), strict=True) if twin]
        return frames

    def _is_stocked(self, shape: int, tops: list[int]) -> bool:
        """Whether it is one department beside others, and holds rows of like racks or machines."""
        children, area = self._children[shape], self._areas[shape]
        width = widths(self._polygons[children])
        alike = np.abs(width - np.median(width)) < 0.05 * width
        if alike.mean() < 0.7 or self._areas[children].sum() > 0.45 * area:
            return False
        others = self._areas[tops]
        # The sheets of a set lie side by side too, but have one size.
        peers = self._polygons[tops][(others > 0.1 * area) & ~np.isclose(others, area, rtol=1e-3)]
        return bool(shapely.dwithin(self._polygons[shape], peers, 0.25 * np.sqrt(area)).any())

    def _is_frame(self, shape: int, few_peers: bool, alone: bool) -> bool:
        children = self._children[shape]
        cover = self._areas[children].sum() / self._areas[shape]
        largest = max(children, key=self._areas.__getitem__)
        if self._areas[largest] > 0.8 * self._areas[shape]:
            return True
        if few_peers and largest in self._children and self._is_frame(largest, True, False):
            return alone or not self._name(shape) or cover > 0.3
        if len(children) < 2:
            return False
        if alone and len(children) > 2 and any(self._is_cartouche(shape, x) for x in children):
            return True
        own = self._name(shape)
        floor = self._areas[children]
        named = floor[[self._name(child) >= max(own, 1) for child in children]].sum() / floor.sum()
        if own and named < 0.5 and not few_peers:
            return False
        if cover >= (0.85 if own and not few_peers else 0.6):
            return True
        if own and cover < 0.35 and len(children) < _FEW and self._lettered_alike(shape, children):
            # A lone hall with a few offices in it, unless they adjoin as a small plan's cells do.
            polygons = self._polygons[children][floor > 0.1 * floor.max()]
            return alone and not clusters(polygons, 0.35 * room_side(polygons)).any()
        if not few_peers:
            return not own and named >= 0.5 and cover >= 0.4
        if alone:
            return named >= 0.5 or not own or self._crowded(children) or self._packed(children)
        if own:
            racks = named < 0.5 and cover < 0.35
            return len(children) > 2 * _FEW and not racks and self._crowded(children)
        return self._crowded(children) or (named >= 0.5 and cover >= 0.25)

    def _is_cartouche(self, shape: int, child: int) -> bool:
        """Whether it is a box full of text in a corner, which a sheet has and a hall has not."""
        box, frame = self._polygons[child], self._polygons[shape]
        if len(self._own[child]) < 3 or not hugs(box, self._own[child], loosely=True):
            return False
        return bool(box.dwithin(shapely.MultiPoint(frame.exterior.coords), 0.01 * frame.length))

    def _lettered_alike(self, shape: int, children: Sequence[int]) -> bool:
        layers = {label.layer for label in self._own[shape]}
        return any(label.layer in layers for child in children for label in self._own[child])

    def _crowded(self, shapes: Sequence[int]) -> bool:
        """Whether most of them lie wall to wall, as rooms do and machines do not."""
        polygons = self._polygons[list(shapes)]
        root = clusters(polygons, 0.12 * room_side(polygons))
        areas = self._areas[list(shapes)]
        return bool(areas[np.bincount(root)[root] >= 3].sum() > 0.5 * areas.sum())

    def _packed(self, shapes: Sequence[int]) -> bool:
        """Whether the larger ones leave no more than aisles between them, unlike machines."""
        areas = self._areas[list(shapes)]
        large = self._polygons[list(shapes)][areas > 0.1 * areas.max()]
        return len(large) >= _FEW and bool(shapely.area(large).sum() > 0.55 * hull(large).area)

    def _name(self, shape: int) -> int:
        """How name-like its best label is; 0 if it has none."""
        own = self._own[shape]
        if not own:
            boxes = [x for x in self._children.get(shape, ()) if self._is_label_box(shape, x)]
            own = self._own[boxes[0]] if len(boxes) == 1 else own
        labels = [label for label in own if not is_title_text(label.text)]
        return max(map(self._labels.wording, labels), default=Wording.FIGURE)

    def _sort_tenants(self, tops: list[int], from_lines: bool) -> None:
        """Keep the real departments inside others. They are few, and labelled as the others are."""
        side = room_side(self._polygons[tops])
        named = [top for top in tops if self._own[top]]
        layers = {label.layer for top in named for label in self._own[top][:50]}
        fit = self._labels.fit([self._own[top] for top in tops])
        if fit and max(fit.values()) > 2 / len(tops):
            layers = {layer for layer in fit if fit[layer] > 0.5 * max(fit.values())}
        pairs = [(top, child) for top in tops for child in self._children.get(top, ())]
        likely = [
            (host, child)
            for host, child in pairs
            if self._is_tenant(host, child, side, layers, from_lines)
        ]
        many = len(likely) > max(_FEW - 1, 0.25 * len(tops))
        tenants = {
            child
            for host, child in likely
            if self._as_grand(host, child, side) or not (many or self._is_slight(host, child, side))
        }
        for host, child in pairs:
            if child not in tenants:
                boxed = self._is_label_box(host, child)
                self._drop_with_content(child, LABEL_BOX if boxed else _CONTENT)
        if tenants and (hosts := [child for child in tenants if child in self._children]):
            self._sort_tenants(hosts, from_lines)

    def _is_tenant(
        self, host: int, child: int, side: float, layers: set[str], from_lines: bool
    ) -> bool:
        if self._is_label_box(host, child) or self._is_rack(host, child):
            return False
        if self._own[child]:
            if not self._own[host]:
                return len(self._own[child]) > 1 or self._areas[child] > 0.15 * side**2
            alike = not layers or any(label.layer in layers for label in self._own[child])
            large = self._areas[child] > 0.15 * side**2
            # A letter names a booth, where a code with digits is more often a machine's tag.
            lettered = self._as_tall(host, child) and self._own[child][0].text.isalpha()
            return alike and (
                self._name(child) >= self._name(host)
                or lettered
                or (self._as_grand(host, child, side) and large)
            )
        if from_lines and self._own[host]:
            return False
        siblings = len(self._children[host])
        least = 0.25 if self._own[host] else 0.03
        return siblings <= 2 and self._areas[child] >= least * min(side**2, self._areas[host])

    def _is_rack(self, host: int, child: int) -> bool:
        """Whether it is a strip that stands clear of its host's sides, and has no name like its."""
        strip = self._polygons[child]
        if strip.length**2 < _SLENDER * strip.area or self._as_tall(host, child):
            return False
        return not strip.exterior.dwithin(self._polygons[host].exterior, 1e-3 * strip.length)

    def _as_grand(self, host: int, child: int, side: float) -> bool:
        """Whether a tenant is lettered like its host or, with no lettering, as large as a room."""
        alike = self._as_tall(host, child) and self._name(child) >= self._name(host)
        return bool(self._areas[child] > (0.05 if alike else 0.3) * side**2)

    def _is_slight(self, host: int, child: int, side: float) -> bool:
        """Whether it has a machine's size, and much smaller letters than its host."""
        lettered = self._own[host] and self._own[child]
        small = self._areas[child] < 0.05 * side**2
        return bool(lettered and small and not self._as_tall(host, child, 0.5))

    def _as_tall(self, host: int, child: int, share: float = 0.9) -> bool:
        """Whether both are labelled, and the tenant in letters this share of its host's height."""
        if not (self._own[host] and self._own[child]):
            return False
        ours, theirs = (max(x.height for x in self._own[shape]) for shape in (child, host))
        return ours >= share * theirs

    def _is_label_box(self, host: int, child: int) -> bool:
        labels = self._own[child]
        if not labels or child in self._children or self._areas[child] > 0.4 * self._areas[host]:
            return False
        lone = not self._own[host] and len(self._children[host]) == 1 and len(labels) == 1
        return hugs(self._polygons[child], labels, loosely=lone)

    def _drop_with_content(self, shape: int, reason: str) -> None:
        waiting = [shape]
        while waiting:
            self._reasons[shape := waiting.pop()] = reason
            waiting += self._children.get(shape, ())
