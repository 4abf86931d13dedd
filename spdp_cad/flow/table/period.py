"""Doubting numbers that the table itself calls something else than trips an hour."""

from __future__ import annotations

from collections.abc import Iterator

from spdp_cad.errors import Finding
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.measures import Kind, is_hourly, kind, names_another_measure
from spdp_cad.flow.table.sheet import Address, Sheet, Table, quoted


def doubt_period(sheet: Sheet, table: Table, file_name: str) -> Finding | None:
    """Trips a day, taken for trips an hour, would give a fleet many times too large."""
    culprit = _culprit(sheet, table, file_name)
    if culprit is None:
        return None
    message = (
        f"{culprit} speaks of something else, but the numbers were read as trips an hour. "
        "Convert them, and head them 'Trips an hour'."
    )
    return Finding("flows-not-hourly", message)


def _culprit(sheet: Sheet, table: Table, file_name: str) -> str | None:
    """The nearer a text is to the numbers, the more it counts."""
    measure = Kind.UNKNOWN
    if table.heading is not None:
        said = v.words(table.heading.text)
        measure, hourly = kind(said), is_hourly(said, loosely=True)
        if hourly is False or measure in (Kind.OTHER, Kind.LOAD_SIZE):
            where = sheet.where(table.heading.address)
            return f"The heading {quoted(table.heading.text)} in cell {where}"
        if hourly:
            return None
    if culprit := _unit_in_a_row(sheet, table):
        return culprit
    for text, culprit in _notes(sheet, table, file_name):
        said = v.words(text)
        hourly = is_hourly(said)
        if hourly is False or (measure is not Kind.TRIPS and names_another_measure(said)):
            return culprit
        if hourly:
            return None
    return None


def _unit_in_a_row(sheet: Sheet, table: Table) -> str | None:
    """A unit may stand beside each number, or in its number format."""
    seen: set[tuple[str, int]] = set()
    for entry in table.entries:
        unit = sheet.units.get(entry.trips)
        if unit and _is_other_unit(v.words(unit)):
            return f"The number format {quoted(unit)} of cell {sheet.where(entry.trips)}"
        for column, holds_units in table.beside.items():
            address = entry.trips[0], column
            cell = sheet[address]
            if isinstance(cell, str) and (cell, column) not in seen:
                seen.add((cell, column))
                said = v.words(cell)
                if _is_other_unit(said) if holds_units else _is_other_rate(said):
                    return _cell(sheet, address)
    return None


def _is_other_unit(said: list[str]) -> bool:
    return is_hourly(said, loosely=True) is False or kind(said) is Kind.OTHER


def _is_other_rate(said: list[str]) -> bool:
    """A remark 'per shift' is about the row's number. 'Cleaned once a week' is not."""
    alone = len(said) == 1 or not (v.PER | v.TRIPS | v.AMOUNT).isdisjoint(said[:1])
    return alone and is_hourly(said) is False


def _notes(sheet: Sheet, table: Table, file_name: str) -> Iterator[tuple[str, str]]:
    """Each text, and how a message names it: titles upwards, notes, and then the names."""
    first = table.entries[0].trips[0]
    above = [address for address in reversed(table.notes) if address[0] < first]
    for address in (*above, *(address for address in table.notes if address[0] >= first)):
        yield str(sheet[address]), _cell(sheet, address)
    yield sheet.name, f"The name of {sheet.title}"
    yield file_name, f"The file name {quoted(file_name)}"


def _cell(sheet: Sheet, address: Address) -> str:
    return f"{quoted(sheet[address])} in cell {sheet.where(address)}"
