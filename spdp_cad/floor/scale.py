"""What a drawing unit is: the header, held against the sizes of the things that are drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from spdp_cad.floor import tuning
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.sizes import Sizes, measure
from spdp_cad.model.drawing import Dimension
from spdp_cad.units import METRES_PER_UNIT

_USUAL_UNITS = ("mm", "m", "cm", "in", "ft")


@dataclass(frozen=True)
class Scale:
    units: str | None
    metres: float
    """The length of a drawing unit: a best guess, even where `units` is None."""
    evidence: tuple[str, ...] = ()
    """What speaks for `units` and against the header."""


def find_scale(work: Linework, header: str | None, dimensions: Sequence[Dimension]) -> Scale:
    """The unit under which things are nearest to their usual sizes. The header has a head start."""
    sizes = measure(work, dimensions)
    faults = {
        unit: _faults(sizes, METRES_PER_UNIT[unit])
        for unit in dict.fromkeys([*filter(None, [header]), *_USUAL_UNITS])
    }
    cost = {
        unit: sum(each.values())
        + tuning.RARE_UNITS.get(unit, 0)
        - tuning.TRUST_IN_HEADER * (unit == header)
        for unit, each in faults.items()
    }
    best, second, *_ = sorted(cost, key=cost.__getitem__)
    odd = {metres: sum(_faults(sizes, metres).values()) for metres in tuning.ODD_SCALES}
    metres = min(odd, key=odd.__getitem__)
    if odd[metres] < min(cost[best] - tuning.ODD_SCALE, tuning.NO_UNIT_FITS):
        return Scale(None, metres)
    if faults[best].get("the overall size") and sum(faults[best].values()) > tuning.NO_UNIT_FITS:
        thing = next(thing for thing in tuning.TYPICAL_SIZES if thing in sizes)
        return Scale(None, tuning.TYPICAL_SIZES[thing] / sizes[thing][0])
    if best == header:
        return Scale(best, METRES_PER_UNIT[best])
    rivals = [sum(faults[unit].values()) for unit in faults if unit != best]
    if header is None and min(rivals) - sum(faults[best].values()) < tuning.CLEAR_LEAD:
        return Scale(None, METRES_PER_UNIT[best])
    rival = faults[header or second]
    evidence = tuple(thing for thing in sizes if faults[best][thing] < rival[thing])
    return Scale(best, METRES_PER_UNIT[best], evidence)


def _faults(sizes: Sizes, metres: float) -> dict[str, float]:
    return {thing: _oddness(low, high, metres, thing) for thing, (low, high) in sizes.items()}


def _oddness(low: float, high: float, metres: float, thing: str) -> float:
    """0 within the usual range, rising to its weight at twice or half of it, then slowly."""
    least, most, weight = tuning.USUAL_SIZES[thing]
    doublings = max(0.0, math.log2(least / (high * metres)), math.log2(low * metres / most))
    return weight * (min(doublings, 1) + 0.1 * doublings)
