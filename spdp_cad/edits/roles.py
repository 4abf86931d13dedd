"""The survey under edits: chosen lines move to layers of our own, which role options then name."""

from __future__ import annotations

import dataclasses
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise, starmap

from spdp_cad.edits.marks import OURS, own_layer
from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.edits.reading import with_more
from spdp_cad.model import Curve, Drawing, Floor, Point
from spdp_cad.model.drawing import Layer
from spdp_cad.model.occupancy import is_map
from spdp_cad.settings import Settings
from spdp_cad.settings.edit import LINE_ROLES, Edit

Survey = Callable[[Drawing, Settings], Floor]
OF_THE_SURVEY = ("layer", "block", "entity", "wall")
"""The kinds of edit that it depends on, from the widest to the narrowest, which wins."""
# The survey tells what --drive-over-layer names apart by the layer's name.
_OPTIONS = {"wall": "wall_layer", "obstacle": "obstacle_layer", "door": "door_layer"}
_SAME = 1e-6
"""Of an entity's size."""


def edited_survey(drawing: Drawing, settings: Settings, survey: Survey, report: Report) -> Floor:
    """Its roles are those of the drawing's own curves, which keep their layers for later stages."""
    if is_map(drawing):
        for edit in (edit for edit in settings.edit_list if edit.do in OF_THE_SURVEY):
            with fitting(edit, report):
                raise MisfitError("a map's cells say what is solid, and only keep-outs add to that")
        return survey(drawing, settings)
    told = _told_roles(drawing.curves, settings.edit_list, report)
    walls = [
        Curve(edit.points, layer=own_layer("wall"))
        for edit in settings.edit_list
        if edit.do == "wall"
    ]
    if not told and not walls:
        return survey(drawing, settings)
    curves = list(drawing.curves)
    for index, role in told.items():
        # A block's name would overrule a wall.
        block = None if role == "wall" else curves[index].block
        curves[index] = dataclasses.replace(curves[index], layer=own_layer(role), block=block)
    emptied = {drawing.curves[index].layer for index in told} - {x.name for x in drawing.layers}
    layers = (*drawing.layers, *map(Layer, sorted(emptied)))
    for role in sorted({*told.values(), *["wall"] * bool(walls)}):
        settings = with_more(settings, _OPTIONS.get(role, "drive_over_layer"), [own_layer(role)])
    floor = survey(dataclasses.replace(drawing, curves=(*curves, *walls), layers=layers), settings)
    pinned = {
        key: [name for name in value if not name.startswith(OURS)]
        if isinstance(value, list)
        else value
        for key, value in floor.pinned.items()
    }
    return dataclasses.replace(
        floor,
        roles=floor.roles[: len(curves)],
        pinned={key: value for key, value in pinned.items() if value},
    )


def entity_edit(curves: Sequence[Curve], index: int, role: str, *, placing: bool) -> Edit:
    """For one curve, or for the whole placing of the block that it is in."""
    curve = curves[index]
    middle, size = _measures(curve)
    block = curve.block if placing else None
    return Edit("entity", role, None, curve.layer, block, curve.handle, size=size, points=(middle,))


def _told_roles(curves: Sequence[Curve], edits: Sequence[Edit], report: Report) -> dict[int, str]:
    last = {edit.layer: edit for edit in edits if edit.do == "layer"}
    edits = [*last.values(), *(e for do in ("block", "entity") for e in edits if e.do == do)]
    on_layer, in_block = defaultdict(list), defaultdict(list)
    for index, curve in enumerate(curves if edits else ()):
        on_layer[curve.layer].append(index)
        in_block[curve.block].append(index)
    told: dict[int, str] = {}
    for edit in (edit for edit in edits if edit.role in LINE_ROLES):
        with fitting(edit, report):
            if edit.do == "entity":
                chosen = _entity(edit, curves, on_layer[str(edit.layer)])
            else:
                chosen = in_block[edit.block] if edit.do == "block" else on_layer[str(edit.layer)]
            if not chosen:
                raise MisfitError(f"the drawing shows no such {edit.do}")
            told |= dict.fromkeys(chosen, str(edit.role))
    return told


def _entity(edit: Edit, curves: Sequence[Curve], candidates: Sequence[int]) -> list[int]:
    """Known by its place and size. If it has moved, by its handle and size."""
    slack, here, moved = _SAME * (edit.size or 0.0), [], []
    (x, y), size = edit.points[0], edit.size or 0.0
    for index in candidates:
        curve = curves[index]
        has_handle = curve.handle is not None and curve.handle == edit.handle
        if has_handle or math.dist(curve.points[0], (x, y)) <= size:
            middle, own_size = _measures(curve)
            if abs(own_size - size) <= slack and edit.block in (None, curve.block):
                if math.dist(middle, (x, y)) <= slack:
                    here.append(index)
                elif has_handle:
                    moved.append(index)
    # A door's two diagonals have one middle and one size, and so have lines drawn twice.
    found = [index for index in here if curves[index].handle == edit.handle] or here or moved
    whole = "insert" if edit.block else "group"
    parts = {getattr(curves[index], whole) for index in found} - {None}
    if not here and len(parts or found) > 1:
        return []
    return [
        *found,
        *(i for i, c in enumerate(curves if parts else ()) if getattr(c, whole) in parts),
    ]


def _measures(curve: Curve) -> tuple[Point, float]:
    """The middle of its bounds, and its length: neither depends on the end that it starts from."""
    xs, ys = zip(*curve.points, strict=True)
    course = (*curve.points, *curve.points[: curve.closed])
    size = math.fsum(starmap(math.dist, pairwise(course)))
    return ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2), float(f"{size:.9g}")
