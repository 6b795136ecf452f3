"""A layout says where everything is in a sheet. The user may say any part of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from closura.errors import require_one_of
from closura.formats.tables.repeats import Keep

Subject = Literal["doctor", "hospital", "capacity", "group"]
Cells = Literal["choices", "ranks", "scores"]
Names = Literal["beside", "above", "none"]
Rows = Literal["doctors", "hospitals", "own", "other"]
InCell = Literal["order", "tie"]
RowRole = Literal["agent", "header", "cornerless-header", "seats", "ignore"]
Role = Literal[
    "name",
    "choice",
    "refusal",
    "seats",
    "closable",
    "merit-rank",
    "merit-score",
    "group",
    "group-seats",
    "hospitals",
    "partner",
    "rank",
    "score",
    "bid",
    "ignore",
]

OWN_SIDE_DOWN: dict[Rows, tuple[bool, bool]] = {
    "own": (True, True),
    "doctors": (True, False),
    "hospitals": (False, True),
    "other": (False, False),
}
"""Whether the doctors' matrix, and the hospitals', has its own side on the rows."""


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where the names are above the lists, its rows are the file's columns, and the reverse."""

    names: Names
    cells: Cells = "choices"
    rows: Mapping[int, RowRole] = field(default_factory=dict)
    """The odd rows, by their numbers in the file. Any other row is an agent's."""
    roles: Mapping[int, Role] = field(default_factory=dict)
    """Every column, by its index. The choices come best first."""
    across: Mapping[int, str] = field(default_factory=dict)
    """In a matrix: whom each heading names."""
    has_own_side_down: bool = True
    """In a matrix: whether those who rank are on the rows."""


@dataclass(frozen=True)
class Told:
    """What the user says of one sheet's layout. It wins over any guess."""

    subject: Subject
    separator: str | None = None
    names: Names | None = None
    cells: Cells | None = None
    columns: Mapping[str, Role] = field(default_factory=dict)
    rows: Mapping[str, RowRole] = field(default_factory=dict)
    has_borrowed_cells: bool = False
    """Whether `cells` was said of the doctors' sheet, and so yields to what this one shows."""

    def __post_init__(self) -> None:
        require_one_of("names", self.names or "beside", get_args(Names))
        require_one_of("cells", self.cells or "choices", get_args(Cells))
        for heading, role in self.columns.items():
            require_one_of(f"the role of the column {heading!r}", role, get_args(Role))
        for number, row_role in self.rows.items():
            require_one_of(f"the role of row {number}", row_role, get_args(RowRole))

    def flag(self, word: str) -> str:
        """The option for this sheet, such as --hospital-names."""
        is_plain = self.subject == "doctor" and word in ("names", "cells")
        return f"--{word}" if is_plain else f"--{self.subject}-{word}"


@dataclass(frozen=True, kw_only=True)
class Meaning:
    """What the user says of cells, wherever they are."""

    in_cell: InCell | None = None
    keep: Keep | None = None
    zero_counts: bool = False
    bids: Sequence[str] = ()

    def __post_init__(self) -> None:
        require_one_of("in_cell", self.in_cell or "tie", get_args(InCell))
        require_one_of("keep", self.keep or "first", get_args(Keep))
