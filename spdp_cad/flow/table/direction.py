"""Which way the trips go, as the headings tell it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from spdp_cad.errors import Finding
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.sheet import Cell, CellGrid, Ends, Heading, cell_text, letters, quoted

_BOTH_WAYS = re.compile(
    r"^both$|^beide$|\b(both|either|each) (ways?|directions?)\b|\b(two|2)[- ]way\b|bi-?directional"
    r"|beide richtungen|hin und zurück|deux sens|ambos sentidos|<-*>|↔|⇄|⇆",
    re.IGNORECASE,
)
_AXIS = re.compile(
    r"(?P<side>\b(rows?|zeilen?|lignes?|filas?)\b|↓)|\b(columns?|cols?|spalten?|colonnes?)\b",
    re.IGNORECASE,
)


def is_origin(cell: Cell, *, loosely: bool = False) -> bool | None:
    """Whether a heading names the origins or the destinations. None if neither, or both."""
    said = set(v.words(cell))
    pairs = [(v.FROM, v.TO), (v.GIVER, v.TAKER), (v.FROM_PARTICLE, v.TO_PARTICLE)]
    for origin, destination in pairs if loosely else pairs[:1]:
        if said & (origin | destination):
            return None if said & origin and said & destination else bool(said & origin)
    return None


def names_both_ends(cells: Iterable[Cell]) -> bool:
    """Whether one of these headings says From, and another To."""
    return {True, False} <= {is_origin(cell) for cell in cells if len(v.words(cell)) <= 3}


def oriented(
    sheet: CellGrid, heads: Mapping[int, Heading], ends: Ends
) -> tuple[Ends, list[Finding]]:
    """The columns of a list as origin and destination. One telling heading is enough."""
    if not any(column in heads for column in ends):
        return ends, []
    texts = [heads[column].text if column in heads else "" for column in ends]
    first, second = (is_origin(text, loosely=True) for text in texts)
    telling = any(_ends([text]) for text in texts)
    if first != second and (telling or None not in (first, second)):
        return (ends if first is True or second is False else (ends[1], ends[0])), []
    origin, destination = (
        f"{quoted(text)} (column {letters(column)})"
        for text, column in zip(texts, ends, strict=True)
    )
    message = (
        f"The headings in {sheet.title} do not say which way the trips go. They were read as from "
        f"{origin} to {destination}. Head the columns From and To."
    )
    return ends, [Finding("flows-assumed", message)]


def doubt_routes(
    sheet: CellGrid, heads: Mapping[int, Heading], ends: Ends, rows: list[int], names: Names
) -> Iterator[Finding]:
    """Other columns may say that a row is more than one trip from origin to destination."""
    for column in (column for column in range(sheet.width) if column not in ends):
        heading = heads.get(column)
        said = v.words(heading.text) if heading else []
        via = not {"via", "uber", "stopover"}.isdisjoint(said)
        # 'Both' under Shift is no direction.
        about_ways = not said or not {"direction", "dir", "way", "richtung"}.isdisjoint(said)
        for address in (*([heading.address] if heading else []), *((row, column) for row in rows)):
            cell = sheet[address]
            alone = cell_text(cell).casefold() in ("both", "beide")
            if via and names.knows(cell):
                cause = "with no stop on the way. Give each leg a row of its own"
            elif isinstance(cell, str) and _BOTH_WAYS.search(cell) and (about_ways or not alone):
                cause = "one way only. Give the trips back a row of their own"
            else:
                continue
            message = (
                f"Cell {sheet.where(address)} holds {quoted(cell)}, but each row was read as trips "
                f"from origin to destination, {cause}."
            )
            yield Finding("flows-assumed", message)
            break


def origins_on_top(
    sheet: CellGrid, header: int, side: int, rows: list[int], names: Names
) -> tuple[bool, list[Finding]]:
    """Whether a matrix says that its columns are the origins, as 'To \\ From' does."""
    corner = sheet[header, side]
    for cell in (corner, *(cell for row in sheet.rows[:header] for cell in row)):
        # 'From (column) to (row)', or 'Rows: destinations, columns: origins'.
        at_side = [bool(match["side"]) for match in _AXIS.finditer(cell_text(cell))]
        said = _ends([cell])
        if len(set(at_side)) == len(at_side) == len(set(said)) == len(said) == 2:
            return said[0] != at_side[0], []

    def labels(cells: Iterable[Cell]) -> set[bool]:
        short = (cell for cell in cells if len(v.words(cell)) <= 3 and not names.knows(cell))
        # 'Data from May' is a title.
        return set(_ends(cell for cell in short if _ends(v.words(cell)[::2])))

    in_corner = [] if names.knows(corner) else _ends([corner])
    if len(set(in_corner)) == 2 and re.search(r"\\|↓", cell_text(corner)):
        down_last = "\\" not in cell_text(corner) and re.search(r"→.*↓", cell_text(corner))
        return in_corner[0] == bool(down_last), []
    above = labels(sheet.rows[header - 1][side + 1 :] if header else [])
    beside = labels(sheet[row, column] for row in rows for column in range(side))
    under = labels(sheet[row, side] for row in rows[:1])
    if above == {True} and beside | labels([corner]) == {False}:
        return True, []
    # A lone To in the corner may head the row beside it, or the column below it.
    lone = set(in_corner) == {False} and len(v.words(corner)) <= 2 and "→" not in cell_text(corner)
    against = lone or in_corner == [False, True] or above == {True} or beside == {False}
    if not against or True in beside | under or above == {False} or in_corner[:1] == [True]:
        return False, []
    message = (
        f"The labels at cell {sheet.where((header, side))} leave open which way the trips go. They "
        "were read as from the row to the column. Write 'From \\ To' in that cell, or 'To \\ From' "
        "if the origins are on top."
    )
    return False, [Finding("flows-assumed", message)]


def _ends(cells: Iterable[Cell]) -> list[bool]:
    """For each word that names an end of a trip, whether it is the origin."""
    origins, both = v.FROM | v.GIVER, v.FROM | v.GIVER | v.TO | v.TAKER
    return [word in origins for cell in cells for word in v.words(cell) if word in both]
