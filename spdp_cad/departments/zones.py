"""The parts of a room that markings part from one another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.departments.enclosure import enclose
from spdp_cad.departments.labels import Labels, foremost, rank
from spdp_cad.floor.plane import grown
from spdp_cad.geometry.polygons import Geometries, Mask, as_array
from spdp_cad.model import Label


def zoned(
    rooms: Geometries, markings: Geometries, labels: Labels, metre: float
) -> tuple[Geometries, Geometries]:
    """The rooms that stay whole, and the zones of those that markings part into named ones."""
    crowded = np.flatnonzero([len(own) > 1 for own in labels.within(rooms)])
    inner = grown(rooms[crowded], -tuning.NARROWEST_ROOM * metre / 2)
    room, marking = shapely.STRtree(markings).query(inner, "intersects")
    whole, zones = np.ones(len(rooms), dtype=bool), []
    for index in np.unique(room):
        hall: Polygon = rooms[int(crowded[index])]
        lines = shapely.intersection(markings[marking[room == index]], hall)
        parts = enclose(as_array([*lines, hall.exterior]), metre).rooms()
        own = labels.within(parts)
        named = _named_alike(list(map(_lone_title, own)))
        named &= shapely.area(parts) > tuning.LARGEST_STALL * metre**2
        # The rest of a hall stays, but not the painted lanes and the corners that they cut off.
        kept = named | (shapely.area(parts) > hall.area / 2)
        texts = np.array(list(map(len, own)))
        if named.sum() > 1 and texts[kept].sum() > tuning.MOST * texts.sum():
            zones += list(parts[kept])
            whole[crowded[index]] = False
    return rooms[whole], shapely.normalize(as_array(zones))


def _lone_title(labels: Sequence[Label]) -> Label | None:
    """The text that stands out, unless it is one of a crowd of names not much smaller."""
    if (title := foremost(labels)) is None:
        return None
    peers, names = (sum(_are_peers(title, x, y) for x in labels) for y in (tuning.AS_TALL, 1 / 2))
    return title if peers <= tuning.FEW and names <= tuning.FEW**2 else None


def _named_alike(titles: Sequence[Label | None]) -> Mask:
    layers = Counter(title.layer for title in titles if title)
    usual = [x if x and layers[x.layer] == max(layers.values()) else None for x in titles]
    first = foremost(list(filter(None, usual)))
    return np.array([bool(x and first and _are_peers(first, x, 1 / 2)) for x in usual], dtype=bool)


def _are_peers(title: Label, other: Label, share: float) -> bool:
    return other.height >= share * title.height and rank(other) >= rank(title)
