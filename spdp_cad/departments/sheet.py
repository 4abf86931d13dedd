"""The part of a drawing that may hold departments, layer by layer."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.departments.labels import Labels
from spdp_cad.departments.layers import names_walls
from spdp_cad.departments.outlines import hatch_shapes, is_hatch, is_outline, outline_shapes
from spdp_cad.departments.shapes import FoundShape, polygons_of
from spdp_cad.floor.layers import select_layers
from spdp_cad.floor.plane import near
from spdp_cad.floor.vocabulary import role_named
from spdp_cad.geometry.markup import is_markup
from spdp_cad.geometry.polygons import Geometries, as_array, hull
from spdp_cad.model import Curve, Drawing, Floor
from spdp_cad.model.floor import Role
from spdp_cad.settings import Settings

_CLAIMING = ("keep_out_layer", "dock_layer", "existing_layer", "stop_layer")


class Sheet:
    """The visible layers and those that options name, less those that other options claim."""

    def __init__(self, drawing: Drawing, settings: Settings, floor: Floor) -> None:
        self.drawing, self.settings, self.floor = drawing, settings, floor
        self.given_layers = self._given("layer")
        self.given_walls = self._given("wall_layer")
        named = self.given_layers | self.given_walls
        claimed = {name for option in _CLAIMING for name in self._given(option)}
        self._roles = dict(zip(map(id, drawing.curves), floor.roles, strict=True))
        self.layers: dict[str, list[Curve]] = defaultdict(list)
        self.markup: Counter[str] = Counter()
        """How many revision clouds and arrows each layer has besides."""
        for curve in (*drawing.curves, *(c for c in drawing.hidden_curves if c.layer in named)):
            if is_markup(curve):
                self.markup[curve.layer] += 1
            elif len(curve.points) > 1:
                self.layers[curve.layer].append(curve)
        claimed |= {x for x in self.layers if x.casefold() == settings.path_layer.casefold()}
        self.layers = {name: self.layers[name] for name in sorted(self.layers.keys() - claimed)}
        if given := self._given("label_layer"):
            labels = [x for x in (*drawing.labels, *drawing.hidden_labels) if x.layer in given]
        else:
            labels = [label for label in drawing.labels if label.layer not in claimed]
            labels += [label for label in drawing.hidden_labels if label.layer in named]
        self.labels = Labels(labels)
        self.doors = as_array(shapely.LineString(door.jambs) for door in floor.doors)
        self.outlines, self.hatches = cache(self._find_outlines), cache(self._find_hatches)
        self.extent, self._loose = cache(self._find_extent), cache(self._find_loose)

    @cached_property
    def built(self) -> Geometries:
        """The floor's plans that doors or named walls show to be buildings, and no mere frames."""
        plans = as_array(self.floor.plans)
        walls = lines_of(self.on(filter(names_walls, self.layers)))
        return np.asarray(plans[near(plans, np.concatenate([self.doors, walls]))])

    @cached_property
    def annotation(self) -> Geometries:
        """What the outlines enclose that their shape shows to be view frames, bubbles and such."""
        unknown = (name for name in self.layers if role_named(name) is None)
        curves = (x for x in self.on(unknown) if self.role(x) == "annotation" and not x.dashed)
        return polygons_of(outline_shapes(list(filter(is_outline, curves))))

    def role(self, curve: Curve) -> Role:
        """A hidden curve is read only because an option names its layer."""
        return self._roles.get(id(curve), "wall" if curve.layer in self.given_walls else "marking")

    def on(self, layers: Iterable[str]) -> list[Curve]:
        return [curve for name in sorted(layers) for curve in self.layers.get(name, ())]

    def loose(self, layers: Iterable[str]) -> list[Curve]:
        """The curves that enclose nothing by themselves, and are no annotation."""
        return [curve for name in sorted(layers) for curve in self._loose(name)]

    def _find_loose(self, layer: str) -> list[Curve]:
        return [x for x in self._drawn(layer) if not (is_hatch(x) or is_outline(x))]

    def _find_outlines(self, layer: str) -> list[FoundShape]:
        return outline_shapes(list(filter(is_outline, self.on([layer]))))

    def _find_hatches(self, layer: str) -> list[FoundShape]:
        return hatch_shapes(list(filter(is_hatch, self.on([layer]))))

    def _find_extent(self, layer: str) -> tuple[BaseGeometry, float]:
        """The floor that its lines span, and their length."""
        lines = lines_of(self._drawn(layer))
        return hull(lines), float(shapely.length(lines).sum())

    def _drawn(self, layer: str) -> list[Curve]:
        return [curve for curve in self.on([layer]) if self.role(curve) != "annotation"]

    def _given(self, option: str) -> set[str]:
        flag = "--" + option.replace("_", "-")
        return select_layers(self.drawing, getattr(self.settings, option), flag)


def lines_of(curves: Iterable[Curve]) -> Geometries:
    runs = [curve.points + curve.points[: curve.closed] for curve in curves]
    if not runs:
        return as_array(())
    owner = np.repeat(np.arange(len(runs)), list(map(len, runs)))
    return np.asarray(shapely.linestrings(list(itertools.chain(*runs)), indices=owner))
