"""Trips as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5 or 1 234,5."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence

from spdp_cad.errors import Finding
from spdp_cad.flow.table.sheet import Address, Cell, CellGrid
from spdp_cad.stages import Context
from spdp_cad.text import number

# Not #N/A, which is a formula that failed, nor 'tbd' or '?', which stand for trips yet unknown.
_NO_TRIPS = re.compile(r"[-–—−]{0,3}|n[/.]? ?a\.?|none|nil|entfällt|keine|néant", re.IGNORECASE)
_MOST_TRIPS = 1e15
_NUMBER = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{grouping} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][-+]?\d+)?"
    )
    for mark, grouping in (".,", ",.")
}


def is_number(cell: Cell) -> bool:
    return bool(values_by_mark(cell))


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and _NO_TRIPS.fullmatch(cell) is not None


def is_sum(cell: Cell, parts: Sequence[Cell]) -> bool:
    """Whether the cell adds up the others, as a total with no label does."""
    return any(
        math.isclose(
            total, sum(values_by_mark(part).get(mark, 0.0) for part in parts), rel_tol=1e-6
        )
        for mark, total in values_by_mark(cell).items()
    )


def read_trips(sheet: CellGrid, addresses: Sequence[Address], context: Context) -> list[float]:
    """The number in each cell. 1,234 is read only if the other cells show the decimal mark."""
    readings = [values_by_mark(sheet[address]) for address in addresses]
    marks = {mark for each in readings if len(each) == 1 for mark in each}
    trips = []
    grouped: list[tuple[Address, float]] = []
    for address, by_mark in zip(addresses, readings, strict=True):
        values = set(by_mark.values())
        if len(values) > 1:
            # Where commas part the cells, a point is a decimal point unless a cell says otherwise.
            pointed = sheet.delimiter == "," and "." in str(sheet[address])
            known = marks or ({"."} if pointed else set())
            if len(known) != 1:
                small, large = sorted(values)
                raise sheet.fault(
                    "flows-bad-number",
                    address,
                    f"which is ambiguous: {number(small)} or {number(large)}. Write it with no "
                    "thousands separator, or with more or fewer than three decimals.",
                )
            values = {by_mark[mark] for mark in known}
            if max(by_mark.values(), key=abs) in values:
                grouped.append((address, max(values)))
        trips.append(_checked(sheet, address, values))
    if grouped:
        address, value = grouped[0]
        message = (
            f"'{sheet[address]}' in cell {sheet.where(address)} was read as {number(value)}, "
            "going by the decimal mark of the other cells. Write numbers with no thousands "
            "separator to be sure."
        )
        context.report(Finding("flows-thousands", message))
    return trips


def _checked(sheet: CellGrid, address: Address, values: set[float]) -> float:
    cell = sheet[address]
    if is_blank(cell):
        return 0.0
    if not values and str(cell).startswith("="):
        trouble = "a formula with no stored result. Save the table from a spreadsheet program."
    elif not values:
        trouble = "which is no number. Give the trips an hour, or leave the cell empty."
    elif min(values) < 0:
        trouble = "and trips cannot be negative. Give trips the other way a cell of their own."
    elif not max(values) < _MOST_TRIPS:
        trouble = "which is too large for trips an hour. Correct it."
    else:
        return values.pop()
    raise sheet.fault("flows-bad-number", address, trouble)


def values_by_mark(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that it fits."""
    if not isinstance(cell, str):
        return dict.fromkeys(_NUMBER, cell)
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").removeprefix("'")
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }
