"""A sheet with one side down, the other across, and ranks or scores between."""

import re
from collections.abc import Collection
from dataclasses import replace

from closura.errors import InputError
from closura.formats import cells, roles
from closura.formats.grids import Grid, cell_at
from closura.formats.headings import ORDINALS, hint_of, is_choice, is_label, position, side_named
from closura.formats.pair_table import Traits
from closura.formats.reading import Cells, Reading, Unclear
from closura.lists.rankings import Lists
from closura_spec.model import ranking, ties

_QUESTION = re.compile(r"(.*?)\s*\[([^\[\]]+)\]", re.DOTALL)
_ORDINAL = re.compile(
    rf"(?i)(?:[0-9]{{1,9}}(?:st|nd|rd|th)|{ORDINALS})(?: choice| preference)?"
    "|(?:choice|rank) [0-9]{{1,9}}"
)


def _is_blank(cell: str) -> bool:
    return cells.is_padding(cell) or cell in "xX"


def _is_value(cell: str) -> bool:
    return cells.is_number(cell) or bool(_ORDINAL.fullmatch(cell))


def _questions(grid: Grid) -> tuple[int, dict[int, re.Match[str]]]:
    """A form's header, and its columns such as "Rank these [x]" that hold ranks or scores."""
    for start, (_, header) in enumerate(grid.rows[:10]):
        body = [row for _, row in grid.rows[start + 1 : start + 200]]
        asked = {
            index: question
            for index, cell in enumerate(header)
            if (question := _QUESTION.fullmatch(cell[:1000]))
            and not (is_choice(question[2]) or _ORDINAL.fullmatch(question[2]))
            and all(_is_blank(v := cell_at(row, index)) or _is_value(v) for row in body)
        }
        if any(cell_at(row, index) for row in body for index in asked):
            return start, asked
    return 0, {}


def kind_of(grid: Grid, given: Cells | None, names: Collection[str]) -> Cells:
    """What the cells hold, if the sheet shows it or the user has said. `names` are no headings."""
    start, asked = _questions(grid)
    wide = [row for _, row in grid.rows[start:] if row[1:]]
    hints = [hint_of(cell) * (cell not in names) for cell in (wide[0] if wide else [])]
    first = hints.index("name") + 1 if "name" in hints else 1
    aside = {
        i
        for i, hint in enumerate(hints)
        if hint in ("name", "seats", "closable", "remark", "unmodelled")
    }
    values = [
        cell
        for row in wide[1:] or wide
        for index, cell in enumerate(row)
        if (index in asked if asked else index >= first and index not in aside)
        and not _is_blank(cell)
    ]
    numbers = [value for value in values if _is_value(value)]
    if (
        given == "choices"
        or 2 * len(numbers) < len(values)
        or not (values or (given and "seats" not in hints))
    ):
        return "choices"
    if given:
        return given
    words = " ".join(question[1] for question in asked.values()).casefold()
    if not asked and any(
        is_choice(cell)
        for _, row in grid.rows[:10]
        for cell in row[1:]
        if not (row is not wide[0] and _is_value(cell))
    ):
        return "choices"
    if any(re.fullmatch(r"0?[.,][0-9]*[1-9][0-9]*", number[:40]) for number in numbers):
        return "scores"  # no rank is between 0 and 1
    if all(map(_ORDINAL.fullmatch, numbers)) or (
        re.search(r"\brank", words) and not re.search("rat[ei]|scor|point|high|least", words)
    ):
        return "ranks"
    raise Unclear(
        f"{grid.name}: the cells are numbers, which may be ranks (lower is better), scores "
        "(higher is better) or the ids of choices; say which with --cells"
        + ", or give the sheet as --capacities if they are seats"
        * all(len(r) == 2 for r in wide)
    )


class Matrix:
    """The sheet, split into its corner, its two lists of names, and its rows."""

    def __init__(self, grid: Grid, kind: Cells, listed: Collection[str], reading: Reading) -> None:
        self.grid, self.scores, self.reading = grid, kind == "scores", reading
        self.listed = listed
        self.seats: dict[str, tuple[str, str]] = {}
        """For each hospital whose seats the sheet gives, the cell and its place."""
        start, asked = _questions(grid)
        start, header = (start, grid.rows[start][1]) if asked else self._header()
        self.place, rows = grid.place(grid.rows[start][0]), grid.rows[start + 1 :]
        columns = roles.columns_of(header, rows, reading, self.place)
        named = [
            c for c in columns if c.index not in asked and (asked or c.given or c.hint == "name")
        ]
        labelled = asked or any(
            c.given == "name" or (c.hint == "name" and c.heading not in listed) for c in named
        )
        name = roles.name_column(named, listed).index if labelled and named else 0
        if not (
            asked or reading.columns or columns[0].hint == "remark" or columns[0].hint == "name"
        ):
            name = 0 if not labelled or set(columns[0].texts) & set(listed) else name
        self.corner, self.rows = header[name], roles.without_footer(rows, name, listed, reading)
        self.down = [cells.name_at(cell_at(row, name), grid.place(n)) for n, row in self.rows]
        self.columns = [c for c in columns if c.index != name]
        self.across = [
            cells.name_at(asked[c.index][2].strip() if c.index in asked else c.heading, self.place)
            for c in self.columns
        ]
        for index, column in enumerate(self.columns):
            is_aside = column.index not in asked if asked else column.index < name
            if column.given not in (None, "choice") or (is_aside and not column.given):
                self._set_aside(index)
        for down, (number, row) in zip(self.down, self.rows, strict=True):
            if not down or len(row) > len(header):
                raise InputError(f"{grid.place(number)}: a cell has no name beside or above it")

    def _header(self) -> tuple[int, list[str]]:
        rows = [row for _, row in self.grid.rows]
        width = max(map(len, rows))
        first = rows[0]
        is_short = len(first) == width - 1 > 1 or self.grid.lacks_corner
        if is_short and first[0] and not (is_label(first[0]) or "\\" in first[0]):
            return 0, ["", *first]  # as R writes it, with no corner
        start = next((i for i, row in enumerate(rows) if 2 * len(row) > width + 1), None)
        if start is None:
            raise InputError(f"{self.grid.unit} 1: expected a header with a name above each column")
        if cells.is_number(corner := rows[start][0]) and corner != "0" and not self.reading.names:
            raise Unclear(
                f"{self.grid.name}: the matrix may have no names, as its corner is a number; "
                "say so with --names none, or give --names beside"
            )
        return start, rows[start]

    def _set_aside(self, index: int) -> None:
        """Take a column for the seats of the hospitals down the side, or else ignore it."""
        column, reading = self.columns[index], self.reading
        self.across[index], self.columns[index] = "", replace(column, given="ignore")
        column.refuse_unmodelled(reading, self.place)
        if column.given == "seats" or (
            column.hint == "seats" and column.is_counts and not column.given
        ):
            for down, (number, row) in zip(self.down, self.rows, strict=True):
                self.seats[down] = cell_at(row, column.index), self.grid.place(number)
        elif not column.given:
            reading.doubts.append(f"{self.place}: the column {column.heading!r:.40} is ignored")

    def align(self, known: Collection[str]) -> None:
        """Spell the header as the other sheets do, and set aside what is no agent."""
        spellings: dict[str, list[str]] = {}
        for name in known:
            spellings.setdefault(cells.heading(name), []).append(name)
        for index, (name, column) in enumerate(zip(self.across, self.columns, strict=True)):
            if not name or name in known or name in self.listed or column.given:
                continue
            alike = spellings.get(cells.heading(name), [])
            endings = (name[mark.end() :] for mark in re.finditer("[ _:.-]+", name[:200]))
            alike = alike or [ending for ending in endings if ending in known][:1] * (
                column.hint in ("choice", "likely")
            )
            if len(alike) == 1 and alike[0] not in self.across:
                self.across[index] = alike[0]
            elif (
                column.hint in ("seats", "unmodelled", "remark", "name")
                or name.casefold() == "total"
                or (not any(map(_is_value, column.texts)) and not all(map(_is_blank, column.texts)))
            ):
                self._set_aside(index)
        for index in reversed(range(len(self.down))):
            if (
                self.down[index] not in known
                and self.down[index] not in self.listed
                and len(self.down[index]) > 3
                and hint_of(self.down[index]) == "seats"
            ):
                (number, row), _ = self.rows.pop(index), self.down.pop(index)
                for name, column in zip(self.across, self.columns, strict=True):
                    self.seats[name] = cell_at(row, column.index), self.grid.place(number)

    def names_first(self) -> str | None:
        """The side that the corner puts on the rows."""
        return side_named(self.corner)

    def read(self, lists: Lists, on_rows: bool, traits: Traits) -> None:
        """Define the agents of the sheet's side, who are on the rows or across."""
        grid, reading = self.grid, self.reading
        named = [
            (n, self.place, c.index) for n, c in zip(self.across, self.columns, strict=True) if n
        ]
        across = (
            replace(reading, keep=None).once(named, "defined")
            if len(named) > len({n for n, _, _ in named})
            else named
        )
        rows = [(d, grid.place(n), row) for d, (n, row) in zip(self.down, self.rows, strict=True)]
        rows = reading.once(rows, "defined")
        own: dict[str, dict[str, float]] = {n: {} for n, _, _ in (rows if on_rows else across)}
        unnamed = [c.index for c in self.columns if not c.heading and c.given != "ignore"]
        for down, place, row in rows:
            if not all(_is_blank(cell_at(row, index)) for index in unnamed):
                raise InputError(f"{place}: a cell has no name above it")
            for name, _, index in across:
                if (
                    value := self._value(cell_at(row, index), f"{place}, under {name!r}")
                ) is not None:
                    own[down if on_rows else name][name if on_rows else down] = value
        for agent, place, _ in rows if on_rows else across:
            lists.define(reading.side, agent, ties(ranking(own[agent])), place)
        for hospital, (cell, place) in self.seats.items():
            traits.read(hospital, [cell], {"capacity": 0}, place)
        held = "scores, higher being better" if self.scores else "ranks, lower being better"
        where = "down the side" if on_rows else "across the top"
        seats = "; and seats" * bool(self.seats)
        reading.remarks.append(f"{grid.name}: {reading.side}s {where}; {held}{seats}.")

    def _value(self, cell: str, place: str) -> float | None:
        """A cell on a scale on which lower is better; None if the pair is unacceptable."""
        reading = self.reading
        if _is_blank(cell):
            return None
        rank = position(cell) if not cell[-1].isdigit() or cell[0].isalpha() else None
        value = (
            rank
            if rank and _ORDINAL.fullmatch(cell)
            else cells.read_number(cell, self.grid.decimal_comma, place)
        )
        if value > 0 or reading.zero_counts:
            return -value if self.scores else value
        if value < 0:
            raise InputError(f"{place}: {cell} is negative; if it counts, give --zero-counts")
        if not self.scores:
            reading.doubts.append(
                f"{reading.side}s' rank 0 is read as unacceptable; "
                "if it is best, give --zero-counts"
            )
        return None
