"""A sheet as its layout shows it: headings, columns, and a row for each agent."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import filterfalse
from typing import Any

from closura.errors import InputError
from closura.formats.tables import cells
from closura.formats.tables.grids import Grid, Row, cell_at
from closura.formats.tables.hints import Hint, hint_of
from closura.lists.documents import unpacked
from closura.lists.names import is_list, name_of, suggestion
from closura.sheets.layout import Layout, Role, RowRole, Subject, Told

SIDES: tuple[Subject, Subject] = "doctor", "hospital"


@dataclass(frozen=True)
class Column:
    """A column's cells in the header rows, and its filled cells in the agents' rows."""

    index: int
    headings: list[str]
    texts: list[str]

    @cached_property
    def heading(self) -> str:
        """The lowest header cell. A mere number goes with what stands above it."""
        lowest = self.headings[-1] if self.headings else ""
        return " ".join(self.headings) if cells.is_number(lowest) else lowest

    @cached_property
    def hint(self) -> Hint:
        """What the heading suggests."""
        return hint_of(self.heading)

    @cached_property
    def values(self) -> list[str]:
        """The cells that are not padding."""
        return [text for text in self.texts if not cells.is_blank(text)]

    @cached_property
    def is_counts(self) -> bool:
        """Whether it holds whole numbers only."""
        return bool(self.values) and all(cells.read_name(v).isdigit() for v in self.values)

    @property
    def is_addresses(self) -> bool:
        return bool(self.texts) and all("@" in text for text in self.texts)

    def __str__(self) -> str:
        return f"{self.heading!r:.40}" if self.heading else f"column {self.index + 1}"


@dataclass(frozen=True)
class Sheet:
    """A grid, turned so that each agent has a row, with as much of its layout as is known."""

    grid: Grid
    told: Told
    layout: Layout
    questions: tuple[str, ...] = ()
    """What the user must settle before it is read."""
    doubts: tuple[str, ...] = ()
    """What the user is warned of, if it is read."""

    def having(self, **parts: Any) -> "Sheet":
        """The sheet with more of its layout."""
        return replace(self, layout=replace(self.layout, **parts))

    def rows(self, role: RowRole) -> list[Row]:
        """The rows with a role."""
        return [row for row in self.grid.rows if self.layout.rows.get(row[0], "agent") == role]

    @cached_property
    def body(self) -> list[Row]:
        """The agents' rows."""
        return self.rows("agent")

    @cached_property
    def header(self) -> list[Row]:
        """The header rows, each cell above its column."""
        shifted = [(number, ["", *row]) for number, row in self.rows("cornerless-header")]
        return sorted(self.rows("header") + shifted)

    @cached_property
    def columns(self) -> list[Column]:
        width = max((len(row) for _, row in self.header + self.body), default=1)
        columns = [Column(index, [], []) for index in range(width)]
        for _, row in self.header:
            for column, cell in zip(columns, row, strict=False):
                if cell:
                    column.headings.append(cell)
        for _, row in self.body:
            for column, cell in zip(columns, row, strict=False):
                if cell:
                    column.texts.append(cell)
        return columns

    def holding(self, *roles: Role) -> list[Column]:
        """The columns with one of these roles, in the layout's order."""
        return [self.columns[i] for i, role in self.layout.roles.items() if role in roles]

    @cached_property
    def down(self) -> list[str]:
        """The name on each agent's row."""
        return self.names_in(self.holding("name"))

    def names_in(self, columns: list[Column]) -> list[str]:
        """For each agent's row, its cells in these columns, as one name."""
        parts = ([cell_at(row, column.index) for column in columns] for _, row in self.body)
        return [" ".join(cells.read_name(part) for part in own if part) for own in parts]

    @property
    def is_matrix(self) -> bool:
        return self.layout.cells != "choices"

    @property
    def agents(self) -> list[str]:
        """Those whom the sheet defines."""
        return self.down if self.layout.has_own_side_down else list(self.layout.across.values())

    @cached_property
    def given(self) -> dict[int, Role]:
        """The roles that the user gave, to a heading or to numbers from 1, in the user's order."""
        given: dict[int, Role] = {}
        for title, role in self.told.columns.items():
            wanted = title.strip().casefold()
            found = [
                column.index
                for column in self.columns
                if wanted in map(str.casefold, [column.heading, *column.headings])
            ]
            numbers = numbers_in(title)
            if not found and not (numbers and 1 <= numbers[0] <= numbers[-1] <= len(self.columns)):
                hint = suggestion(title, [column.heading for column in self.columns])
                option = self.told.flag("column")
                raise InputError(f"{self.grid.name}: {option}: there is no column {title!r}{hint}")
            given |= dict.fromkeys(found or [number - 1 for number in numbers], role)
        return given

    @cached_property
    def _headings(self) -> Counter[str]:
        return Counter(own.casefold() for column in self.columns for own in column.headings)

    def title(self, column: Column) -> str:
        """How an option names just this column."""
        if self._headings[column.heading.casefold()] == 1 and column.heading.isprintable():
            return column.heading
        number = str(column.index + 1)
        return f"{number}-{number}" if number in self._headings else number

    def option(self, column: Column, role: Role, *others: Role) -> str:
        """The option that gives a column one of these roles."""
        value = f"{self.title(column)}={role}".replace("'", "'\\''")
        return " or =".join([f"{self.told.flag('column')} '{value}'", *others])

    @property
    def passed_over(self) -> list[Column]:
        """The filled columns that a guess ignores."""
        return [c for c in self.holding("ignore") if c.texts and c.index not in self.given]

    @property
    def unexplained(self) -> list[Column]:
        """Those of them that hold more than padding, though their headings promise no remarks."""
        return [column for column in self.passed_over if column.values and column.hint != "remark"]


@dataclass(frozen=True)
class Listed:
    """A file that has no layout: a mapping from each agent to their entry."""

    entries: Mapping[str, Any]
    alternatives: Mapping[str, str] = field(default_factory=dict)
    """For the voters of a PrefLib file: each hospital's number, and its name there."""

    @property
    def agents(self) -> list[str]:
        return list(self.entries)

    def list_of(self, agent: str) -> list[str]:
        """The names in an agent's entry."""
        entry = unpacked(self.entries[agent], f"the entry of {agent!r}")[0]
        ties = [tie if is_list(tie) else [tie] for tie in entry] if is_list(entry) else []
        return [name_of(name, "a list") for tie in ties for name in tie]

    @cached_property
    def numbers(self) -> dict[str, str]:
        """Each alternative's number by its name, such as "Project 0", and by the 0 alone."""
        named = {name: number for number, name in self.alternatives.items()}
        endings = {name.rpartition(" ")[2]: number for name, number in named.items()}
        is_numbering = len(endings) == len(named) and all(map(str.isdigit, endings))
        return named | endings if is_numbering else named


File = Sheet | Listed
Files = Mapping[Subject, File]
"""A market's files. There is always one for each side."""


def tables(files: Files) -> list[Sheet]:
    """The files that have a layout."""
    return [file for file in files.values() if isinstance(file, Sheet)]


def hospitals_in(files: Files) -> set[str]:
    """The hospitals. With no sheet of their own, they are the members of the groups."""
    groups = files.get("group")
    if files["hospital"].agents or not isinstance(groups, Sheet):
        return set(files["hospital"].agents)
    return set(members_in((t for c in groups.holding("hospitals") for t in c.texts), files))


def lack_lists(files: Files) -> bool:
    """Whether the hospitals and groups rank nobody."""
    for file in (file for own, file in files.items() if own in ("hospital", "group")):
        if isinstance(file, Listed):
            if any(map(file.list_of, file.entries)):
                return False
        elif any(column.values for column in file.holding("choice", "partner")):
            return False
    return True


def members_in(texts: Iterable[str], files: Files) -> list[str]:
    """The hospitals in some cells. Spaces part them only if they are numbers or known names."""
    voters, known = files["doctor"], set(files["hospital"].agents)
    numbers = voters.numbers if isinstance(voters, Listed) else {}
    members: list[str] = []
    for text in filterfalse(cells.is_padding, texts):
        is_whole = text in known or text in numbers
        parts = [text] if is_whole else re.split(r"\s*[,;|\n]\s*", text)
        if not is_whole and all(word.isdigit() or word in known for word in text.split()):
            parts = text.split()
        members += (numbers.get(name, name) for name in map(cells.read_name, parts) if name)
    return members


def numbers_in(title: str) -> range:
    """The numbers of rows or columns that a title such as "3" or "3-7" stands for."""
    span = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", title.strip())
    return range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
