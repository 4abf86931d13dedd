"""Which of a list's columns holds the trips."""

from __future__ import annotations

from collections.abc import Mapping

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.measures import Quantity, is_hourly, kind
from spdp_cad.flow.table.numbers import is_number
from spdp_cad.flow.table.sheet import CellGrid, Ends, Heading, letters, quoted

_MOST_LISTED = 8


def headings(sheet: CellGrid, rows: list[int]) -> dict[int, Heading]:
    """The heading of each column that has one, put together from the header's rows."""
    found = {}
    group = ""
    for column in range(sheet.width if rows else 0):
        if own := [row for row in rows if sheet[row, column] != ""]:
            texts = [sheet.text((row, column)) for row in own]
            # A heading that spans several columns stands in the first of them.
            group = texts[0] if own[0] == rows[0] else group
            text = " ".join(dict.fromkeys([group, *texts])).strip()
            found[column] = Heading(text, (own[-1], column))
    return found


def trips_column(
    sheet: CellGrid, heads: Mapping[int, Heading], ends: Ends, rows: list[int]
) -> tuple[int, list[Finding]]:
    """The only column of numbers, or the one whose heading leaves no doubt."""
    others = [column for column in range(sheet.width) if column not in ends]
    filled = [column for column in others if sheet.column(rows, column)]
    numeric = [c for c in filled if any(map(is_number, sheet.column(rows, c)))]
    said = {column: v.words(heads[column].text) for column in others if column in heads}
    kinds = {column: _kind(said[column], column < min(ends)) for column in said}
    # A column headed Trips that holds no number must get its error, not yield to another.
    headed = [c for c in said if c in numeric or _rank(kinds[c], said[c]) >= 3]
    # A second number right after the first is caught later, with its cell.
    bare = numeric or filled or others
    rivals = headed or [column for column in bare if column in said or column - 1 not in bare]
    if not rivals or all(kinds.get(column) is Quantity.KEY for column in rivals):
        raise InputError(
            "flows-bad-table",
            f"No column of {sheet.title} holds trips"
            f"{f', only {_listed(heads, rivals)}' if rivals else ''}. Add one headed Trips.",
        )
    best = rivals
    if len(headed) > 1:
        best = _clearest({column: kinds[column] for column in headed}, said)
        best = [column for column in best if column in filled] or best[:1]
    if len(best) != 1:
        raise InputError(
            "flows-bad-table",
            f"It is not clear which column holds the trips an hour in {sheet.title}: "
            f"{_listed(heads, rivals)}. Head one of them 'Trips an hour' and no other, or delete "
            "the others. Trips the other way need rows of their own.",
        )
    passed = [column for column in headed if column in numeric and column != best[0]]
    if not passed:
        return best[0], []
    message = (
        f"The trips an hour were read from {_listed(heads, best)} of {sheet.title}, and not from "
        f"{_listed(heads, passed)}."
    )
    return best[0], [Finding("flows-column", message, "info")]


def _kind(said: list[str], leading: bool) -> Quantity:
    found = kind(said)
    # 'No.' or 'Trip' before the names numbers the rows. After them it may count the trips.
    numbering = leading and (v.NUMBER | v.TRIP | {"n"}).issuperset(said)
    coded = (v.FROM | v.TO).intersection(said) or said in (["year"], ["date"], ["jahr"])
    return Quantity.KEY if found is Quantity.UNKNOWN and (numbering or coded) else found


def _rank(measure: Quantity, said: list[str]) -> int:
    """How plainly a heading says 'trips an hour'."""
    hourly = is_hourly(said)
    if measure is Quantity.TRIPS:
        return {True: 5, None: 4, False: 3}[hourly]
    if measure is Quantity.AMOUNT:
        return 4 if hourly else 1
    return 0


def _clearest(kinds: Mapping[int, Quantity], said: Mapping[int, list[str]]) -> list[int]:
    """The columns with the best claim. None, if even that is weak."""
    ranks = {column: _rank(kinds[column], said[column]) for column in kinds}
    top = max(ranks.values())
    best = [column for column in ranks if ranks[column] == top]
    if not top or any(ranks[c] and v.RETURN.intersection(said[c]) for c in ranks):
        return []
    if any(kinds[column] is Quantity.TRIPS for column in best):
        return best
    # Pallets are not trips where a trip takes several, or where trips have a column too.
    doubts = {Quantity.LOAD_SIZE, Quantity.TRIPS} | ({Quantity.UNKNOWN} if top == 1 else set())
    return best if doubts.isdisjoint(kinds.values()) else []


def _listed(heads: Mapping[int, Heading], columns: list[int]) -> str:
    named = [
        f"{quoted(heads[c].text)} (column {letters(c)})" if c in heads else f"column {letters(c)}"
        for c in columns[:_MOST_LISTED]
    ]
    more = len(columns) - len(named)
    return ", ".join(named) + (f" and {more} more" if more else "")
