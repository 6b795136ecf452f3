"""Finding a grid's header. Each kind of table says what its own looks like."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from closura.errors import InputError
from closura.formats.tables.cells import heading
from closura.formats.tables.grids import Grid, Row

RowKind = Literal["title", "header", "body"]

TOP = 10
"""The rows among which a header is looked for, if its words are not fixed."""


def header_index(
    rows: Sequence[object], kind_of: Callable[[int], RowKind], top: int = TOP
) -> int | None:
    """The index of the header, if only titles stand above it. `kind_of` takes an index."""
    for index in range(min(len(rows), top)):
        if (kind := kind_of(index)) != "title":
            return index if kind == "header" else None
    return None


@dataclass(frozen=True)
class Table:
    """A grid from its header down."""

    grid: Grid
    place: str
    """Where the header is."""
    header: list[str]
    body: list[Row]

    def rows(self) -> Iterator[tuple[int, str, list[str]]]:
        """Each row of the body, after its number and place. None may be wider than the header."""
        width = len(self.header)
        for number, row in self.body:
            place = self.grid.place(number)
            if len(row) > width:
                raise InputError(f"{place}: there are {len(row)} cells, but {width} columns")
            yield number, place, row


def table_with(grid: Grid, columns: Collection[str]) -> Table | None:
    """The table under the first row that names all of these columns."""

    def kind_of(index: int) -> RowKind:
        return "header" if set(columns) <= set(map(heading, grid.rows[index][1])) else "title"

    if (start := header_index(grid.rows, kind_of, top=100)) is None:
        return None
    number, header = grid.rows[start]
    return Table(grid, grid.place(number), header, grid.rows[start + 1 :])
