"""A sheet with one side down, the other across, and ranks or scores between."""

import warnings
from collections import Counter
from collections.abc import Collection

from closura.errors import InputError, InputWarning
from closura.formats import cells
from closura.formats.grids import Grid, cell_at
from closura.lists.rankings import Lists
from closura_spec.model import ranking, ties

_BLANK = {"", "-", "–", "—", "x", "na", "n/a", "nan"}


def body_values(grid: Grid) -> list[str]:
    """The filled cells below the first wide row and right of the first column."""
    wide = [row for _, row in grid.rows if row[1:]]
    return [cell for row in wide[1:] or wide for cell in row[1:] if cell.casefold() not in _BLANK]


class Matrix:
    """The sheet, split into its corner, its two lists of names, and its rows."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        width = max((len(row) for _, row in grid.rows), default=0)
        start = next((i for i, (_, row) in enumerate(grid.rows) if 2 * len(row) > width + 1), None)
        if start is None:
            raise InputError(f"{grid.unit} 1: expected a header with a name above each column")
        self.header_number, header = grid.rows[start]
        self.corner, self.rows = header[0], grid.rows[start + 1 :]
        self.across = [cells.read_name(cell) for cell in header[1:]]
        self.down = [cells.read_name(row[0]) for _, row in self.rows]
        for number, row in self.rows:
            if not row[0] or len(row) > len(header):
                raise InputError(f"{grid.place(number)}: a cell has no name beside or above it")
        for names in self.across, self.down:
            for name, count in Counter(names).items():
                if count > 1 and name:
                    number = self._number_of(name, names)
                    raise InputError(f"{grid.place(number)}: {name!r} is defined twice")

    def _number_of(self, name: str, names: list[str]) -> int:
        if names is self.across:
            return self.header_number
        return self.rows[len(names) - 1 - names[::-1].index(name)][0]

    def align(self, known: Collection[str]) -> None:
        """Spell the header as the other sheets do, and pass over a column of remarks."""
        spellings: dict[str, list[str]] = {}
        for name in known:
            spellings.setdefault(cells.heading(name), []).append(name)
        for index, name in enumerate(self.across):
            if not name or name in known:
                continue
            filled = [cell for _, row in self.rows if (cell := cell_at(row, index + 1))]
            if (
                len(alike := spellings.get(cells.heading(name), [])) == 1
                and alike[0] not in self.across
            ):
                self.across[index] = alike[0]
            elif not any(map(cells.is_number, filled)) and set(filled) - _BLANK:
                message = f"{self.grid.place(self.header_number)}: the column {name!r} is ignored"
                warnings.warn(message, InputWarning, stacklevel=2)
                self.across[index] = ""
                for _, row in self.rows:
                    row[index + 1 : index + 2] = [""] * (index + 1 < len(row))

    def read(self, lists: Lists, side: str, on_rows: bool, scores: bool, zero_counts: bool) -> None:
        """Define the agents of a side, who are on the rows or across."""
        grid, zeros = self.grid, 0
        own: dict[str, dict[str, float]] = {
            n: {} for n in (self.down if on_rows else self.across) if n
        }
        for down, (number, row) in zip(self.down, self.rows, strict=True):
            for across, cell in zip(self.across, row[1:], strict=False):
                if cell.casefold() in _BLANK:
                    continue
                place = f"{grid.place(number)}, under {across!r}"
                value = cells.read_number(cell, grid.decimal_comma, place)
                if not across:
                    raise InputError(f"{grid.place(number)}: a cell has no name above it")
                if value < 0 and not zero_counts:
                    raise InputError(
                        f"{place}: {cell} is negative; if it counts, give --zero-counts"
                    )
                if value == 0 and not zero_counts:
                    zeros += 1
                    continue
                agent, partner = (down, across) if on_rows else (across, down)
                own[agent][partner] = -value if scores else value
        if zeros and not scores:
            message = f"{side}s' rank 0 is read as unacceptable; if it is best, give --zero-counts"
            warnings.warn(message, InputWarning, stacklevel=2)
        numbers = dict(zip(self.down, (number for number, _ in self.rows), strict=True))
        for agent, values in own.items():
            place = grid.place(numbers[agent] if on_rows else self.header_number)
            lists.define(side, agent, ties(ranking(values)), place)
