"""The cells of a matrix: a rank or a score, under a heading that names somebody."""

import re
from collections.abc import Collection
from functools import cached_property

from closura.formats.tables import cells
from closura.formats.tables.hints import ORDINALS, hint_of, is_choice, position

_ORDINAL = re.compile(
    rf"(?i)(?:[0-9]{{1,9}}(?:st|nd|rd|th)|{ORDINALS})(?: choice| preference)?"
    r"|(?:choice|rank) [0-9]{1,9}|[0-9]{1,3}\. ?[^\W\d]+"
)
_QUESTION = re.compile(r"(?s).*\[([^\[\]]+)\]")


def is_unrated(cell: str) -> bool:
    """Whether the cell says that the pair is unacceptable."""
    return cells.is_padding(cell) or cell.casefold() in ("x", "unrated", "unranked", "not ranked")


def is_ordinal(cell: str) -> bool:
    """Whether the cell is a rank in words, such as "2nd choice"."""
    return bool(_ORDINAL.fullmatch(cell))


def is_value(cell: str) -> bool:
    return cells.is_number(cell) or is_ordinal(cell)


def value_in(cell: str, decimal_comma: bool, place: str) -> float:
    return (is_ordinal(cell) and position(cell)) or cells.read_number(cell, decimal_comma, place)


def asked_about(heading: str) -> str | None:
    """The x of a form's heading "Rank these [x]"."""
    question = _QUESTION.fullmatch(heading[:1000])
    if question is None or is_choice(question[1]) or is_ordinal(question[1]):
        return None
    return cells.read_name(question[1].strip())


class Spellings:
    """The names that the other sheets use, to be recognised in headings."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = names

    @cached_property
    def _folded(self) -> dict[str, list[str]]:
        folded: dict[str, list[str]] = {}
        for name in self.names:
            folded.setdefault(cells.heading(name), []).append(name)
        return folded

    def named_by(self, heading: str) -> str | None:
        """The name that a heading is, in any case, or that ends a question or a word for rank."""
        name = asked_about(heading) or cells.read_name(heading)
        if name in self.names:
            return name
        if len(alike := self._folded.get(cells.heading(name), [])) == 1:
            return alike[0]
        marks = "[ _:.-]+" if hint_of(name) in ("choice", "likely") else " - |: "
        endings = (name[mark.end() :] for mark in re.finditer(marks, name[:500]))
        return next((ending for ending in endings if ending in self.names), None)
