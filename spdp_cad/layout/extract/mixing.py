"""Which layers' closed shapes belong together: one layer, a layer per type, or a layer each."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator

import numpy as np
import shapely

from spdp_cad.layout.extract.labels import name_fonts
from spdp_cad.layout.extract.rings import hatch_shapes, is_outline, outline_shapes
from spdp_cad.layout.extract.scoring import hint, plurality
from spdp_cad.layout.extract.shapes import (
    INSIDE,
    Geometries,
    as_array,
    contact,
    hull,
    polygons_of,
    room_side,
    shared_areas,
    widths,
)
from spdp_cad.layout.extract.sheet import Floats, Indices, Sheet
from spdp_cad.layout.extract.sift import Sieve
from spdp_cad.layout.extract.vocabulary import layer_role
from spdp_cad.layout.tolerance import TOLERANCE_SHARE

_MOST_SHAPES = 20_000
_SAMPLE = 100
_MOSTLY = 0.7


class Mixer:
    """Starts from a promising layer, and adds each layer whose shapes fit in beside its own."""

    def __init__(self, sheet: Sheet, layers: Collection[str]) -> None:
        self._sheet = sheet
        curves = sheet.on(layers)
        curves = curves[is_outline(sheet, curves) | sheet.hatched[curves]]
        curves = np.sort(curves[np.argsort(-sheet.area[curves], kind="stable")[:_MOST_SHAPES]])
        self._shapes = outline_shapes(sheet, curves) + hatch_shapes(sheet, curves)
        self._polygons = as_array(polygons_of(self._shapes))
        self._areas = shapely.area(self._polygons)
        self._widths = widths(self._polygons)
        self._tree = shapely.STRtree(self._polygons)
        members: dict[str, list[int]] = {}
        for index in np.argsort(-self._areas, kind="stable").tolist():
            members.setdefault(self._shapes[index].layer or "", []).append(index)
        self._members = {name: np.array(members[name]) for name in members}
        self._promise = {name: self._promise_of(name) for name in members}

    def mixes(self) -> Iterator[tuple[list[str], float]]:
        """Sets of layers, the most promising first, each with the area of its shapes."""
        waiting = sorted(self._promise, key=lambda name: (-self._promise[name], name))
        order = sorted(waiting, key=self._is_wrapper) if len(waiting) > 1 else waiting
        # The likeliest leader goes second at the latest, however many layers of symbols there are.
        waiting[1:] = (
            sorted(waiting[1:], key=lambda name: not self._may_lead(name))[:3] + waiting[1:]
        )
        waiting = list(dict.fromkeys(waiting))
        used: set[str] = set()
        first: list[str] = []
        for seed in waiting:
            if seed in used:
                continue
            # A seed that an earlier mix had room for, and refused, must not come back with it.
            rival = not used.isdisjoint(self._layers_in_the_way(seed))
            others = [name for name in order if rival or name not in used]
            mix = [seed]
            if (
                len(others) > 1
                and self._may_lead(seed)
                and not (rival and self._is_spare(seed, first))
            ):
                mix = self._grown(seed, others)
                first = first or mix
                used.update(mix)
            yield mix, sum(self._areas[self._members[name]].sum() for name in mix)

    def _may_lead(self, layer: str) -> bool:
        """Walls and furniture leave room for any departments, which says nothing for them."""
        members = self._members[layer]
        strips = self._areas[members] > 12 * self._widths[members] ** 2
        role = layer_role(layer)
        if role == "clutter" and len(members) == 1:
            return any(self._sheet.labels.within([self._polygons[members[0]]]))
        return role in ("room", "unknown", "pattern") and bool(strips.mean() < 0.5)

    def _is_spare(self, layer: str, mix: list[str]) -> bool:
        """Whether the mix's shapes have the labels, and leave none for this layer's."""
        ours = self._members[layer]
        both = np.concatenate([ours, *(self._members[name] for name in mix)])
        labelled = list(map(bool, self._sheet.labels.within(list(self._polygons[both]))))
        few = len(ours) < 0.2 * len(both) and self._areas[ours].sum() < self._areas[both].sum() / 2
        return few and not any(labelled[: len(ours)]) and sum(labelled) >= _MOSTLY * len(both)

    def _layers_in_the_way(self, layer: str) -> set[str]:
        """The layers with a shape around or inside this layer's largest."""
        largest = self._polygons[self._members[layer][0]]
        around = np.concatenate([self._tree.query(largest, way) for way in ("within", "contains")])
        return {self._shapes[index].layer or "" for index in around}

    def _promise_of(self, layer: str) -> float:
        areas = self._areas[self._members[layer]]
        areas = np.minimum(areas, areas[min(2, len(areas) - 1)] * 4)
        hinted = hint(self._sheet, "outlines", [layer])
        return float(np.sqrt(areas.sum()) * plurality(areas) * hinted)

    def _is_wrapper(self, layer: str) -> bool:
        """Whether other layers' shapes fill its largest, as rooms fill a fire compartment."""
        largest = self._members[layer][0]
        near = self._tree.query(self._polygons[largest])
        near = near[self._areas[near] < 0.8 * self._areas[largest]]
        if len(near) < 2:
            return False
        inside = shapely.contains(
            self._polygons[largest], shapely.centroid(self._polygons[near[:500]])
        )
        return bool(self._areas[near[:500]][inside].sum() > 0.7 * self._areas[largest])

    def _grown(self, seed: str, order: list[str]) -> list[str]:
        first = self._members[seed]
        first = first[Sieve([self._shapes[i] for i in first], self._sheet.labels, "mixed").kept]
        taken = np.zeros(len(self._shapes), dtype=bool)
        taken[first] = True
        own = self._sheet.labels.within(list(self._polygons[first]))
        fit = self._sheet.labels.fit(own)
        # Where the seed's shapes are labelled, the other departments' will be too.
        lettering = {name for name in fit if fit[name] > 0.5 * max(fit.values())}
        lettered = sum(map(bool, own)) >= _MOSTLY * len(own)
        side = room_side(self._polygons[first])
        mix = [seed]
        # Machines would find room in the departments still to come, and then keep those out.
        order = sorted(order, key=lambda name: self._areas[self._members[name][0]] < 0.15 * side**2)
        # A layer that came up before its neighbours did gets a second turn.
        again = (name for name in order if len(mix) > 2 and layer_role(name) == "unknown")
        for layer in itertools.chain(order, again):
            if layer in mix:
                continue
            fitting = self._fitting(layer, taken, side, lettering if lettered else None, len(mix))
            if not len(fitting) and layer_role(layer) in ("room", "unknown"):
                fitting = self._among_clutter(layer, taken, side, lettered=lettered)
            if len(fitting):
                mix.append(layer)
                taken[fitting] = True
                if len(mix) < 64:
                    side = room_side(self._polygons[taken])
        return mix

    def _fitting(
        self, layer: str, taken: np.ndarray, side: float, lettering: set[str] | None, count: int
    ) -> Indices:
        """The layer's shapes that would be departments, if it belongs with those taken."""
        members = self._members[layer]
        sample = members[:: max(1, len(members) // _SAMPLE)]
        none = members[:0]
        role = layer_role(layer)
        polygons = self._polygons[sample]
        covered, covering = self._coverage(sample, taken)
        free = (covered < 0.15) & ~covering
        weight = np.minimum(np.sqrt(self._areas[sample]), side)
        if weight[free].sum() < 0.6 * weight.sum():
            alone = len(members) == 1 and covered[0] >= INSIDE and not covering[0]
            each = count >= _MOSTLY * len(np.flatnonzero(taken)) if alone else False
            tenant = alone and (role == "room" or (each and role == "unknown"))
            return members if tenant and self._areas[members[0]] > 0.03 * side**2 else none
        if weight[~free & ~covering & (covered < INSIDE)].sum() > 0.2 * weight.sum():
            return none
        fitting = members if len(sample) < len(members) else sample[free]
        polygons, width = polygons[free], self._widths[sample[free]]
        roomy = np.median(width) > 0.05 * side and self._areas[sample[free]].max() > 0.02 * side**2
        if role == "room" and roomy:
            return fitting
        if lettering is not None and (roomy or len(members) < 3):
            own = self._sheet.labels.within(list(polygons))
            fonts = lettering | {layer} if role != "clutter" else lettering
            alike = [any(label.layer in fonts for label in labels) for labels in own]
            misnamed = role == "clutter" and free.all() and len(members) <= count
            if np.mean(alike) >= 0.5 and (role in ("room", "unknown") or misnamed):
                return fitting
            if role == "clutter":
                return none
        if role == "unknown" and roomy and lettering is None:
            return fitting
        if role in ("wall", "opening") or not (roomy or (len(members) < 3 and role != "clutter")):
            return none
        # Among named rooms, a small, nameless shape that leans on one wall is a dock.
        annex = lettering is not None and self._areas[sample[free]].max() < 0.1 * side**2
        least = 0.2 if role in ("room", "unknown") and not annex else 0.45
        return (
            fitting
            if role != "passage" and self._touching(polygons, taken, side).mean() >= least
            else none
        )

    def _among_clutter(
        self, layer: str, taken: np.ndarray, side: float, *, lettered: bool
    ) -> Indices:
        """Departments that share their layer with the frame, or with everybody's machines."""
        members = self._members[layer]
        large: Indices = members[self._areas[members] > 0.1 * side**2][:_SAMPLE]
        if not len(large) or not (lettered or len(large) < len(members) / 2):
            return members[:0]
        covered, covering = self._coverage(large, taken)
        large = large[(covered < 0.15) & ~covering]
        large = large[self._areas[large] < self._areas[taken].sum()]
        if not len(large):
            return members[:0]
        polygons, labels = self._polygons[large], self._sheet.labels
        fitting = self._touching(polygons, taken, side) >= 0.35
        if lettered:
            own = labels.within(list(polygons))
            fonts = name_fonts(labels.within(list(self._polygons[taken])))
            near = shapely.dwithin(hull(self._polygons[taken]), polygons, 0.5 * side)
            fitting |= near & [name_fonts([inside]) <= fonts for inside in own]
            fitting &= [bool(inside) for inside in own]
        return np.asarray(large[fitting])

    def _coverage(self, shapes: Indices, taken: np.ndarray) -> tuple[Floats, np.ndarray]:
        """How much of each lies on the shapes taken, and whether it covers most of one."""
        polygons = self._polygons[shapes]
        ours, other = self._tree.query(polygons)
        ours, other = ours[taken[other]], other[taken[other]]
        common = shared_areas(polygons[ours], self._polygons[other])
        covering = np.zeros(len(shapes), dtype=bool)
        covering[ours[common > 0.5 * self._areas[other]]] = True
        return np.bincount(ours, common, len(shapes)) / self._areas[shapes], covering

    def _touching(self, polygons: Geometries, taken: np.ndarray, side: float) -> Floats:
        """The share of each outline that runs along the shapes taken."""
        near = self._tree.query(polygons, "dwithin", TOLERANCE_SHARE * side)[1]
        neighbours = self._polygons[np.unique(near[taken[near]])]
        return contact(polygons, neighbours, TOLERANCE_SHARE * side)
