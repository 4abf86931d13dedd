"""The readings that are worth weighing: drawn shapes on sets of layers, and the floor's rooms."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Sequence

from spdp_cad.departments import tuning
from spdp_cad.departments.boundaries import floor_between, is_miniature
from spdp_cad.departments.drawn import Drawn
from spdp_cad.departments.layers import names_departments, names_walls
from spdp_cad.departments.names import titles_in
from spdp_cad.departments.rooms import rooms_of
from spdp_cad.departments.scoring import Scored, layer_weight, ranked, scored
from spdp_cad.departments.shapes import Candidate, FoundShape, Way, matched, polygons_of
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.sifting import sift
from spdp_cad.floor.vocabulary import role_named
from spdp_cad.geometry.polygons import as_array, hull
from spdp_cad.model import Floor

_MOST_SEEDS = 8
_MOST_LINE_LAYERS = 3


def readings(sheet: Sheet, ways: Collection[Way]) -> list[Scored]:
    """Best first."""
    found: list[Scored] = []

    def add(candidates: Iterable[Candidate | None]) -> None:
        for candidate in filter(None, candidates):
            found.append(scored(sheet, candidate))

    shapes, rooms = {"outlines", "hatches"} & set(ways), {"faces", "walls"} & set(ways)
    if sheet.given_layers:
        add([Drawn(sheet, ways).on(sheet.given_layers)] if shapes else ())
        if rooms and (not shapes or sheet.loose(sheet.given_layers)):
            add([_between(sheet, sheet.given_layers | sheet.given_walls)])
    else:
        # Each kind goes by what was found before it, to skip the layers that cannot win.
        add([_walled(sheet)] if rooms else ())
        add(_drawn(sheet, ways, found) if shapes else ())
        add(_lined(sheet, found, closed_too=not shapes) if rooms and not sheet.given_walls else ())
    return ranked(sheet, found)


def rooms_beside(
    sheet: Sheet, shapes: Sequence[FoundShape], ranking: Sequence[Scored]
) -> list[FoundShape]:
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


def _drawn(sheet: Sheet, ways: Collection[Way], found: list[Scored]) -> Iterator[Candidate]:
    """From each promising layer, alone and with the layers that fit in beside it."""
    drawn = Drawn(sheet, ways)
    # Walls that the user names are departments only where nothing else is.
    free = sheet.layers.keys() - sheet.given_walls or sheet.layers.keys()
    promise = {name: math.sqrt(drawn.area(name)) * layer_weight(name) for name in free}
    order = sorted(filter(promise.get, free), key=lambda name: (-promise[name], name))
    seen: set[frozenset[str]] = set()
    for seed in order:
        # A layer that may hold departments is read even beside better rooms, which it may redraw.
        rivals = [x for x in found if x.candidate.drawn or layer_weight(seed) < 1]
        best = max(rivals, key=lambda each: each.score, default=None)
        bar = tuning.REDRAWN if layer_weight(seed) >= 1 else tuning.NAMELESS
        if best and (
            promise[seed] < bar * best.score
            or (best.candidate.drawn and seed in best.candidate.layers)
        ):
            continue
        if len(seen) < _MOST_SEEDS and (alone := drawn.on({seed})):
            for candidate in (drawn.with_partners(alone, order), alone):
                if candidate.layers not in seen:
                    seen.add(candidate.layers)
                    yield candidate


def _walled(sheet: Sheet) -> Candidate | None:
    """The rooms between the floor's walls, or between those that the user names."""
    walls = _wall_layers(sheet)
    asked = sheet.given_walls or walls or set(filter(names_walls, sheet.layers))
    if walls and not is_miniature(sheet, asked) and not any(map(names_walls, walls - asked)):
        return _sifted(sheet, sheet.floor, asked)
    return _between(sheet, asked) if asked else None


def _lined(sheet: Sheet, found: list[Scored], closed_too: bool) -> Iterator[Candidate | None]:
    """The rooms between other lines, for as long as those promise more than was found."""
    lined = [name for name in sheet.layers if closed_too or sheet.loose([name])]
    if sheet.settings.on_floor:
        # A vehicle is to drive round what the floor takes for obstacles: they bound no rooms.
        lined = [x for x in lined if "marking" in map(sheet.role, sheet.loose([x]))]
    told = frozenset(filter(names_departments, lined))
    unknown = frozenset(name for name in lined if layer_weight(name) == 1)
    sets = {told, told | _wall_layers(sheet), unknown, *(frozenset([name]) for name in lined)}
    sets -= {frozenset(), *(x.candidate.layers for x in found if not x.candidate.drawn)}
    promise = {layers: _promise(sheet, layers) for layers in sets}
    for layers in sorted(sets, key=lambda x: (-promise[x], len(x), sorted(x)))[:_MOST_LINE_LAYERS]:
        best = max(found, key=lambda each: each.score, default=None)
        # Shapes and rooms with doors are hard to better, but by layers that say they hold rooms.
        firm = best and any(x.drawn or x.entered for x in best.candidate.shapes) and layers != told
        bar = tuning.NAMELESS * tuning.MOST if firm else tuning.RIVAL
        if not best or best.score < bar * promise[layers]:
            yield _between(sheet, layers)


def _wall_layers(sheet: Sheet) -> set[str]:
    """Those that the floor takes for walls, but for the odd column or window frame."""
    walls = {name for name, curves in sheet.layers.items() if "wall" in map(sheet.role, curves)}
    return {name for name in walls if role_named(name) in ("wall", "marking", None)} or walls


def _promise(sheet: Sheet, layers: Collection[str]) -> float:
    """What the rooms between these lines might score, if they filled the floor that they span."""
    floors, lengths = zip(*map(sheet.extent, layers), strict=True)
    side = min(math.sqrt(hull(as_array(floors)).area), sum(lengths) / 5)
    return float(side * tuning.TRUST["faces"] * min(map(layer_weight, layers)))


def _between(sheet: Sheet, layers: Collection[str]) -> Candidate | None:
    return _sifted(sheet, floor_between(sheet, layers), layers)


def _sifted(sheet: Sheet, floor: Floor, layers: Collection[str]) -> Candidate | None:
    rooms = rooms_of(floor, sheet.labels, min(layers) if len(layers) == 1 else None)
    return sift(sheet, rooms, layers, floor)
