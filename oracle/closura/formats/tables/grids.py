"""CSV, TSV and xlsx as one thing: rows of text."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, zip_longest

from closura.errors import InputError, InputWarning
from closura.formats.files.storage import count_lines
from closura.formats.tables import cells
from closura.lists import limits
from closura_impl.processes.threads import Turns

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells up to the last that is filled."""

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "colon": ":", "space": " "}

_FIELD_LIMIT = Turns()


@dataclass(frozen=True)
class Grid:
    """The rows of a sheet that are not empty."""

    rows: list[Row]
    unit: str
    """What a row is called in messages."""
    separator: str | None = None
    """None in a workbook."""
    lacks_corner: bool = False
    """Whether the first row was one cell shorter than the next ones, empty cells included."""
    text: str = field(default="", repr=False, compare=False)
    """What the rows were read from."""

    def place(self, number: int) -> str:
        """Where a row is."""
        return f"{self.unit} {number}"

    @property
    def name(self) -> str:
        """The file, and the sheet if it is one of a workbook."""
        return self.unit.rpartition(" ")[0].rstrip(":,")

    @property
    def row_word(self) -> str:
        """Such as "line"."""
        return self.unit.rpartition(" ")[2]

    def transposed(self) -> "Grid":
        """The sheet with its columns as rows."""
        rows = [row for _, row in self.rows]
        limits.within(limits.CELLS, len(rows) * max(map(len, rows)), "cells")
        columns = enumerate(map(list, zip_longest(*rows, fillvalue="")), start=1)
        return Grid(tidy(columns), f"{self.name}: column", self.separator)

    @cached_property
    def decimal_comma(self) -> bool:
        """Whether a comma in a number is its decimal mark."""
        shows = cells.is_number if self.separator == ";" else cells.shows_decimal_comma
        return any(shows(cell) for _, row in self.rows for cell in row if "," in cell)


def cell_at(row: Sequence[str], column: int | None) -> str:
    """A cell, which is empty if the row or the sheet does not have the column."""
    return row[column] if column is not None and column < len(row) else ""


def tidy(rows: Iterable[Row]) -> list[Row]:
    """The rows without padding: no spaces round cells, no empty rows, no empty margin."""
    kept, count = [], 0
    for number, row in rows:
        count += len(row) + 1
        limits.within(limits.CELLS, count, "cells")
        texts = [cell.strip() for cell in row] if any(row) else []
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            kept.append((number, texts))
    margin = min((next(i for i, cell in enumerate(row) if cell) for _, row in kept), default=0)
    return [(number, row[margin:]) for number, row in kept] if margin else kept


def read_delimited(text: str, separator: str | None = None) -> Grid:
    """Read text under the separator that is given, or declared, or else that splits most rows."""
    mark, skipped, whole = SEPARATORS.get(separator or "", separator), 0, text
    if mark is not None and not re.fullmatch(r'[^\w"\r\n]', mark):
        raise InputError(
            f"a separator is one mark, or one of {', '.join(SEPARATORS)}; not {mark!r}"
        )
    head = text.lstrip()[:200_000]
    if declared := re.match(r'"?sep=([^\w"\r\n])"?[,;\t ]*(?:\r\n|\r|\n)', text, re.IGNORECASE):
        mark, text, skipped = mark or declared[1], text[declared.end() :], 1
    with _cells_up_to(len(text)):
        mark = mark or _likely_separator(head)
        if mark == " ":  # a tie in brackets stays one cell
            text = re.sub(r"(?<!\S)\([\w ]+\)", lambda tie: ",".join(tie[0].split()), text)
        rows = tidy((number + skipped, row) for number, row in _records(text, mark, strict=True))
        widths = [len(row) for _, row in islice(_records(head, mark, strict=False), 4) if any(row)]
    lacks_corner = bool(widths) and widths[0] > 1 and set(widths[1:]) - {1} == {widths[0] + 1}
    return Grid(rows, "line", mark, lacks_corner and not skipped, whole)


def _likely_separator(head: str) -> str:
    mark = max("\t;,|", key=lambda mark: _splits(head, mark))
    if _splits(head, mark):
        return mark
    return " " if re.search(r'(?m)^"[^"\n]*" \S', head) else "\t"  # R quotes its names


@contextmanager
def _cells_up_to(length: int) -> Iterator[None]:
    """The csv module has one limit for the whole process, so it is put back."""
    with _FIELD_LIMIT:
        before = csv.field_size_limit(max(csv.field_size_limit(), length))
        try:
            yield
        finally:
            csv.field_size_limit(before)


def _records(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    """Long runs of blank rows are passed over at once, unless they are inside quotation marks."""
    text = re.sub(r"\r++\n|(\r++)", lambda run: run[1] or "\n", text) if "\r\r\n" in text else text
    ended, start, read = False, 1, 0
    blank = re.compile(rf"[\r\n][\r\n \t{re.escape(delimiter)}]{{200,}}[\r\n](?<!\r(?=\n))")

    def lines() -> Iterator[str]:
        nonlocal ended, start, read
        done = 0
        for run in chain(blank.finditer(text), [None]):
            end = (
                len(text) if run is None else run.start() + 1 + text.startswith("\r\n", run.start())
            )
            for line in io.StringIO(text[done:end], newline=""):
                read += 1
                yield line
            done = end
            if run and start > read:
                done = run.end()
                read += count_lines(text, end, done)
                start = read + 1
        ended = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if ended and strict:
                raise csv.Error("a quotation mark is not closed")
            yield start, row
            start = read + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"line {start}: {error}") from None


def _splits(text: str, delimiter: str) -> int:
    rows = (row for _, row in _records(text, delimiter, strict=False) if any(row))
    return sum(len(row) > 1 for row in islice(rows, 50))


def write_delimited(rows: Iterable[Sequence[object]], delimiter: str) -> str:
    """Rows as CSV or TSV. Text that holds any delimiter is quoted."""
    rows = list(rows)
    texts = dict.fromkeys(value for row in rows for value in row if isinstance(value, str))
    if altered := [repr(text) for text in texts if cells.is_altered(text)]:
        examples = ", ".join(altered[:3])
        message = f"a spreadsheet that opens this file may change names such as {examples}"
        warnings.warn(f"{message}; save as .xlsx to keep them", InputWarning, stacklevel=2)

    def field(value: object) -> str:
        text = str(value)
        return '"' + text.replace('"', '""') + '"' if re.search(r'[,;|"]', text) else text

    return "".join(delimiter.join(map(field, row)) + "\n" for row in rows)
