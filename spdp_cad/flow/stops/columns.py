"""Which columns of a table of stops hold the name, x, y and the heading."""

from __future__ import annotations

import re
from dataclasses import dataclass

from spdp_cad.flow.table.numbers import is_number
from spdp_cad.flow.table.sheet import Cell, CellGrid, cell_text

# In the order in which they are preferred, where a table has several.
_HEADINGS = {
    "x": ("x", "easting", "east"),
    "y": ("y", "northing", "north"),
    "heading": (
        *("heading", "orientation", "direction", "angle", "rotation", "yaw", "theta"),
        *("winkel", "richtung", "ausrichtung"),
    ),
    "name": (
        *("name", "nom", "nombre", "nome", "naam", "bezeichnung", "stop", "station", "label"),
        *("department", "location", "point", "id"),
    ),
}


@dataclass(frozen=True)
class Columns:
    name: int
    x: int
    y: int
    heading: int | None
    header: int | None
    """The row of the headings. None in a bare list."""


def heading_words(cell: Cell) -> list[str]:
    """'PositionX (mm)' as position, x and mm."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell_text(cell))
    return re.findall(r"[^\W\d_]+", parted.casefold())


def is_heading(cell: Cell) -> bool:
    return _role(cell) is not None


def find_columns(sheet: CellGrid) -> Columns | None:
    """By the headings, below any title; or else a bare list of name, x, y and perhaps heading."""
    for row, cells in enumerate(sheet.rows):
        roles = [(role, column) for column, cell in enumerate(cells) if (role := _role(cell))]
        if {"x", "y"} <= {name for (name, _), _ in roles}:
            return _headed(sheet, row, roles)
    first = next((row for row in range(len(sheet.rows)) if sheet.filled(row)), None)
    if first is None or len(filled := sheet.filled(first)) not in (3, 4):
        return None
    name, x, y = filled[:3]
    # Three numbers could as well be x, y and z.
    if is_number(sheet[first, name]) or not all(is_number(sheet[first, c]) for c in filled[1:]):
        return None
    return Columns(name, x, y, y + 1, None)


def _headed(sheet: CellGrid, row: int, roles: list[tuple[tuple[str, int], int]]) -> Columns | None:
    chosen: dict[str, tuple[int, int]] = {}
    for (role, rank), column in sorted(roles):
        if role in chosen and chosen[role][0] == rank and role != "name":
            trouble = f"but an earlier column gives the {role} too. Rename or delete one."
            raise sheet.fault("stops-bad-table", (row, column), trouble)
        chosen.setdefault(role, (rank, column))
    found = {role: column for role, (_, column) in chosen.items()}
    others = (column for column in sheet.filled(row) if column not in found.values())
    below = range(row + 1, len(sheet.rows))
    texts = (c for c in others if not all(map(is_number, sheet.column(below, c))))
    name = found.get("name", next(texts, None))
    if name is None:
        return None
    return Columns(name, found["x"], found["y"], found.get("heading"), row)


def _role(cell: Cell) -> tuple[str, int] | None:
    """What the column holds, and how plainly its heading says so."""
    words = heading_words(cell)
    # AutoCAD's data extraction lists a block's Scale X beside its Position X.
    if "scale" in words:
        return None
    for role in ("heading", "x", "y", "name"):
        for rank, word in enumerate(_HEADINGS[role]):
            if word in words:
                return role, rank
    return None
