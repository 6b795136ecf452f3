"""What the user says about the sheets, and what the reader says back."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar, get_args

from closura.errors import InputError, InputWarning, require_one_of

T = TypeVar("T")

Cells = Literal["choices", "ranks", "scores"]
Rows = Literal["doctors", "hospitals", "own", "other"]
InCell = Literal["order", "tie"]
Keep = Literal["first", "last"]
Names = Literal["beside", "above", "none"]
Role = Literal["name", "choice", "refusal", "seats", "closable", "ignore"]


class Unclear(InputError):
    """Two readings are plausible, so no third is looked for."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options of `closura.load_sheets`, as they bear on one side's sheet."""

    side: str
    cells: Cells | None = None
    names: Names | None = None
    columns: Mapping[str, Role] = field(default_factory=dict)
    in_cell: InCell | None = None
    keep: Keep | None = None
    zero_counts: bool = False
    bids: Sequence[str] = ()
    remarks: list[str] = field(default_factory=list)
    """What was understood."""
    doubts: list[str] = field(default_factory=list)
    """What is to be warned of, if this reading is taken."""
    nameless: list[str] = field(default_factory=list)
    """The sides whose first column may hold first choices instead of names."""

    def __post_init__(self) -> None:
        for name, kind in ("cells", Cells), ("names", Names), ("in_cell", InCell), ("keep", Keep):
            if (value := getattr(self, name)) is not None:
                require_one_of(name, value, get_args(kind))
        for heading, role in self.columns.items():
            require_one_of(f"the role of the column {heading!r}", role, get_args(Role))

    def option_for(self, heading: str, *roles: Role) -> str:
        """The option that gives a column one of these roles."""
        return f"--{self.side}-column {heading + '=' + roles[0]!r}" + "".join(
            f" or ={r}" for r in roles[1:]
        )

    def once(self, entries: Sequence[tuple[str, str, T]], what: str) -> list[tuple[str, str, T]]:
        """Entries of a name, a place and a value, with the repeats of a name dropped as told."""
        kept: dict[str, tuple[str, str, T]] = {}
        for entry in reversed(entries) if self.keep == "last" else entries:
            name, place, _ = entry
            if name in kept and not self.keep:
                first = f", first at {kept[name][1]}" * (kept[name][1] != place)
                raise InputError(
                    f"{place}: {name!r} is {what} twice{first}; give --keep first or --keep last"
                )
            kept.setdefault(name, entry)
        return list(kept.values())[:: -1 if self.keep == "last" else 1]

    def warn(self) -> None:
        """Issue each doubt once."""
        for doubt in dict.fromkeys(self.doubts):
            warnings.warn(doubt, InputWarning, stacklevel=4)
