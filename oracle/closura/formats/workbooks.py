"""xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell

from closura.errors import InputError
from closura.formats.grids import Grid, Row, tidy
from closura.lists import limits

ROWS = 1_048_576
LONGEST_CELL = 32_767
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*+><f[^>]*+>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>'
)
"""A formula that was saved without its value, and would read as an empty cell."""


def read_workbook(data: bytes) -> dict[str, Grid]:
    """The visible sheets that are not empty, by title."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.within(limits.WORKBOOK_BYTES, unpacked, "bytes in the unpacked workbook")
            for name in archive.namelist():
                if "worksheets/" in name and (found := _UNCALCULATED.search(archive.read(name))):
                    raise InputError(
                        f"the formula in cell {found[1].decode()} has no saved value; open the "
                        "workbook in a spreadsheet program and save it again"
                    )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl lacks
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            grids = {s.title: Grid(tidy(_rows(s)), f"sheet {s.title!r}, row") for s in sheets}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its parts do
        raise InputError(
            f"this is not a readable xlsx workbook ({error.__cause__ or error!r:.100})"
        ) from None
    return {title: grid for title, grid in grids.items() if grid.rows}


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the declared size may be wrong, or huge
    count = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        limits.within(limits.WORKBOOK_CELLS, count := count + len(row), "cells in a sheet")
        limits.within(ROWS, number, "rows", f"sheet {sheet.title!r}")
        yield number, ["" if cell.value is None else _text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 7, shown as 007
    return str(value)


def write_workbook(rows: Iterable[Sequence[str | int]]) -> bytes:
    """Rows as a workbook of one sheet. Text is never a formula."""
    rows = list(rows)
    limits.within(ROWS, len(rows), "rows in a sheet")
    limits.within(
        LONGEST_CELL, max(len(str(v)) for row in rows for v in row), "characters in a cell"
    )
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("pairs")
    for row in rows:
        cells: list[Any] = [WriteOnlyCell(sheet, None if value == "" else value) for value in row]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type, cell.number_format = "s", "@"
        sheet.append(cells)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
