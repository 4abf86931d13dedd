"""A name for each department: from its labels, else from its layer."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.layout.extract.labels import Labels
from spdp_cad.layout.extract.shapes import Shape, polygons_of
from spdp_cad.layout.extract.vocabulary import Wording, layer_role, name_in
from spdp_cad.model import Label

_NAME_TAG = re.compile(r"name|nom|bezeichn|label|dept|title|имя|наимен|名", re.I)


def department_names(
    shapes: Sequence[Shape], contents: Sequence[Polygon], labels: Labels
) -> list[str]:
    """Empty where a number must do. `contents` are machines, whose labels name no department."""
    polygons = polygons_of(shapes)
    own = labels.within(polygons)
    fit = _layer_fit(own, labels)
    on_machines = {id(label) for inside in labels.within(contents) for label in inside}

    def best(index: int) -> Label:
        middle = polygons[index].centroid
        return max(
            own[index],
            key=lambda label: (
                labels.wording(label) > Wording.FIGURE,
                label.layer == shapes[index].layer and len(layers) > 1,
                fit[label.layer],
                label.tag is not None and bool(_NAME_TAG.search(label.tag)),
                labels.wording(label) - (id(label) in on_machines),
                id(label) not in on_machines,
                float(f"{label.height:.3g}"),
                labels.wording(label) == Wording.WORDS and layer_role(label.text) == "room",
                -middle.distance(shapely.Point(label.position)),
                label.text,
            ),
        )

    layers = {shape.layer for shape in shapes}
    _return_to_hosts(polygons, own)
    names = []
    for index, shape in enumerate(shapes):
        if own[index]:
            names.append(name_in((own[index][0] if len(own[index]) == 1 else best(index)).text))
        else:
            # A layer that all departments share says nothing of any one.
            telling = shape.handle is not None and (len(layers) > 1 or len(shapes) == 1)
            names.append(shape.layer or "" if telling and shape.layer != "0" else "")
    return names


def _layer_fit(own: Sequence[Sequence[Label]], labels: Labels) -> dict[str, float]:
    """1 for the layers that hold the names, and less for the others."""
    fit = labels.fit(own)
    heights: dict[str, list[float]] = {}
    for label in (label for inside in own for label in inside):
        heights.setdefault(label.layer, []).append(label.height)
    tallest = max((np.median(found) for found in heights.values()), default=0) or 1
    for layer in fit:
        fit[layer] *= 0.6 + 0.4 * float(np.median(heights[layer]) / tallest)
        fit[layer] *= 1.1 if layer_role(layer) == "room" else 1.0
    best = max(fit.values(), default=1.0)
    return {layer: 1.0 if value > 0.7 * best else value / best for layer, value in fit.items()}


def _return_to_hosts(polygons: Sequence[Polygon], own: list[list[Label]]) -> None:
    """A host's label, put at its middle, may have landed in the department inside it."""
    crowded = [index for index, inside in enumerate(own) if len(inside) > 1]
    nameless = [index for index, inside in enumerate(own) if not inside]
    if not crowded or not nameless:
        return
    tree = shapely.STRtree([polygons[index] for index in nameless])
    for tenant, host in tree.query([polygons[index] for index in crowded], "within").T:
        inside, middle = own[crowded[tenant]], polygons[crowded[tenant]].centroid
        if len(inside) > 1 and not own[nameless[host]]:
            spare = max(
                inside, key=lambda x: (x.height, middle.distance(shapely.Point(x.position)))
            )
            inside.remove(spare)
            own[nameless[host]].append(spare)
