"""Corridors between walls: rooms like any other, until a vehicle needs them to drive in."""

from __future__ import annotations

import dataclasses

from spdp_cad.errors import Finding
from spdp_cad.model import Dropped, Layout
from spdp_cad.stages import Context

_REASON = "a corridor, left free for the vehicle"


def corridors_left_free(layout: Layout, context: Context) -> Layout:
    """With them as departments, every boundary is a wall, and no vehicle fits anywhere."""
    corridors = set(layout.corridors)
    freed = [each for each in layout.departments if each.polygon in corridors]
    if not freed:
        return layout
    message = (
        f"Some shapes are no departments: {_REASON} ({len(freed)}). `inspect --export` pictures "
        "them."
    )
    context.report(Finding("shapes-dropped", message, "info"))
    return dataclasses.replace(
        layout,
        departments=tuple(each for each in layout.departments if each.polygon not in corridors),
        dropped=(*layout.dropped, *(Dropped(each.polygon, _REASON, each.layer) for each in freed)),
    )


def corridors_as_departments(layout: Layout) -> Layout:
    rooms = {each.polygon for each in layout.departments}
    corridors = tuple(each for each in layout.corridors if each not in rooms)
    return dataclasses.replace(layout, corridors=corridors)
