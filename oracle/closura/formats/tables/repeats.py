"""What is given twice, such as a form that was sent again."""

from collections.abc import Sequence
from typing import Literal, TypeVar

from closura.errors import InputError

T = TypeVar("T")

Keep = Literal["first", "last"]


def once(
    entries: Sequence[tuple[str, str, T]], what: str, keep: Keep | None
) -> list[tuple[str, str, T]]:
    """Entries of a name, a place and a value, with the repeats of a name dropped as told."""
    kept: dict[str, tuple[str, str, T]] = {}
    for entry in reversed(entries) if keep == "last" else entries:
        name, place, _ = entry
        if name in kept and not keep:
            first = f", first at {kept[name][1]}" if kept[name][1] != place else ""
            raise InputError(
                f"{place}: {name!r} is {what} twice{first}; give --keep first or --keep last"
            )
        kept.setdefault(name, entry)
    return list(kept.values())[:: -1 if keep == "last" else 1]
