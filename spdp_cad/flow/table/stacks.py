"""Several tables on one sheet, which must not be added up unasked."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.sheet import Address, CellGrid, Heading, quoted


def refuse_second_table(
    sheet: CellGrid, header: int | None, body: list[int], is_header: Callable[[int], bool]
) -> None:
    """Among the rows of `body`. A header that is only repeated, as on each page, is none."""
    if not body:
        return
    top = [sheet.texts(row) for row in range(body[0])]
    entries = set(body)
    for row in range(body[0], body[-1] + 1):
        if row in entries or not sheet.filled(row):
            continue
        if header is not None and sheet.texts(row) == sheet.texts(header):
            start = max(each for each in body if each < row) + 1
            between = [sheet.texts(each) for each in range(start, row)]
            if not between or (any(between) and all(each in top for each in between if each)):
                continue
        elif not is_header(row):
            continue
        raise second_table(sheet, (row, sheet.filled(row)[0]))


def second_table(sheet: CellGrid, address: Address) -> InputError:
    trouble = (
        "and starts a second table. Keep only one on the sheet or, to have their trips added up, "
        "put all the rows under one header."
    )
    return sheet.fault("flows-bad-table", address, trouble)


def doubt_sections(sheet: CellGrid, body: list[int], notes: list[Address]) -> list[Finding]:
    """'Inbound' and 'Outbound' are parts of a whole, but 'Today' and 'Plan 2030' are not."""
    top = {sheet[address] for address in notes if address[0] < body[0]}
    for address in notes:
        if not body[0] < address[0] < body[-1] or sheet[address] in top:
            continue
        if any(word in v.VARIANT or v.is_year(word) for word in v.words(sheet[address])):
            message = (
                f"The trips above and below {quoted(sheet[address])} in cell "
                f"{sheet.where(address)} were added up. If they are alternatives, keep only one; "
                "otherwise delete that title."
            )
            return [Finding("flows-assumed", message)]
    return []


def doubt_cases(sheet: CellGrid, body: list[int], heads: Mapping[int, Heading]) -> list[Finding]:
    """A column headed Year or Scenario may hold several tables in one list."""
    for column, head in heads.items():
        said = v.words(head.text)
        cases = list(dict.fromkeys(sheet.column(body, column)))
        if len(said) == 1 and said[0] in v.CASE and len(cases) > 1:
            message = (
                f"The rows with {quoted(cases[0])} and {quoted(cases[1])} under "
                f"{quoted(head.text)} in cell {sheet.where(head.address)} were added up. If they "
                "are alternatives, keep only one; otherwise delete that column."
            )
            return [Finding("flows-assumed", message)]
    return []
