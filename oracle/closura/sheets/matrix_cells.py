"""The cells of a matrix: a rank or a score, under a heading that names somebody."""

import re

from closura.formats.tables import cells
from closura.formats.tables.hints import ORDINALS, is_choice, position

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
