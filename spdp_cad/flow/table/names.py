"""Recognising departments and totals in a table's cells."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.sheet import Address, Cell, CellGrid, cell_text
from spdp_cad.text import listing, printable, suggestion

_FILLER = v.FROM.union(v.TO, v.TRIPS, v.TRIP, v.AMOUNT, v.PER, v.HOUR, v.HOURLY, v.PERIOD).union(
    v.DIRECTION, ("grand", "sub", "row", "column", "all", "of", "de", "general")
)
_LOOKALIKES = str.maketrans("‘’“”–—−", "''\"\"---", "\u200b\u200e\u200f\u00ad")


def _fold(text: str) -> str:
    plain = unicodedata.normalize("NFKC", printable(text)).translate(_LOOKALIKES)
    return " ".join(plain.casefold().split())


def _as_number(text: str) -> str:
    """Spreadsheets turn the names 007 and 1.10 into 7 and 1.1."""
    return repr(float(text.replace(",", "."))) if re.fullmatch(r"\d+([.,]\d+)?", text) else text


class Names:
    """The departments, found whatever the letter case and spacing."""

    def __init__(self, departments: Iterable[str]) -> None:
        self.departments = tuple(departments)
        self._spellings: dict[tuple[int, str], list[str]] = defaultdict(list)
        for name in self.departments:
            for key in self._keys(name):
                self._spellings[key].append(name)
        self._matches = functools.cache(self._find)

    def knows(self, cell: Cell) -> bool:
        return bool(self._matches(cell))

    def count_in(self, text: str) -> int:
        """How many of the names that go beyond ASCII occur in the text."""
        foreign = [_fold(name) for name in self.departments if not name.isascii()]
        folded = _fold(text) if foreign else ""
        return sum(name in folded for name in foreign)

    def is_total(self, cell: Cell) -> bool:
        """'Total', 'Sum of trips' or 'Press shop total', unless a department is called that."""
        if self.knows(cell) or v.TOTAL.isdisjoint(said := v.words(cell)):
            return False
        rest = [word for word in said if word not in v.TOTAL]
        return _FILLER.issuperset(rest) or any(rest == v.words(name) for name in self.departments)

    def department(self, sheet: CellGrid, address: Address) -> str:
        """The department that a cell names, or an error that offers the near ones."""
        matches = self._matches(sheet[address])
        if len(matches) == 1:
            return matches[0]
        if matches:
            trouble = f"which could be any of {listing(matches)}. Spell it as the drawing does."
        elif sheet[address] == "":
            trouble = "but the trips beside it need a department there. Fill it in."
        else:
            near = suggestion(cell_text(sheet[address]), self.departments)
            trouble = "which is no department of the drawing." + (
                near or f" The departments are {listing(self.departments)}."
            )
        raise sheet.fault("flows-unknown-department", address, trouble)

    def _find(self, cell: Cell) -> list[str]:
        text = cell_text(cell)
        # An apostrophe keeps a name such as =A1 from becoming a formula.
        for spelling in (text, text.removeprefix("'"), text.strip("'")):
            for key in self._keys(spelling):
                if spelling and key in self._spellings:
                    return self._spellings[key]
        return []

    @staticmethod
    def _keys(text: str) -> Iterable[tuple[int, str]]:
        """Ever looser spellings."""
        return enumerate((text, _fold(text), _as_number(_fold(text))))
