"""A table as rows of cells, whatever kind of file it came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from spdp_cad.errors import InputError
from spdp_cad.text import printable

Cell = str | float
"""Trimmed text, which is empty in an empty cell, or a number that a workbook stores as one."""
Address = tuple[int, int]
"""Row and column, from 0."""

_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Entry:
    """Two departments, and the cell that holds the trips between them."""

    origin: str
    destination: str
    trips: Address


@dataclass(frozen=True)
class Sheet:
    title: str
    """The file, and the sheet if it has any, as messages name them."""
    rows: list[list[Cell]]
    delimiter: str | None = None

    def __getitem__(self, address: Address) -> Cell:
        row, column = address
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def filled(self, row: int) -> list[int]:
        """The columns in which the row holds something."""
        return [column for column, cell in enumerate(self.rows[row]) if cell != ""]

    def column(self, rows: Iterable[int], column: int) -> list[Cell]:
        """What the column holds in these rows, without its empty cells."""
        return [cell for row in rows if (cell := self[row, column]) != ""]

    def where(self, address: Address) -> str:
        row, column = address
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{row + 1} (row {row + 1}, column {column + 1}) of {self.title}"

    def fault(self, code: str, address: Address, trouble: str) -> InputError:
        """An error that names a cell and what it holds. `trouble` goes on from there."""
        text = printable(cell_text(self[address]))
        if len(text) > _LONGEST_QUOTE:
            text = f"{text[:_LONGEST_QUOTE]}..."
        content = f"holds '{text}'" if text else "is empty"
        return InputError(code, f"Cell {self.where(address)} {content}, {trouble}")


def mostly(test: Callable[[Cell], bool], cells: list[Cell]) -> bool:
    """Whether there are cells, and at least half of them pass."""
    return 0 < len(cells) <= 2 * sum(count for cell, count in Counter(cells).items() if test(cell))


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
