"""What a layer's name says of the departments. Names mislead, so this only weighs in."""

from __future__ import annotations

from spdp_cad.departments.uses import use_of
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.vocabulary import kind_filled, kind_named


def names_departments(name: str) -> bool:
    """Whether it is one such as 'Rooms', 'Machine shop' or 'A-AREA-PATT'."""
    kind = kind_filled(name) if kind_named(name) is Kind.PATTERN else kind_named(name)
    return kind is Kind.MARKING and use_of(name) != "corridor"


def names_other_things(name: str) -> bool:
    """Whether it is one such as 'Walls', 'Furniture' or 'Aisles'."""
    return kind_named(name) is not Kind.UNKNOWN and not names_departments(name)


def names_machines(name: str) -> bool:
    return kind_named(name) is Kind.OBSTACLE


def names_obstacles(name: str) -> bool:
    """Whether it is one such as 'Columns' or 'Racks': 'Column grid' holds none."""
    return kind_named(name) in (Kind.COLUMN, Kind.OBSTACLE)


def names_walls(name: str) -> bool:
    return kind_named(name) is Kind.WALL
