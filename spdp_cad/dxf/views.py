"""Where the plan is: in model space seen from above, in another plane, or on a layout tab."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from ezdxf.math import OCS, Matrix44, Vec3

from spdp_cad.dxf.document import Document, LayoutTab
from spdp_cad.dxf.linking import Linker, Scope
from spdp_cad.dxf.placing import Placer
from spdp_cad.dxf.shapes import DrawnText, Entity, Insert
from spdp_cad.errors import Finding
from spdp_cad.model import Label
from spdp_cad.model.drawing import Space
from spdp_cad.stages import Context
from spdp_cad.text import listing, number

_SAMPLE = 300
"""How many entities of a block are looked at."""
_FEWEST_POINTS, _MOST_POINTS = 8, 5000
_FLAT = 1e-3
"""A plan is no deeper than this share of its width."""
_LEVEL, _UPRIGHT = 0.9999, 0.02
"""The heights of a unit normal beyond which its plane is level, or upright."""


class PlanView(NamedTuple):
    space: Space
    matrix: Matrix44 | None = None
    """From that space to the plan."""


def sheet_with_the_plan(document: Document, context: Context) -> LayoutTab | None:
    """If model space has no lines: the tab that was last open, or else the fullest."""
    if any(each.mark is None and not _stray(each) for each in document.model.entities):
        return None
    drawn = [
        sheet
        for sheet in document.sheets
        if any(isinstance(entity.content, list | Insert) for entity in sheet.block.entities)
    ]
    if not drawn:
        return None
    sheet = max(drawn, key=lambda each: (each is document.sheets[0], len(each.block.entities)))
    message = (
        f"Model space has no lines, so the plan is read from the layout '{sheet.name}', and the "
        "path is drawn there. If the sheet is not at full scale, neither are the lengths."
    )
    if others := [each.name for each in drawn if each is not sheet]:
        message += f" If the plan is on {listing(others)}, save the drawing with its tab open."
    context.report(Finding("plan-on-layout", message))
    return sheet


def _stray(entity: Entity) -> bool:
    """A text or a point, of which no plan is made."""
    if isinstance(entity.content, list):
        return all(len(run.points) == 1 and not run.bends for run in entity.content)
    return isinstance(entity.content, DrawnText)


def view_of(entities: Sequence[Entity], linker: Linker, context: Context) -> PlanView:
    """From above, unless all lies in one plane that is upright or that the saved view faces."""
    sample = list(islice(_points(entities, linker, linker.top, Matrix44()), _MOST_POINTS))
    if len(sample) < _FEWEST_POINTS or len({point.z for point in sample}) == 1:
        return PlanView(Space())
    points = np.array([point.xyz for point in sample])
    saved = linker.top.document.view
    candidates = [saved.normalize()] if 0 < saved.magnitude < np.inf else []
    fitted = Vec3(np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][2])
    if abs(fitted.z) < _UPRIGHT:
        texts = [each.content for each in entities if isinstance(each.content, DrawnText)]
        front = Vec3.sum(text.along.cross(text.up) for text in texts) or Vec3(0.1, -1, 0)
        candidates.append(fitted if fitted.dot(front) > 0 else -fitted)
    for normal in (each.round(9) + Vec3() for each in candidates if abs(each.z) < _LEVEL):
        axes = OCS(normal)
        turned = points @ np.array([axes.ux.xyz, axes.uy.xyz, axes.uz.xyz]).T
        low, middle, high = np.percentile(turned, (5, 50, 95), axis=0)
        *sides, depth = high - low
        if depth < _FLAT * min(sides):
            message = (
                "The plan does not lie level. It is read in its own plane, seen from the direction "
                f"({', '.join(map(number, normal.xyz))}), and coordinates are those of that plane."
            )
            context.report(Finding("plan-not-level", message))
            matrix = Matrix44.ucs(axes.ux, axes.uy, axes.uz)
            matrix.transpose()
            return PlanView(Space(normal=normal.xyz, elevation=float(middle[2])), matrix)
    return PlanView(Space())


def _points(
    entities: Sequence[Entity], linker: Linker, scope: Scope, matrix: Matrix44
) -> Iterator[Vec3]:
    for entity in entities[:: len(entities) // _SAMPLE + 1]:
        content = entity.content
        if isinstance(content, list):
            for shape in content[:_SAMPLE]:
                yield from (
                    at for at in matrix.transform_vertices(shape.points[:4]) if abs(at) < 1e15
                )
        elif isinstance(content, Insert) and (target := linker.target(content, scope)):
            inner = _points(target[0].entities, linker, target[1], content.matrix @ matrix)
            yield from islice(inner, max(4, _MOST_POINTS // len(entities)))


def names_on_sheets(linker: Linker, every_sheet: bool, context: Context) -> list[Label]:
    """The texts that lie over a viewport, where they appear in model space.

    They come from the tab that was last open, or with `every_sheet` from the first that has any.
    """
    for sheet in linker.top.document.sheets[: None if every_sheet else 1]:
        if sheet.viewports and (labels := list(_seen_through_viewports(sheet, linker))):
            message = f"{len(labels)} text(s) on the layout '{sheet.name}' lie over the plan, and "
            context.report(Finding("names-on-layout", message + "count as part of it.", "info"))
            return labels
    return []


def _seen_through_viewports(sheet: LayoutTab, linker: Linker) -> Iterator[Label]:
    texts = [each for each in sheet.block.entities if isinstance(each.content, DrawnText | Insert)]
    # Of a block, only the attributes count: a title block's own texts name no room.
    for index, entity in enumerate(texts):
        if isinstance(entity.content, Insert):
            texts[index] = dataclasses.replace(entity, content=[])
            texts += entity.content.attributes
    placer = Placer(linker, set())
    placer.place(texts)
    for label in placer.labels[0]:
        x, y = label.position
        for (left, bottom, right, top), matrix in sheet.viewports:
            if left < x < right and bottom < y < top:
                middle, anchor = matrix.transform_vertices((label.position, label.anchor or (x, y)))
                yield dataclasses.replace(
                    label,
                    position=(middle.x, middle.y),
                    anchor=(anchor.x, anchor.y),
                    height=label.height * matrix.ux.magnitude,
                    rotation=(label.rotation + matrix.ux.angle_deg) % 360,
                )
                break
