"""A sheet with a row for each agent, and their first, second and later choices across."""

import re
import warnings
from collections.abc import Collection
from math import inf

from closura.errors import InputError, InputWarning
from closura.formats import cells
from closura.formats.grids import Grid, Row, cell_at
from closura.formats.pair_table import Traits, column_of
from closura.lists.rankings import Lists

SIDE_WORDS = {
    "doctor": "doctor|resident|student|applicant|candidate|intern|voter|reviewer",
    "hospital": "hospital|project|school|college|program|programme|house|centre|center|course",
}
_LABEL = re.compile(
    rf"(?:your|full)?(?:(?:{'|'.join(SIDE_WORDS.values())}|agent)s?(?:name|id)?|name|id)"
)
_ORDINALS = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth"
_CHOICE = re.compile(
    r".*(?:choice|preference).*|(?:pref|rank|option|pick)[0-9]+|[0-9]+(?:st|nd|rd|th)|" + _ORDINALS
)
_TIE_MARKS = ("~", "∼", "=", ";", ",", "|", "/", "&", "+", "\n", " and ", " or ", " ")


def _is_choice(cell: str) -> bool:
    return bool(_CHOICE.fullmatch(cells.heading(cell[:200])))


def _position(cell: str) -> int | None:
    """Which choice a header cell stands for, such as 2 for "Second choice"."""
    numbers = re.findall(rf"[0-9]{{1,9}}|{_ORDINALS}", cell.casefold())
    if not numbers:
        return None
    return (
        _ORDINALS.split("|").index(numbers[-1]) + 1 if numbers[-1].isalpha() else int(numbers[-1])
    )


def names_choices(grid: Grid) -> bool:
    """Whether a header speaks of choices."""
    return any(_is_choice(cell) for _, row in grid.rows[:10] for cell in row[1:])


def mentions(grid: Grid) -> set[str]:
    """Every name that the sheet could be listing, alone or in a tie."""
    listed = {
        part.strip()
        for _, row in grid.rows
        for cell in row[1:]
        for part in (cell, *cell.split(">"))
    }
    return {name for cell in listed for mark in _TIE_MARKS for name in _parts(cell, mark)} | {
        cells.read_name(cell) for cell in listed
    }


class ChoiceSheet:
    """The sheet, split into a header if it has one, and its agents' rows.

    `listed` has the names that the other sheet mentions, which tell a first row from a header.
    """

    def __init__(self, grid: Grid, listed: Collection[str]) -> None:
        self.grid = grid
        header, self.rows = self._split(listed)
        self.traits = {
            c: i
            for i, cell in enumerate(header)
            if (c := column_of(cell)) in ("closable", "capacity")
        }
        named = [index for index, cell in enumerate(header) if _is_choice(cell)]
        others = [i for i in range(len(header)) if i not in named and i not in self.traits.values()]
        labels = [index for index in others if _LABEL.fullmatch(cells.heading(header[index]))]
        known = [
            i for i in others if any(cells.read_name(cell_at(r, i)) in listed for _, r in self.rows)
        ]
        self.name_column = next(iter([i for i in labels if i in known] or labels or known[:1]), 0)
        self.ignored = (
            {i for i in others if header[i] and i != self.name_column} if named else set()
        )
        if self.ignored:
            shown = ", ".join(repr(header[index]) for index in sorted(self.ignored))
            warnings.warn(
                f"ignored, as not choices: the columns {shown}", InputWarning, stacklevel=2
            )
        positions = {index: _position(header[index]) for index in named}
        self.order = {index: k for index, k in positions.items() if k is not None}
        """Where the header numbers every choice, that is their order, whatever the columns'."""
        if len(set(self.order.values())) < len(named):
            self.order = {}
        self.agents = [cells.read_name(cell_at(row, self.name_column)) for _, row in self.rows]

    def _split(self, listed: Collection[str]) -> tuple[list[str], list[Row]]:
        rows = self.grid.rows
        for index, (_, row) in enumerate(rows[:10]):
            if any(map(_is_choice, row[1:])):
                return row, rows[index + 1 :]
            if cells.read_name(row[0]) in listed:
                break
            if row[1:] and _LABEL.fullmatch(cells.heading(row[0])):
                return row, rows[index + 1 :]
        start = next((i for i, (_, row) in enumerate(rows) if row[1:]), 0)
        if not rows or any(cells.read_name(row[0]) in listed for _, row in rows[:start]):
            return [], rows
        for number, row in rows[:start]:
            message = f"{self.grid.place(number)}: {row[0]!r:.40} is taken for a title"
            warnings.warn(message, InputWarning, stacklevel=2)
        return ([], rows[start:]) if rows[start][1][0] else (rows[start][1], rows[start + 1 :])

    def read(self, lists: Lists, side: str, partners: Collection[str], traits: Traits) -> None:
        """Define each row's agent. Empty cells are passed over."""
        if self.traits and side == "doctor":
            raise InputError(f"{self.grid.unit} 1: a doctor has no {next(iter(self.traits))}")
        skipped = {self.name_column, *self.traits.values(), *self.ignored}
        for name, (number, row) in zip(self.agents, self.rows, strict=True):
            place = self.grid.place(number)
            if not name:
                raise InputError(f"{place}: there are choices, but no name")
            columns = sorted(range(len(row)), key=lambda index: self.order.get(index, inf))
            chosen = [row[index] for index in columns if row[index] and index not in skipped]
            entries = (part for cell in chosen for part in _entries(cell, partners))
            lists.define(side, name, [_tie(entry, partners) for entry in entries], place)
            traits.read(name, row, self.traits, place)


def _parts(cell: str, mark: str) -> list[str]:
    inner = cell[1:-1] if cell[:1] + cell[-1:] in ("()", "{}", "[]") else cell
    return [cells.read_name(part.strip()) for part in inner.split(mark) if part.strip()]


def _entries(cell: str, partners: Collection[str]) -> list[str]:
    """A cell may hold a whole list, as "a > b ~ c"."""
    whole = cells.read_name(cell) in partners
    return [cell] if whole else [part.strip() for part in cell.split(">")]


def _tie(cell: str, partners: Collection[str]) -> list[str]:
    """The names in a cell: the whole of it if that is one, or else its best split."""
    if (whole := cells.read_name(cell)) in partners:
        return [whole]
    if cell in ("-", "–", "—"):
        return []
    splits = [[whole], *(parts for mark in _TIE_MARKS if (parts := _parts(cell, mark)))]
    return max(splits, key=lambda names: sum(name in partners for name in names) / len(names))
