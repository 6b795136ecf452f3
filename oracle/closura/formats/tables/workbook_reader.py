"""Reading xlsx workbooks, one sheet at a time.

python-calamine reads an error as an empty cell, and shows neither formulas nor number formats. So
this uses openpyxl, by its parser of one sheet: that alone sees a formula and its value together.
"""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, time
from itertools import islice, pairwise
from typing import Any
from zipfile import ZipFile

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from closura.errors import InputError
from closura.formats.tables.cells import BROKEN
from closura.formats.tables.grids import Grid, tidy
from closura.lists import limits
from closura_impl.processes.threads import Turns

_FILTERS = Turns()


@contextmanager
def _openpyxl() -> Iterator[None]:
    try:
        with _FILTERS, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl lacks
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its parts do
        cause = f"{error.__cause__ or error!r:.100}"
        raise InputError(f"this is not a readable xlsx workbook ({cause})") from None


def _require_xlsx(archive: ZipFile) -> None:
    """Other files are zip archives too, and openpyxl finds no sheet in the strict kind of xlsx."""
    parts = archive.namelist()
    if "content.xml" in parts:
        kind = "an OpenDocument file, such as .ods"
    elif "xl/workbook.bin" in parts:
        kind = "a binary workbook (.xlsb)"
    elif "_rels/.rels" in parts and b"purl.oclc.org/ooxml" in archive.read("_rels/.rels"):
        kind = "a Strict Open XML workbook"
    elif "[Content_Types].xml" not in parts or "word/document.xml" in parts:
        kind = "a zip archive with no workbook"
    else:
        return
    raise InputError(f"this is {kind}; save the sheet as an ordinary .xlsx workbook, or as .csv")


class Workbook:
    """The visible sheets. One is read, and can be refused, only when it is asked for."""

    def __init__(self, data: bytes) -> None:
        with _openpyxl():
            reader: Any = ExcelReader(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            self._archive = reader.archive
            unpacked = sum(member.file_size for member in self._archive.infolist())
            limits.within(limits.WORKBOOK_BYTES, unpacked, "bytes in the unpacked workbook")
            _require_xlsx(self._archive)
            reader.read_manifest()
            reader.read_workbook()
            apply_stylesheet(self._archive, reader.wb)
            self._book, strings = reader.wb, reader.package.find(SHARED_STRINGS)
            self._strings = list(self._shared(strings.PartName[1:])) if strings else []
            settings = self._archive.read(reader.parser.workbook_part_name)
            self._is_stale = bool(re.search(rb"fullCalcOnLoad=.(?:1|true)", settings))
            self._parts = {
                sheet.name: part.target
                for sheet, part in reader.parser.find_sheets()
                if sheet.state == "visible" and "chartsheet" not in part.Type
            }
            self.titles = [title for title in self._parts if self._has_cells(title)]

    def _shared(self, part: str) -> Iterator[str]:
        """openpyxl's own reader drops the escape that protects an underscore."""
        for _, node in iterparse(self._archive.open(part)):
            if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                text: Any = Text.from_tree(node)
                yield text.content
                node.clear()

    def _has_cells(self, title: str) -> bool:
        return bool(re.search(rb"[<:](?:v|is|f)[ >]", self._archive.read(self._parts[title])))

    def top(self, title: str) -> Grid:
        """The first rows of a sheet, whatever is wrong with it."""
        with suppress(InputError), _openpyxl():
            rows = islice(self._rows(self._parser(title), title, strict=False), 1000)
            return Grid(tidy(rows), "row")
        return Grid([], "row")

    def grid(self, title: str) -> Grid:
        """A sheet. Each cell of a merged range has the range's value."""
        with _openpyxl():
            parser = self._parser(title)
            rows = dict(self._rows(parser, title, strict=True))
            _spread(rows, [area.ref for area in getattr(parser.merged_cells, "mergeCell", ())])
            return Grid(tidy(rows.items()), f"sheet {title!r}, row")

    def _parser(self, title: str) -> Any:
        """The limits are tested on the bytes, as the parser holds a whole row before it speaks."""
        xml, place = self._archive.read(self._parts[title]), f"sheet {title!r}"
        found = re.search(rb"<(\w+:|)sheetData", xml)
        cell, row = (b"<" + (found[1] if found else b"") + tag for tag in (b"c", b"row"))
        limits.within(limits.WORKBOOK_CELLS, xml.count(cell), "cells in a sheet", place)
        limits.within(limits.WORKBOOK_ROWS + 1, xml.count(row), "rows", place)
        starts = [hit.start() for hit in re.finditer(row, xml)]
        for start, end in pairwise([*starts, xml.rfind(b"sheetData>")]):
            width = xml.count(cell, start, end)
            limits.within(limits.WORKBOOK_COLUMNS, width, "cells in a row", place)
        dates = self._book.epoch, self._book._date_formats, self._book._timedelta_formats
        return _Parser(io.BytesIO(xml), self._strings, True, *dates)

    def _rows(self, parser: Any, title: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
        count = 0
        for number, found in parser.parse():
            row: list[str] = []
            for cell in found:
                saved = cell["saved"]
                if strict and (saved is None or (self._is_stale and saved in ("", "0"))):
                    raise InputError(
                        f"sheet {title!r}: the formula in {_address(cell)} has no saved value that "
                        "was calculated; open the workbook in a spreadsheet program, recalculate "
                        "it and save it again"
                    )
                if cell["value"] is not None:
                    row += [""] * (cell["column"] - len(row))
                    row[cell["column"] - 1] = self._text(cell)
            limits.within(limits.WORKBOOK_CELLS, count := count + len(row), "cells in a sheet")
            yield number, row

    def _text(self, cell: dict[str, Any]) -> str:
        value = cell["value"]
        if cell["data_type"] == "e":
            return f"{value}{BROKEN}{_address(cell)}"
        if isinstance(value, str):
            return str(unescape(value)).replace("\r\n", "\n")
        if isinstance(value, datetime) and value.time() == time():
            return str(value.date())
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if type(value) is int and cell["style_id"]:
            custom = self._book._cell_styles[cell["style_id"]].numFmtId - BUILTIN_FORMATS_MAX_SIZE
            if custom >= 0 and re.fullmatch("00+", shown := self._book._number_formats[custom]):
                return str(value).zfill(len(shown))  # 7, shown as 007
        return str(value)


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        """With `saved`: a formula's stored value, or None if it has none. Other cells have "="."""
        saved: str | None = "="
        if element.find(FORMULA_TAG) is not None:
            saved = element.findtext(VALUE_TAG)
            saved = saved if element.get("t") == "str" else saved or None
        return {**super().parse_cell(element), "saved": saved}


def _address(cell: dict[str, Any]) -> str:
    return f"cell {get_column_letter(cell['column'])}{cell['row']}"


def _spread(rows: dict[int, list[str]], areas: list[str]) -> None:
    """Fill merged ranges as far as the sheet goes. A title, alone on its row, stays one cell."""
    last, width, count = max(rows, default=0), max(map(len, rows.values()), default=0), 0
    for area in areas:
        left, top, right, bottom = (int(bound or 1) for bound in range_boundaries(area))
        first = rows.get(top, [])
        if len(first) < left or (top == bottom and sum(map(bool, first)) == 1):
            continue
        span = min(right, width) - left + 1
        count += (min(bottom, last) - top + 1) * (left + span)
        limits.within(limits.WORKBOOK_CELLS, count, "merged cells")
        for row in filter(None, map(rows.get, range(top, min(bottom, last) + 1))):
            if row is first or any(row):
                row += [""] * (left - 1 + span - len(row))
                row[left - 1 : left - 1 + span] = [first[left - 1]] * span
