"""A sheet of weights."""

import re
from collections.abc import Iterator

from closura.errors import InputError
from closura.formats.files.storage import PathLike
from closura.formats.markets.readers import read_grid
from closura.formats.tables import cells
from closura.formats.tables.grids import cell_at

COLUMNS = "doctor", "hospital", "weight"

_FRACTION = re.compile(r"[-+]?[0-9]+/[0-9]+")


def weight_rows(
    path: PathLike, encoding: str | None
) -> Iterator[tuple[str, tuple[str, str, int | str]]]:
    """Each row's doctor, hospital and weight, after its place."""
    grid = read_grid(path, "weight", encoding)
    headers = ([cells.heading(cell) for cell in row] for _, row in grid.rows[:100])
    start, header = next(
        ((i, h) for i, h in enumerate(headers) if set(COLUMNS) <= set(h)), (0, None)
    )
    if header is None:
        raise InputError(f"{grid.place(grid.rows[0][0])}: expected the header {', '.join(COLUMNS)}")
    columns, names = list(map(header.index, COLUMNS)), dict[str, str]()
    for number, row in grid.rows[start + 1 :]:
        place = grid.place(number)
        if len(row) > len(header):
            raise InputError(f"{place}: there are {len(row)} cells, but {len(header)} columns")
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
