"""The boxes that are drawn around the names of departments."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.layout.extract.labels import Labels, boxes_in
from spdp_cad.layout.extract.shapes import INSIDE, Geometries, groups
from spdp_cad.layout.extract.sheet import Floats, Indices
from spdp_cad.layout.extract.vocabulary import Wording

LABEL_BOX = "the box around a label"


def label_boxes(
    polygons: Geometries, kept: Indices, overlaps: tuple[Indices, Indices, Floats], labels: Labels
) -> list[int]:
    """Each is centred on the one text that stands out in the shape around it."""
    large, small, share = overlaps
    nested = (share >= INSIDE) & np.isin(large, kept) & np.isin(small, kept)
    if not nested.any() or not labels.all:
        return []
    areas = shapely.area(polygons)
    boxes = []
    large, small = large[nested], small[nested]
    for pairs in groups(large):
        host, inner = int(large[pairs[0]]), small[pairs]
        texts = labels.on(polygons[host])
        if not texts:
            continue
        name = max(texts, key=lambda label: (labels.wording(label) > Wording.FIGURE, label.height))
        inner = inner[shapely.contains_xy(polygons[inner], *name.position)]
        for box in inner[areas[inner] < 0.4 * areas[host]].tolist():
            own = set(labels.on(polygons[box]))
            rivals = (
                x for x in texts if x not in own and labels.wording(x) >= labels.wording(name)
            )
            if (
                boxes_in(polygons[box], name)
                and all(rival.height < 0.9 * name.height for rival in rivals)
                and not polygons[box].exterior.dwithin(polygons[host].exterior, 0.1 * name.height)
            ):
                boxes.append(box)
    return boxes
