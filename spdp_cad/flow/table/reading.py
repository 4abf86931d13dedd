"""From the file named by --flows to trips between the layout's departments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.table.entries import find_table
from spdp_cad.flow.table.formats import read_sheets
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.numbered import with_names_on_top
from spdp_cad.flow.table.numbers import is_number, read_trips
from spdp_cad.flow.table.period import doubt_period
from spdp_cad.flow.table.qualifiers import doubt_qualifiers
from spdp_cad.flow.table.sheet import CellGrid, Entry, Table, cell_text
from spdp_cad.flow.table.vocabulary import EFFORT, TRIPS, words
from spdp_cad.model import Flows, Plan
from spdp_cad.stages import Context
from spdp_cad.text import listing, printable, suggestion


def read_flows(plan: Plan, context: Context) -> Flows:
    """The table's trips an hour, by origin and destination. Pairs with no trips are left out."""
    assert context.settings.flows is not None
    path = Path(context.settings.flows)
    names = Names(dict.fromkeys([d.name for d in plan.departments] + [s.name for s in plan.stops]))
    sheets = [with_names_on_top(sheet, names) for sheet in read_sheets(path, names)]
    sheet, table = _chosen(path, sheets, names, context)
    flows = _summed(sheet, table.entries, context)
    if not flows:
        raise InputError(
            "flows-empty",
            f"There are no trips between departments in {sheet.title}. Fill in the trips an "
            "hour, and save the file.",
        )
    hours = context.settings.flow_period
    doubts = _doubt_hidden(sheet, table), doubt_period(sheet, table, path.stem, hours)
    for finding in (*table.findings, *filter(None, doubts), *doubt_qualifiers(sheet, table)):
        context.report(finding)
    return {pair: trips / (hours or 1.0) for pair, trips in flows.items()}


def _chosen(
    path: Path, sheets: list[CellGrid], names: Names, context: Context
) -> tuple[CellGrid, Table]:
    """The first table. A sheet that cannot be understood stops the run only if no other can."""
    tables: list[tuple[CellGrid, Callable[[], Table]]] = []
    errors: list[tuple[CellGrid, InputError]] = []
    for sheet in sheets:
        try:
            if (read := find_table(sheet, names)) is not None:
                tables.append((sheet, read))
        except InputError as error:
            errors.append((sheet, error))
    if not tables:
        raise errors[0][1] if errors else _no_table(path, sheets, names)
    tables = [each for each in tables if not _is_about_effort(each[0])] or tables
    sheet, read = tables[0]
    if others := [each.name for each, _ in (*tables[1:], *errors) if not _is_about_effort(each)]:
        message = (
            f"The trips were read from {sheet.title}, and not from {listing(others)}, which may "
            "hold trips too. To use another sheet, move it to the front and hide the rest."
        )
        context.report(Finding("flows-several-sheets", message))
    return sheet, read()


def _is_about_effort(sheet: CellGrid) -> bool:
    """A sheet of distances or costs often comes with that of the trips."""
    said = words(sheet.name)
    return not EFFORT.isdisjoint(said) and TRIPS.union(("flow", "flows")).isdisjoint(said)


def _summed(sheet: CellGrid, entries: Sequence[Entry], context: Context) -> Flows:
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


def _doubt_hidden(sheet: CellGrid, table: Table) -> Finding | None:
    """A row may be hidden to leave it out, or only to tidy the view."""
    hidden = [e for e in table.entries if e.trips in sheet.hidden and sheet[e.trips] != 0]
    if not hidden:
        return None
    message = (
        f"Cell {sheet.where(hidden[0].trips)} is hidden or struck through{_others(hidden)}, and "
        "its trips were counted. Delete them to leave them out, or show them as the others."
    )
    return Finding("flows-assumed", message)


def _no_table(path: Path, sheets: list[CellGrid], names: Names) -> InputError:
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
