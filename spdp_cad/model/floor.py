"""The floor of a building: what each line of its drawing is, and where a vehicle can stand."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from spdp_cad.errors import Finding
from spdp_cad.model.drawing import Point

if TYPE_CHECKING:
    from shapely import Polygon
    from shapely.geometry.base import BaseGeometry

Role = Literal["wall", "obstacle", "door", "marking", "overhead", "annotation"]
T = TypeVar("T")


class _Lazy(Generic[T]):
    """A field that takes a value, or a function that gives it when it is first read."""

    def __init__(self, *default: T) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, floor: Floor, value: T | Callable[[], T]) -> None:
        vars(floor)[self._name] = value

    def __get__(self, floor: Floor | None, owner: type) -> T:
        if floor is None:
            if not self._default:
                raise AttributeError(self._name)
            return self._default[0]
        if callable(stored := vars(floor)[self._name]):
            vars(floor)[self._name] = stored()
        value: T = vars(floor)[self._name]
        return value


@dataclass(frozen=True)
class Door:
    """An opening in a wall that can be driven through, be it a bare gap."""

    jambs: tuple[Point, Point]
    """The two ends of the clear opening, on the wall's centre line."""
    depth: float = 0.0
    """The thickness of the wall."""
    outer: bool = False
    """Whether it leads out of the building."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Floor:
    """Geometry is in the drawing's units and coordinates, and is empty where there is none.

    `building` and `free` are those of the chosen plan. All else covers the whole sheet.
    """

    units: str | None
    """As the evidence has it, which may overrule the header. None if nothing tells."""
    metre: float = 1.0
    """In drawing units. Where `units` is None, this is the guess that the survey went by."""
    roles: tuple[Role, ...]
    """One for each of `Drawing.curves`."""
    walls: BaseGeometry
    """The lines of walls and windows, left open at the doors."""
    obstacles: _Lazy[BaseGeometry] = _Lazy()
    """All else that is solid: polygons where it is solid throughout, and lines."""
    markings: BaseGeometry
    """The lines that are painted on the floor, or that only outline a room or a zone."""
    building: BaseGeometry
    """The area that lanes may not leave."""
    plans: tuple[BaseGeometry, ...] = ()
    """The area of each plan on the sheet, as --plan counts them."""
    free: _Lazy[BaseGeometry] = _Lazy()
    """The building less all that is solid. A line cuts a slit a millimetre wide into it."""
    doors: tuple[Door, ...] = ()
    levellers: _Lazy[tuple[Polygon, ...]] = _Lazy(())
    """The dock levellers, which are among the obstacles too."""
    pinned: Mapping[str, Any] = field(default_factory=dict)
    """The options, under their TOML keys, that give these roles with no guessing."""
    findings: tuple[Finding, ...] = ()
    """The survey's guesses, which matter only to a run that lays its lanes on this floor."""
