"""Doubting numbers that the table itself calls something else than trips an hour."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from spdp_cad.errors import Finding
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.measures import Quantity, is_hourly, kind, names_another_measure
from spdp_cad.flow.table.sheet import Address, CellGrid, Table, quoted
from spdp_cad.text import number


class _Claim(NamedTuple):
    """What the table says of its numbers, and how a message names the place."""

    about: Literal["hour", "period", "measure"]
    place: str


def doubt_period(
    sheet: CellGrid, table: Table, file_name: str, hours: float | None
) -> Finding | None:
    """Trips a day, taken for trips an hour, would give a fleet many times too large."""
    claim = next(_claims(sheet, table, file_name), None)
    read_as = "trips an hour" if hours in (None, 1) else f"trips in {number(hours or 1)} h"
    if claim is None:
        return None
    if claim.about == "measure":
        way_out = "Convert them to trips, and head them 'Trips an hour'."
    elif claim.about == "period" and hours is None:
        way_out = (
            "Give the working hours that they take, such as --flow-period 8h. If they are hourly, "
            "head them 'Trips an hour'."
        )
    elif claim.about == "hour" and hours not in (None, 1):
        way_out = "They are said to be hourly, so drop --flow-period."
    else:
        return None
    message = f"{claim.place} speaks of something else, but the numbers were read as {read_as}."
    return Finding("flows-not-hourly", f"{message} {way_out}")


def _claims(sheet: CellGrid, table: Table, file_name: str) -> Iterator[_Claim]:
    """The nearer a text is to the numbers, the sooner it comes."""
    measure = Quantity.UNKNOWN
    if table.heading is not None:
        said = v.words(table.heading.text)
        measure, hourly = kind(said), is_hourly(said, loosely=True)
        place = f"The heading {quoted(table.heading.text)} in cell "
        place += sheet.where(table.heading.address)
        if measure in (Quantity.OTHER, Quantity.LOAD_SIZE):
            yield _Claim("measure", place)
        elif hourly is not None:
            yield _Claim("hour" if hourly else "period", place)
    for said, place in _units_in_rows(sheet, table):
        yield _Claim("measure" if kind(said) is Quantity.OTHER else "period", place)
    for text, place in _notes(sheet, table, file_name):
        said = v.words(text)
        if measure is not Quantity.TRIPS and names_another_measure(said):
            yield _Claim("measure", place)
        elif (hourly := is_hourly(said)) is not None:
            yield _Claim("hour" if hourly else "period", place)
    yield from _working_times(sheet, table)


def _working_times(sheet: CellGrid, table: Table) -> Iterator[_Claim]:
    """Nobody notes 'Shift length 8 h' beside trips that are hourly already."""
    aside = [
        (entry.trips[0], column)
        for entry in table.entries
        for column, headless in table.beside.items()
        if headless
    ]
    for row, column in (*table.notes, *aside):
        if isinstance(cell := sheet[row, column], str) and cell:
            said = v.words(f"{cell} {sheet.text((row, column + 1))}")
            timed = any(word[0].isdigit() for word in said) and not v.HOUR.isdisjoint(said)
            if timed and not (v.PERIOD - v.MINUTE | v.WORKING).isdisjoint(said):
                yield _Claim("period", _cell(sheet, (row, column)))


def _units_in_rows(sheet: CellGrid, table: Table) -> Iterator[tuple[list[str], str]]:
    """Another unit may stand beside each number, or in its number format."""
    seen: set[tuple[str, int]] = set()
    for entry in table.entries:
        unit = sheet.units.get(entry.trips)
        if unit and _is_other_unit(said := v.words(unit)):
            yield said, f"The number format {quoted(unit)} of cell {sheet.where(entry.trips)}"
        for column, holds_units in table.beside.items():
            address = entry.trips[0], column
            cell = sheet[address]
            if isinstance(cell, str) and (cell, column) not in seen:
                seen.add((cell, column))
                said = v.words(cell)
                if _is_other_unit(said) if holds_units else _is_other_rate(said):
                    yield said, _cell(sheet, address)


def _is_other_unit(said: list[str]) -> bool:
    return is_hourly(said, loosely=True) is False or kind(said) is Quantity.OTHER


def _is_other_rate(said: list[str]) -> bool:
    """A remark 'per shift' is about the row's number. 'Cleaned once a week' is not."""
    alone = len(said) == 1 or not (v.PER | v.TRIPS | v.AMOUNT).isdisjoint(said[:1])
    return alone and is_hourly(said) is False


def _notes(sheet: CellGrid, table: Table, file_name: str) -> Iterator[tuple[str, str]]:
    """Each text, and how a message names it: titles upwards, notes, and then the names."""
    first = table.entries[0].trips[0]
    above = [address for address in reversed(table.notes) if address[0] < first]
    for address in (*above, *(address for address in table.notes if address[0] >= first)):
        yield str(sheet[address]), _cell(sheet, address)
    yield sheet.name, f"The name of {sheet.title}"
    yield file_name, f"The file name {quoted(file_name)}"


def _cell(sheet: CellGrid, address: Address) -> str:
    return f"{quoted(sheet[address])} in cell {sheet.where(address)}"
