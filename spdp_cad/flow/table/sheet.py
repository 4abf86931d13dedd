"""A table as rows of cells, whatever kind of file it came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from spdp_cad.errors import Finding, InputError
from spdp_cad.text import printable

Cell = str | float
"""Trimmed text, which is empty in an empty cell, or a number that a workbook stores as one."""
Address = tuple[int, int]
"""Row and column, from 0."""
Ends = tuple[int, int]
"""The columns of a list's origins and destinations."""

_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Entry:
    """Two departments, and the cell that holds the trips between them."""

    origin: str
    destination: str
    trips: Address


@dataclass(frozen=True)
class Heading:
    text: str
    address: Address


@dataclass(frozen=True)
class Table:
    """A list or a matrix, and what stands around it."""

    entries: Sequence[Entry]
    notes: Sequence[Address] = ()
    """Titles, footnotes and a matrix's corner."""
    findings: Sequence[Finding] = ()
    heading: Heading | None = None
    """That of a list's trips."""
    beside: Mapping[int, bool] = field(default_factory=dict)
    """A list's other columns, and whether each may hold the unit of the trips."""


@dataclass(frozen=True)
class CellGrid:
    title: str
    """The file, and the sheet if it has any, as messages name them."""
    rows: list[list[Cell]]
    delimiter: str | None = None
    name: str = ""
    units: Mapping[Address, str] = field(default_factory=dict)
    """The text that a number format shows beside a number."""
    hidden: frozenset[Address] = frozenset()
    """The cells that are hidden, filtered out or struck through."""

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

    def text(self, address: Address) -> str:
        return cell_text(self[address])

    def texts(self, row: int) -> dict[int, Cell]:
        """The row without its empty cells, to compare with another."""
        return {column: cell for column, cell in enumerate(self.rows[row]) if cell != ""}

    def notes(self, rows: Iterable[int]) -> list[Address]:
        """The cells of these rows that hold something."""
        return [(row, column) for row in rows for column in self.filled(row)]

    def where(self, address: Address) -> str:
        row, column = address
        return f"{letters(column)}{row + 1} (row {row + 1}, column {column + 1}) of {self.title}"

    def fault(self, code: str, address: Address, trouble: str) -> InputError:
        """An error that names a cell and what it holds. `trouble` goes on from there."""
        content = "is empty" if self[address] == "" else f"holds {quoted(self[address])}"
        return InputError(code, f"Cell {self.where(address)} {content}, {trouble}")


def letters(column: int) -> str:
    """A column as spreadsheets name it."""
    name, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        name = chr(ord("A") + letter) + name
    return name


def quoted(cell: Cell) -> str:
    text = printable(cell_text(cell))
    return f"'{text[:_LONGEST_QUOTE]}...'" if len(text) > _LONGEST_QUOTE else f"'{text}'"


def trimmed(text: str) -> str:
    """Without padding, and without the ="..." that keeps Excel from converting a text."""
    text = text.strip().strip("\u200b")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def mostly(test: Callable[[Cell], bool], cells: list[Cell]) -> bool:
    """Whether there are cells, and at least half of them pass."""
    return 0 < len(cells) <= 2 * sum(count for cell, count in Counter(cells).items() if test(cell))


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
