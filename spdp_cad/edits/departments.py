"""Departments that are drawn, split, merged, renamed, removed or skipped, in that edit's turn."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Sequence

import shapely
import shapely.ops

from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.model import Department, Point
from spdp_cad.settings.edit import Edit

_WIDEST_GAP = 6.0
"""Metres of wall or aisle that a merged department may take in."""
_OVERSHOOT = 0.5
"""Metres by which a line may fall short of the outline that it is to cut."""
_SLIVER = 0.01
"""Of a department's area. A smaller piece is a slip of the hand."""


def edited_departments(
    found: Sequence[Department], edits: Sequence[Edit], metre: float, report: Report
) -> tuple[tuple[Department, ...], list[str]]:
    """The departments, and the names of those that are skipped."""
    plan = _Departments(found, metre)
    actions = {
        "department": plan.draw,
        "split": plan.split,
        "merge": plan.merge,
        "rename": plan.rename,
        "remove": plan.remove,
        "remove-all": plan.remove_all,
        "skip": plan.skip,
    }
    for edit in (edit for edit in edits if edit.do in actions):
        with fitting(edit, report):
            actions[edit.do](edit)
    return tuple(plan.every), [each.name for each in plan.every if each.name in plan.skipped]


class _Departments:
    def __init__(self, found: Sequence[Department], metre: float) -> None:
        self.every, self._metre = list(found), metre
        self.skipped: set[str] = set()

    def draw(self, edit: Edit) -> None:
        polygon = shapely.Polygon(edit.points)
        if not polygon.is_valid or not polygon.area:
            raise MisfitError("its outline crosses itself")
        self.every.append(Department(self._unused(edit.name), polygon))

    def split(self, edit: Edit) -> None:
        line, cut = _lengthened(edit.points, _OVERSHOOT * self._metre), False
        for whole in [each for each in self.every if each.polygon.intersects(line)]:
            pieces = sorted(shapely.get_parts(shapely.ops.split(whole.polygon, line)), key=_by_size)
            pieces = [each for each in pieces if each.area > _SLIVER * whole.polygon.area]
            if len(pieces) > 1:
                names = (f"{whole.name} {number}" for number in itertools.count(2))
                free = (name for name in names if not self._is_taken(name))
                self._replace(
                    [whole],
                    [
                        dataclasses.replace(whole, name=name, polygon=piece)
                        for piece, name in zip(
                            pieces, itertools.chain([whole.name], free), strict=False
                        )
                    ],
                )
                cut = True
        if not cut:
            raise MisfitError("the line runs across no department from side to side")

    def merge(self, edit: Edit) -> None:
        parts = self._named(edit)
        whole = shapely.union_all([each.polygon for each in parts])
        gap = 0.01 * self._metre
        joined = whole
        while not isinstance(joined, shapely.Polygon):
            if gap > _WIDEST_GAP * self._metre:
                raise MisfitError("they do not lie side by side")
            bridges = whole.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre")
            joined, gap = bridges if bridges.area >= 0.999 * whole.area else whole, 2 * gap
        name = self._unused(edit.name or parts[0].name, parts)
        self.skipped.discard(name)
        numbered = parts[0].numbered and name == parts[0].name
        merged = dataclasses.replace(parts[0], name=name, polygon=joined, numbered=numbered)
        self._replace(parts, [merged])

    def rename(self, edit: Edit) -> None:
        (old,) = self._named(edit)
        name = self._unused(edit.name, [old])
        if old.name in self.skipped:
            self.skipped = self.skipped - {old.name} | {name}
        self._replace([old], [dataclasses.replace(old, name=name, numbered=False)])

    def remove(self, edit: Edit) -> None:
        self._replace(self._named(edit), [])

    def remove_all(self, _: Edit) -> None:
        self.every.clear()

    def skip(self, edit: Edit) -> None:
        self.skipped.update(each.name for each in self._named(edit))

    def _named(self, edit: Edit) -> list[Department]:
        found = map(self._one, edit.departments, edit.points)
        return list({each.name: each for each in found}.values())

    def _one(self, name: str, at: Point) -> Department:
        """A name follows its department when that moves. A mere number does not: it is a count."""
        here = [each for each in self.every if each.polygon.intersects(shapely.Point(at))]
        twins = [each for each in here if _stem(each.name) == _stem(name)]
        named = [
            each for each in (self.every if _stem(name) == name else here) if each.name == name
        ]
        if not named and not twins:
            raise MisfitError(f"there is no department '{name}' any more")
        return min(named or twins, key=lambda each: each.polygon.area)

    def _replace(self, old: Sequence[Department], new: Sequence[Department]) -> None:
        first = min(map(self.every.index, old))
        self.every = [each for each in self.every if each not in old]
        self.every[first:first] = new

    def _unused(self, name: str | None, leaving: Sequence[Department] = ()) -> str:
        assert name is not None
        if self._is_taken(name, leaving):
            raise MisfitError(f"another department is called '{name}'")
        return name

    def _is_taken(self, name: str, leaving: Sequence[Department] = ()) -> bool:
        return any(x.name.casefold() == name.casefold() for x in self.every if x not in leaving)


def _by_size(piece: shapely.Polygon) -> float:
    return -piece.area


def _stem(name: str) -> str:
    """Without the number that tells twins, or nameless departments, apart."""
    stem, _, count = name.rpartition(" (")
    return "" if name.isdigit() else stem if count.removesuffix(")").isdigit() else name


def _lengthened(points: Sequence[Point], by: float) -> shapely.LineString:
    course = [complex(*point) for point, _ in itertools.groupby(points)]
    for end, before in ((0, 1), (-1, -2)):
        step = course[end] - course[before]
        course[end] += by * step / abs(step)
    return shapely.LineString([(point.real, point.imag) for point in course])
