"""What a line may be. The survey tells more kinds apart than the six roles that it reports."""

from __future__ import annotations

from enum import IntEnum, auto

from spdp_cad.model.floor import Role


class Kind(IntEnum):
    UNKNOWN = auto()
    WALL = auto()
    WINDOW = auto()
    COLUMN = auto()
    OBSTACLE = auto()
    LEVELLER = auto()
    TANGLE = auto()
    """Too many crossing lines to follow."""
    DOOR = auto()
    MARKING = auto()
    MARGIN = auto()
    """The room that a machine needs round it."""
    OVERHEAD = auto()
    PATTERN = auto()
    ANNOTATION = auto()


ROLES: dict[int, Role] = {
    Kind.UNKNOWN: "obstacle",
    Kind.WALL: "wall",
    Kind.WINDOW: "wall",
    Kind.COLUMN: "obstacle",
    Kind.OBSTACLE: "obstacle",
    Kind.LEVELLER: "obstacle",
    Kind.TANGLE: "obstacle",
    Kind.DOOR: "door",
    Kind.MARKING: "marking",
    Kind.MARGIN: "marking",
    Kind.OVERHEAD: "overhead",
    Kind.PATTERN: "annotation",
    Kind.ANNOTATION: "annotation",
}

WALLS = (Kind.WALL, Kind.WINDOW)
OBSTACLES = (Kind.UNKNOWN, Kind.COLUMN, Kind.OBSTACLE, Kind.LEVELLER)
