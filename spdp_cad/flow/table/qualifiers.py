"""Doubting numbers that the table scales, counts both ways, or switches off."""

from __future__ import annotations

import re
from collections.abc import Iterator

from spdp_cad.errors import Finding
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.sheet import CellGrid, Heading, Table, quoted

_SCALE = re.compile(
    # Not the x between two sizes, as in '1200 x 1000'.
    r"(?<!\w)(?<!\d )[x×*] ?1[,.' ]?0+(?!\w| ?(mm|cm|m|ft)\b)|(?<![\w.,])1[,.']?0+ ?[x×](?! ?\w)"
    r"|(?<!\d)[('’]0{3}s?\b"
    r"|\bin (10+|1[,.']000)s?\s*(\)|$)|\b(hundreds|thousands|dozens|tausend|milliers)\b|\(k\)",
    re.IGNORECASE,
)
_ROUND_TRIPS = re.compile(
    r"\b(round ?trips?|return (trips|journeys)|rundfahrten|umlaufe|allers? retours?|ida y vuelta)\b"
)


def doubt_qualifiers(sheet: CellGrid, table: Table) -> Iterator[Finding]:
    texts = [table.heading] if table.heading else []
    texts += (Heading(sheet.text(address), address) for address in table.notes)
    if scaled := next((each for each in texts if _SCALE.search(each.text)), None):
        message = (
            f"{_named(sheet, scaled)} gives a factor, but the numbers were read as they stand. "
            "Multiply them out, and head them 'Trips an hour'."
        )
        yield Finding("flows-not-hourly", message)
    both = (each for each in texts if _ROUND_TRIPS.search(" ".join(v.words(each.text))))
    if round_trips := next(both, None):
        message = (
            f"{_named(sheet, round_trips)} speaks of round trips, but each was read as one loaded "
            "trip from origin to destination. If loads come back too, enter those trips as well. "
            "Then head the numbers 'Trips an hour'."
        )
        yield Finding("flows-assumed", message)


def doubt_switches(
    sheet: CellGrid, body: list[int], heads: dict[int, Heading]
) -> Iterator[Finding]:
    """A column headed Active or Status may say that a row does not count."""
    for column, head in heads.items():
        said = set(v.words(head.text))
        off = (
            (v.NO | v.OFF if said & v.ON else frozenset())
            | (v.YES if said & v.OFF else frozenset())
            | (v.OFF if said & v.STATUS else frozenset())
        )
        rows = [row for row in body if off and off.intersection(v.words(sheet[row, column])[:1])]
        if rows:
            more = f" (as in {len(rows) - 1} more)" if rows[1:] else ""
            message = (
                f"Cell {sheet.where((rows[0], column))} says {quoted(sheet[rows[0], column])} "
                f"under {quoted(head.text)}{more}, but the row's trips were counted. Delete the "
                "row to leave them out, or else that column."
            )
            yield Finding("flows-assumed", message)


def _named(sheet: CellGrid, text: Heading) -> str:
    return f"{quoted(text.text)} in cell {sheet.where(text.address)}"
