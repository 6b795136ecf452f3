"""A sheet of weights."""

import re
from collections.abc import Iterator

from closura.errors import InputError
from closura.formats.files.storage import PathLike
from closura.formats.markets.sides import read_grid
from closura.formats.tables import cells
from closura.formats.tables.grids import cell_at
from closura.formats.tables.header import table_with

COLUMNS = "doctor", "hospital", "weight"

_FRACTION = re.compile(r"[-+]?[0-9]+/[0-9]+")


def weight_rows(
    path: PathLike, encoding: str | None
) -> Iterator[tuple[str, tuple[str, str, int | str]]]:
    """Each row's doctor, hospital and weight, after its place."""
    grid = read_grid(path, "weight", encoding)
    if (table := table_with(grid, COLUMNS)) is None:
        raise InputError(f"{grid.place(grid.rows[0][0])}: expected the header {', '.join(COLUMNS)}")
    headings = [cells.heading(cell) for cell in table.header]
    columns, names = list(map(headings.index, COLUMNS)), dict[str, str]()
    for _, place, row in table.rows():
        doctor, hospital, text = (cell_at(row, column) for column in columns)
        weight: int | str = text
        if text.isdecimal() and len(text) < 20:
            weight = int(text)
        elif not _FRACTION.fullmatch(text):
            weight = cells.read_numeral(text, grid.decimal_comma, place)
        for cell in doctor, hospital:
            if cell not in names:
                names[cell] = cells.name_at(cell, place)
        yield place, (names[doctor], names[hospital], weight)
