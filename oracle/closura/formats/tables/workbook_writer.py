"""Writing xlsx workbooks."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from closura.lists import limits

LONGEST_CELL = 32_767


def write_workbook(sheets: Mapping[str, Iterable[Sequence[str | int]]]) -> bytes:
    """A workbook with these sheets, each with a header. Text is never a formula."""
    tables = {title: list(rows) for title, rows in sheets.items()}
    for rows in tables.values():
        limits.within(limits.WORKBOOK_ROWS, len(rows), "rows in a sheet")
        longest = max(len(str(value)) for row in rows for value in row)
        limits.within(LONGEST_CELL, longest, "characters in a cell")
    book = openpyxl.Workbook(write_only=True)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index in range(len(rows[0])):
            width = max(len(str(row[index])) for row in rows[:1000] if index < len(row))
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(40, width + 2)
        for row in rows:
            cells: list[Any] = [WriteOnlyCell(sheet, None if v == "" else v) for v in row]
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type, cell.number_format = "s", "@"
            sheet.append(cells)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
