"""From the file named by --flows to trips between the layout's departments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.table.entries import find_entries
from spdp_cad.flow.table.formats import read_sheets
from spdp_cad.flow.table.names import HOUR, Names, words
from spdp_cad.flow.table.numbers import is_number, read_trips
from spdp_cad.flow.table.sheet import Entry, Sheet, cell_text
from spdp_cad.model import Flows, Plan
from spdp_cad.stages import Context
from spdp_cad.text import listing, printable, suggestion

_NOT_HOURLY = re.compile(
    r"\b(daily|weekly|monthly|yearly|annual|distances?|entfernung(en)?|costs?"
    r"|(per|a|pro|trips|loads|pallets|fahrten) "
    r"(min|minute|shift|day|week|month|year|schicht|tag|woche|monat|jahr))\b"
)


def read_flows(plan: Plan, context: Context) -> Flows:
    """The table's trips an hour, by origin and destination. Pairs with no trips are left out."""
    assert context.settings.flows is not None
    path = Path(context.settings.flows)
    names = Names(department.name for department in plan.departments)
    sheets = read_sheets(path, names)
    tables = _tables(sheets, names)
    if not tables:
        raise _no_table(path, sheets, names)
    sheet, found = tables[0]
    if len(tables) > 1:
        message = (
            f"The trips were read from {sheet.title}, the first of {len(tables)} sheets that look "
            "like flow tables. To use another, move it to the front."
        )
        context.report(Finding("flows-several-sheets", message))
    entries = list(found)
    flows = _summed(sheet, entries, context)
    if not flows:
        raise InputError(
            "flows-empty",
            f"There are no trips between departments in {sheet.title}. Fill in the trips an "
            "hour, and save the file.",
        )
    _doubt_period(sheet, *entries[0].trips, context)
    return flows


def _tables(sheets: list[Sheet], names: Names) -> list[tuple[Sheet, Iterator[Entry]]]:
    """A sheet that cannot be understood matters only if no other can."""
    tables, errors = [], []
    for sheet in sheets:
        try:
            if (entries := find_entries(sheet, names)) is not None:
                tables.append((sheet, entries))
        except InputError as error:
            errors.append(error)
    if errors and not tables:
        raise errors[0]
    return tables


def _summed(sheet: Sheet, entries: list[Entry], context: Context) -> Flows:
    flows: dict[tuple[str, str], float] = {}
    repeated, internal, unfilled = [], [], []
    trips = read_trips(sheet, [entry.trips for entry in entries], context)
    for entry, rate in zip(entries, trips, strict=True):
        pair = entry.origin, entry.destination
        if entry.origin == entry.destination:
            internal += [entry.origin] if rate else []
        elif rate:
            repeated += [entry] if pair in flows else []
            flows[pair] = flows.get(pair, 0.0) + rate
        elif sheet[entry.trips] == "":
            unfilled.append(entry)
    if repeated:
        entry = repeated[0]
        message = (
            f"Trips from '{entry.origin}' to '{entry.destination}' are given again in cell "
            f"{sheet.where(entry.trips)}{_others(repeated)}. Repeated pairs were added up."
        )
        context.report(Finding("flows-repeated", message))
    if unfilled:
        message = (
            f"Cell {sheet.where(unfilled[0].trips)} is empty{_others(unfilled)}, which was read "
            "as no trips. Write 0 if that is meant."
        )
        context.report(Finding("flows-cell-empty", message))
    if internal:
        named = tuple(dict.fromkeys(internal))
        message = f"Trips within {listing(named)} need no guide path, and were left out."
        context.report(Finding("flows-internal", message, "info", departments=named))
    return flows


def _others(entries: list[Entry]) -> str:
    return f" (as in {len(entries) - 1} more)" if len(entries) > 1 else ""


def _doubt_period(sheet: Sheet, first_row: int, column: int, context: Context) -> None:
    """Trips a day, taken for trips an hour, would give a fleet many times too large."""
    for row in reversed(range(first_row)):
        for cell in (sheet[row, column], sheet[row, 0]):
            said = words(cell)
            if HOUR.intersection(said):
                return
            if _NOT_HOURLY.search(" ".join(said)):
                message = (
                    f"The heading '{printable(cell_text(cell))}' in {sheet.title} speaks of "
                    "something else, but the numbers were read as trips an hour. Convert them."
                )
                context.report(Finding("flows-not-hourly", message))
                return


def _no_table(path: Path, sheets: list[Sheet], names: Names) -> InputError:
    cells = (cell for sheet in sheets for row in sheet.rows[:20] for cell in row[:20])
    texts = [cell_text(cell) for cell in cells if cell != "" and not is_number(cell)]
    near = (
        f" '{printable(text)}' is no department.{hint}"
        for text in texts
        if not names.knows(text) and (hint := suggestion(text, names.departments))
    )
    return InputError(
        "flows-bad-table",
        f"'{path}' holds no flow table for the departments {listing(names.departments, 4)}."
        f"{next(near, '')} Give a list with the columns From, To and Trips, or fill in the matrix "
        "from spdp-cad inspect DRAWING --export plant.flows.csv.",
    )
