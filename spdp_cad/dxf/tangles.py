"""Keeping out linework that crosses itself so often that no search for rooms would end."""

from __future__ import annotations

import fnmatch
import random
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
import shapely

from spdp_cad.dxf import limits
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Curve
from spdp_cad.settings import OPTIONS
from spdp_cad.stages import Context

_SAMPLES = (250, 1000, 4000, 16_000)
_ENOUGH = 1000
"""This many crossings within a sample give an estimate to a few per cent."""
_OVERLAP_COST = 0.02
"""Lines on top of each other, as in a 3D model seen from above, burden less than crossings."""
_MOST_LAYERS = 3


def untangled(curves: list[Curve], context: Context) -> list[Curve]:
    """Without the few layers that are a tangle, such as an exploded cross-hatch.

    Refuses the drawing if it is all tangle, or if an option asks for such a layer.
    """
    options = [name for name in OPTIONS if name.endswith("layer") and name != "path_layer"]
    asked = [each.casefold() for option in options for each in getattr(context.settings, option)]
    for attempt in range(_MOST_LAYERS + 1):
        crossings = _crossings(curves)
        if crossings is None:
            break
        layer, count = crossings.most_common(1)[0][0], round(crossings.total(), -4)
        cause = (
            f"Lines cross or cover each other some {count:,.0f} times, most of all on the layer "
            f"'{layer}'"
        )
        curves = [curve for curve in curves if curve.layer != layer]
        spellings = layer.casefold(), layer.casefold().rpartition("|")[2]
        needed = any(each in spellings or fnmatch.filter(spellings, each) for each in asked)
        if needed or not curves or attempt == _MOST_LAYERS:
            message = f"{cause}. Delete the scribble or exploded hatch in CAD, or freeze its layer."
            raise InputError("lines-tangled", message, layer=layer)
        message = (
            f"{cause}, which is left out. If it holds walls or departments too, move the scribble "
            "or exploded hatch to a layer of its own."
        )
        context.report(Finding("lines-tangled", message, layer=layer))
    return curves


def _crossings(curves: Sequence[Curve]) -> Counter[str] | None:
    """An estimate for each layer, from a sample of segments. None if they are within the limit."""
    ends = list(accumulate(len(curve.points) - (not curve.closed) for curve in curves))
    total = ends[-1] if ends else 0
    limit = limits.CROSSINGS + limits.CROSSINGS_PER_SEGMENT * total
    if total * (total - 1) / 2 <= limit:
        return None
    for size in _SAMPLES:
        chosen = random.Random(0).sample(range(total), min(size, total))
        owners = np.searchsorted(ends, chosen, side="right").tolist()
        segments = []
        for position, owner in zip(chosen, owners, strict=True):
            points, closed = curves[owner].points, curves[owner].closed
            last = position - ends[owner] + closed
            segments.append((points[last - 1], points[last]))
        lines = np.asarray(shapely.linestrings(segments))
        one, other = shapely.STRtree(lines).query(lines, predicate="intersects")
        meeting = (one != other) & ~shapely.touches(lines[one], lines[other])
        crossed, other = one[meeting], other[meeting]
        costs = np.where(shapely.crosses(lines[crossed], lines[other]), 1.0, _OVERLAP_COST)
        # Each crossing is found from both its segments.
        weight = (total / len(chosen)) ** 2 / 2
        if costs.sum() >= _ENOUGH or len(chosen) == total or weight * _ENOUGH < limit:
            break
    if costs.sum() * weight <= limit:
        return None
    found: Counter[str] = Counter()
    for index, cost in zip(crossed.tolist(), costs.tolist(), strict=True):
        found[curves[owners[index]].layer] += cost * weight
    return found
