"""The readings that are worth weighing: drawn shapes on sets of layers, and the floor's rooms."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator, Sequence

import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.boundaries import floor_between, is_miniature
from spdp_cad.departments.drawn import Drawn
from spdp_cad.departments.layers import names_departments, names_walls
from spdp_cad.departments.names import titles_in
from spdp_cad.departments.rooms import rooms_of
from spdp_cad.departments.scoring import Scored, layer_weight, ranked, scored
from spdp_cad.departments.shapes import Candidate, Shape, Way, matched, polygons_of
from spdp_cad.departments.sheet import Sheet, lines_of
from spdp_cad.departments.sifting import sift
from spdp_cad.floor.vocabulary import role_named
from spdp_cad.geometry.polygons import hull
from spdp_cad.model import Floor

_MOST_SEEDS = 8
_MOST_LINE_LAYERS = 3


def readings(sheet: Sheet, ways: Collection[Way]) -> list[Scored]:
    """Best first."""
    found = list(_drawn(sheet, ways)) if {"outlines", "hatches"} & set(ways) else []
    if {"faces", "walls"} & set(ways):
        for candidate in _rooms(sheet, found, only="outlines" not in ways):
            found += [scored(sheet, candidate)] if candidate else []
    return ranked(sheet, found)


def rooms_beside(sheet: Sheet, shapes: Sequence[Shape], ranking: Sequence[Scored]) -> list[Shape]:
    """The rooms and halls that a building has besides its drawn zones, if they are named alike."""
    walled = next((x.candidate for x in ranking if not x.candidate.drawn), None)
    if walled is None:
        return []
    zones = polygons_of(shapes)
    rooms = [x for plan in walled.plans for x in plan if x.entered]
    rooms = [x for x in rooms if sheet.floor.building.contains(x.polygon.point_on_surface())]
    rooms = list(itertools.compress(rooms, ~matched(polygons_of(rooms), zones)))
    titles = titles_in(sheet, [*shapes, *rooms])
    layers = {own[0].layer for own in titles[: len(shapes)] if own}
    named = [len(own) == 1 and (own[0].layer in layers or not layers) for own in titles]
    return list(itertools.compress(rooms, named[len(shapes) :]))


def _drawn(sheet: Sheet, ways: Collection[Way]) -> Iterator[Scored]:
    """From each promising layer, alone and with the layers that fit in beside it."""
    drawn = Drawn(sheet, ways)
    if sheet.given_layers:
        yield from (scored(sheet, each) for each in [drawn.on(sheet.given_layers)] if each)
        return
    # Walls that the user names are departments only where nothing else is.
    free = sheet.layers.keys() - sheet.given_walls or sheet.layers.keys()
    promise = {name: math.sqrt(drawn.area(name)) * layer_weight(name) for name in free}
    order = sorted(filter(promise.get, free), key=lambda name: (-promise[name], name))
    best, seen, joined = 0.0, set(), set()
    for seed in order:
        if seed in joined or len(seen) >= _MOST_SEEDS or promise[seed] < tuning.REDRAWN * best:
            continue
        if (alone := drawn.on({seed})) is None:
            continue
        together = drawn.with_partners(alone, order)
        for candidate in (together, alone):
            if candidate.layers not in seen:
                seen.add(candidate.layers)
                yield (reading := scored(sheet, candidate))
                best = max(best, reading.score)
                joined |= candidate.layers if reading.score == best else set()


def _rooms(sheet: Sheet, found: list[Scored], only: bool) -> Iterator[Candidate | None]:
    """Between the floor's walls; and between other lines, for as long as those promise more."""
    if sheet.given_layers:
        if only or sheet.loose(sheet.given_layers):
            yield _between(sheet, sheet.given_layers | sheet.given_walls)
        return
    walls = _wall_layers(sheet)
    asked = sheet.given_walls or walls or set(filter(names_walls, sheet.layers))
    if walls and not is_miniature(sheet, asked) and not any(map(names_walls, walls - asked)):
        yield _sifted(sheet, sheet.floor, asked)
    elif asked:
        yield _between(sheet, asked)
    if sheet.given_walls:
        return
    lined = [name for name in sheet.layers if only or sheet.loose([name])]
    told = frozenset(filter(names_departments, lined))
    unknown = frozenset(name for name in lined if layer_weight(name) == 1)
    sets = {told, told | walls, unknown, *(frozenset([name]) for name in lined)}
    promise = {layers: _promise(sheet, layers) for layers in sets if layers and layers != asked}
    for layers in sorted(promise, key=lambda x: (-promise[x], len(x), sorted(x)))[
        :_MOST_LINE_LAYERS
    ]:
        bar = tuning.RIVAL if layers == told else tuning.NAMELESS * tuning.MOST
        if not any(each.score >= bar * promise[layers] for each in found):
            yield _between(sheet, layers)


def _wall_layers(sheet: Sheet) -> set[str]:
    """Those that the floor takes for walls, but for the odd column or window frame."""
    walls = {name for name, curves in sheet.layers.items() if "wall" in map(sheet.role, curves)}
    return {name for name in walls if role_named(name) in ("wall", "marking", None)} or walls


def _promise(sheet: Sheet, layers: Collection[str]) -> float:
    """What the rooms between these lines might score, if they filled the floor that they span."""
    lines = lines_of(curve for curve in sheet.on(layers) if sheet.role(curve) != "annotation")
    side = min(math.sqrt(hull(lines).area), shapely.length(lines).sum() / 5)
    return float(side * tuning.TRUST["faces"] * min(map(layer_weight, layers)))


def _between(sheet: Sheet, layers: Collection[str]) -> Candidate | None:
    return _sifted(sheet, floor_between(sheet, layers), layers)


def _sifted(sheet: Sheet, floor: Floor, layers: Collection[str]) -> Candidate | None:
    rooms = rooms_of(floor, sheet.labels, min(layers) if len(layers) == 1 else None)
    return sift(sheet, rooms, layers, floor.doors)
