"""One correction of how a drawing is read, as a value. `spdp_cad.edits` applies it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option
from spdp_cad.units import Length

_Point = tuple[float, float]

LINE_ROLES = ("wall", "obstacle", "door", "marking", "overhead", "annotation")
LAYER_ROLES = {"departments": "layer", "racks": "face_layer", "stops": "stop_layer"}
"""What only a whole layer can be, and the option that says so."""
_MOST_POINTS = 100
"""An edit is also kept in the mark of a lane, and must fit in one."""
_LONGEST_TEXT = 255
_FARTHEST = 1e15


@dataclass(frozen=True, kw_only=True)
class EditOptions:
    edits: str | None = option(
        None, parsers.file_name, "FILE", "The corrections and options that studio has saved."
    )


@dataclass(frozen=True)
class EditKind:
    needs: str = ""
    may_have: str = ""
    points: tuple[int, int] = (0, 0)
    """The fewest and the most."""


KINDS = {
    "layer": EditKind("layer role"),
    "block": EditKind("block role"),
    "entity": EditKind("layer size role", "block handle", (1, 1)),
    "plan": EditKind(points=(2, 2)),
    "scale": EditKind("length", points=(2, 2)),
    "wall": EditKind(points=(2, _MOST_POINTS)),
    "door": EditKind(points=(2, 2)),
    "close-door": EditKind(points=(1, 1)),
    "department": EditKind("name", points=(3, _MOST_POINTS)),
    "split": EditKind(points=(2, _MOST_POINTS)),
    "merge": EditKind("departments", "name", (2, _MOST_POINTS)),
    "rename": EditKind("departments name", points=(1, 1)),
    "skip": EditKind("departments", points=(1, _MOST_POINTS)),
    "remove": EditKind("departments", points=(1, _MOST_POINTS)),
    "remove-all": EditKind(),
    "keep-out": EditKind(points=(3, _MOST_POINTS)),
    "stop": EditKind("name", "heading", (1, 1)),
    "require": EditKind(points=(2, _MOST_POINTS)),
    "forbid": EditKind(points=(2, _MOST_POINTS)),
    "one-way": EditKind(points=(2, _MOST_POINTS)),
}


@dataclass(frozen=True)
class Edit:
    """`do` is its kind, which tells the fields that it has. docs/studio.md explains each."""

    do: str
    role: str | None = None
    name: str | None = None
    layer: str | None = None
    block: str | None = None
    handle: str | None = None
    size: float | None = None
    length: str | None = None
    heading: float | None = None
    departments: tuple[str, ...] = ()
    """With a point in each among `points`."""
    points: tuple[_Point, ...] = ()

    def plain(self) -> dict[str, Any]:
        """As it stands in the file."""
        return {key: value for key, value in vars(self).items() if value not in (None, ())}


def parse_edit(given: object) -> Edit:
    """Raises ValueError, which says what is wrong with it."""
    do = given.get("do") if isinstance(given, Mapping) else None
    if not isinstance(given, Mapping) or not isinstance(do, str) or do not in KINDS:
        raise ValueError(f'it needs "do", with one of {", ".join(KINDS)}')
    kind = KINDS[do]
    needed = {*kind.needs.split(), *["points"] * any(kind.points)}
    fields = {key: value for key, value in given.items() if key != "do" and value is not None}
    if lacking := needed - fields.keys():
        raise ValueError(f'it needs "{min(lacking)}"')
    if spare := fields.keys() - needed - set(kind.may_have.split()):
        raise ValueError(f'"{min(spare)}" has no meaning in it')
    for key, value in fields.items():
        try:
            fields[key] = _PARSERS.get(key, _text)(value)
        except (TypeError, ValueError, OverflowError) as error:
            cause = error if isinstance(error, ValueError) else "it has the wrong form"
            raise ValueError(f'"{key}" cannot be used: {cause}') from error
    edit = Edit(do, **fields)
    _check(edit, kind)
    return edit


def _check(edit: Edit, kind: EditKind) -> None:
    fewest, most = kind.points
    if len(set(edit.points)) < fewest or len(edit.points) > most:
        count = fewest if fewest == most else f"{fewest} to {most}"
        raise ValueError(f"it needs {count} different points")
    if "departments" in kind.needs and len(edit.departments) != len(edit.points):
        raise ValueError("it needs a point for each department")
    roles = (*LINE_ROLES, *(LAYER_ROLES if edit.do == "layer" else ()))
    if edit.role is not None and edit.role not in roles:
        raise ValueError(f"its role must be one of {', '.join(roles)}")
    if edit.do == "plan" and any(a == b for a, b in zip(*edit.points, strict=True)):
        raise ValueError("it needs two opposite corners of a rectangle")


def _text(value: object) -> str:
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        raise ValueError(f"give a text of at most {_LONGEST_TEXT} characters")
    return value


def _name(value: object) -> str:
    name = " ".join(_text(value).split())
    if not name or not name.isprintable():
        raise ValueError("give a name of printable characters")
    return name


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < _FARTHEST:
        raise ValueError("give finite numbers")
    return float(value)


def _length(value: object) -> str:
    length = Length.parse(_text(value))
    if length.unit is None or not 0 < length.value < math.inf:
        raise ValueError("give a length above 0 with its unit, such as 12m")
    return str(length)


def _list(value: object) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise ValueError("give a list")
    return list(value)


def _point(value: object) -> _Point:
    if len(pair := _list(value)) != 2:
        raise ValueError("give each point as [x, y]")
    return _number(pair[0]), _number(pair[1])


_PARSERS: dict[str, Callable[[object], object]] = {
    "name": _name,
    "size": _number,
    "heading": _number,
    "length": _length,
    "departments": lambda value: tuple(map(_text, _list(value))),
    "points": lambda value: tuple(map(_point, _list(value))),
}
