"""An empty from-to matrix with the drawing's names, to fill in."""

from __future__ import annotations

import contextlib
import csv
import io
from pathlib import Path

from spdp_cad.errors import InputError
from spdp_cad.flow.table.formats import read_sheets
from spdp_cad.flow.table.names import Names
from spdp_cad.model import Plan
from spdp_cad.text import printable

_CORNER = "Trips an hour: from (row) to (column)"
_STARTS_A_FORMULA = ("=", "+", "-", "@", "'")


class _TemplateWriter:
    needs = "layout"

    def check_target(self, target: Path) -> None:
        """Refuse to replace anything but a matrix that nobody has filled in."""
        if not target.is_file() or target.stat().st_size == 0:
            return
        with contextlib.suppress(InputError):
            sheets = read_sheets(target, Names([_CORNER]))
            rows = [row for sheet in sheets for row in sheet.rows if row]
            empty = all(cell == "" for row in rows[1:] for cell in row[1:])
            if rows and rows[0][0] == _CORNER and empty:
                return
        raise InputError(
            "overwrites-input",
            f"'{target}' exists and is not an empty flow table, so it was left as it is. "
            "Choose another name, or delete it first.",
        )


class CsvTemplateWriter(_TemplateWriter):
    """An empty from-to matrix as CSV, to fill in for --flows."""

    def write(self, plan: Plan, /) -> bytes:
        names = [
            f"'{name}" if name.startswith(_STARTS_A_FORMULA) else name for name in _names(plan)
        ]
        text = io.StringIO()
        # Quotes keep a name in one cell, also for a spreadsheet that parts cells at semicolons.
        table = csv.writer(text, quoting=csv.QUOTE_ALL)
        table.writerow([_CORNER, *names])
        table.writerows([name, *[""] * len(names)] for name in names)
        # Without the byte-order mark, Excel assumes the local code page.
        return text.getvalue().replace(',""', ",").encode("utf-8-sig")


class XlsxTemplateWriter(_TemplateWriter):
    """An empty from-to matrix as an Excel workbook, to fill in for --flows."""

    def write(self, plan: Plan, /) -> bytes:
        from openpyxl import Workbook
        from openpyxl.styles import Alignment, Font, PatternFill

        names = _names(plan)
        workbook = Workbook()
        sheet = workbook.worksheets[0]
        sheet.title = "Flows"
        sheet["A1"] = _CORNER
        sheet.freeze_panes = "B2"
        sheet.column_dimensions["A"].width = max(map(len, [_CORNER, *names]))
        for index, name in enumerate(names, start=2):
            for cell in (sheet.cell(1, index, name), sheet.cell(index, 1, name)):
                cell.data_type, cell.number_format, cell.font = "s", "@", Font(bold=True)
            sheet.cell(1, index).alignment = Alignment(text_rotation=90, horizontal="center")
            sheet.cell(index, index).fill = PatternFill("solid", fgColor="D9D9D9")
        content = io.BytesIO()
        workbook.save(content)
        return content.getvalue()


def _names(plan: Plan) -> list[str]:
    names = [department.name for department in plan.departments]
    names += [stop.name for stop in plan.stops]
    return [printable(name).strip() for name in dict.fromkeys(names)]
