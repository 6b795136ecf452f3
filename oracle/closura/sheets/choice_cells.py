"""The names in one cell of a sheet of choices: one, a tie, or a whole ranking."""

import json
import re
from collections.abc import Collection, Iterable
from contextlib import suppress

from closura.formats.tables import cells

TIE_MARKS = "~", "∼", "=", " or "
_LIST_MARKS = ";", ",", "|", "/", "&", "+", "\n", " and ", " "
_BRACKETS = "()", "{}", "[]"
_WORD = re.compile(r"[\w.]+")


def _parts(cell: str, mark: str) -> list[str]:
    """The cell split at a mark, outside any inner brackets."""
    if cell[:1] + cell[-1:] in _BRACKETS and not re.match(
        rf"[^{re.escape(cell[0])}]*{re.escape(cell[-1])}.", cell[1:], re.S
    ):
        cell = cell[1:-1]
    if mark not in cell:
        return [cell.strip()] if cell.strip() else []
    pieces = re.findall(
        rf"(?:\([^()]*+\)|\[[^\[\]]*+\]|\{{[^{{}}]*+\}}|(?!{re.escape(mark)}).)++|{re.escape(mark)}",
        cell,
        re.S,
    )
    return [piece.strip() for piece in pieces if piece != mark and piece.strip()]


def _name(text: str, partners: Collection[str]) -> str:
    """The name in a piece of a cell, without quotation marks or a number such as "1." before it."""
    if text not in partners and (bare := re.sub(r"^[0-9]{1,3}[.)] +", "", text)) in partners:
        return bare
    if (name := cells.read_name(text)) not in partners and text[:1] + text[-1:] in ("''", '""'):
        with suppress(ValueError):
            return cells.read_name(json.loads(text))
        return cells.read_name(text[1:-1])
    return name


def mentions(texts: Iterable[str], theirs: Collection[str] = ()) -> set[str]:
    """Every name that these cells could be listing. `theirs` are the other side's cells.

    If both sides have the cell "Student 1", then "Student" is only half of a name.
    """
    found = {part.strip() for cell in set(texts) for part in (cell, *cell.split(">"))}
    several = [cell for cell in found if not cell.isalnum()]
    words = {word for cell in several for word in _words(cell)}
    for cell in several:
        marks = [mark for mark in TIE_MARKS + _LIST_MARKS if mark in cell and mark != " "]
        marks = marks or [";"]  # with nothing to split at, any mark takes off the outer brackets
        found.update(part for mark in marks for part in _parts(cell, mark))
    names = _names(found)
    shared = (name.split() for name in names if name in theirs)
    halves = {half for own in shared if not all(word in theirs for word in own) for half in own}
    return names | (_names(words) - halves)


def _names(texts: set[str]) -> set[str]:
    return {_name(text, ()) for text in texts} | set(map(cells.read_name, texts))


def _words(cell: str) -> list[str]:
    in_brackets = re.findall(r"\w+", cell) if cell[:1] in "[({" else []
    return _parts(cell, " ") + in_brackets


def split(cell: str, partners: Collection[str], depth: int = 2) -> tuple[str, list[list[str]]]:
    """The mark that best splits a cell into known names, and each part's names."""
    if (whole := _name(cell, partners)) in partners or (not depth and whole != "0"):
        return "", [[whole]]
    if cells.is_padding(cell) or whole == "0":
        return "", []
    best, most = ("", [[whole]]), 0.0
    for mark in _LIST_MARKS[:2] + TIE_MARKS + _LIST_MARKS[2:]:
        if mark not in cell and mark != ";":
            continue
        inner = [split(part, partners, depth - 1)[1] for part in _parts(cell, mark)]
        parts = [[name for tie in own for name in tie] for own in inner if own]
        names = [name for part in parts for name in part]
        share = sum(name in partners for name in names) / len(names) if names else 1
        share -= (len(parts) < 2 and len(names) > 1) / 1000  # another mark does the splitting
        if share > most:
            best, most = (mark, parts), share
    return best


def names_in(cell: str, partners: Collection[str]) -> list[str]:
    """The names in a cell, known or not, in any order."""
    if cell in partners:
        return [cell]
    if cells.is_blank(cell):
        return []
    if _WORD.fullmatch(cell):  # what `split` would give, without trying each mark
        name = cells.read_name(cell)
        return [name] if name != "0" or name in partners else []
    ties = [tie for piece in _pieces(cell, partners) for tie in split(piece, partners)[1]]
    return [name for tie in ties for name in tie]


def is_names(cell: str, partners: Collection[str]) -> bool:
    """Whether the cell holds names, more than half of them known."""
    names = names_in(cell[:2000], partners)
    return 2 * sum(name in partners for name in names) > len(names)


def _pieces(cell: str, partners: Collection[str]) -> list[str]:
    """The places of a ranking such as "a > b" or "1. a 2. b"; or else the whole cell."""
    if cells.read_name(cell) in partners:
        return [cell]
    if re.match(r"(?s)1[.)] .*\s2[.)] ", cell[:2000]):
        return [piece.rstrip(",; \n") for piece in re.split(r"(?:^|\s)[0-9]{1,3}[.)] ", cell)[1:]]
    return [piece.strip() for piece in cell.split(">")]


def places_in(cell: str, partners: Collection[str]) -> tuple[str, list[list[str]]]:
    """As `split`. For a cell that is plainly a ranking, the mark is ">"."""
    if len(pieces := _pieces(cell, partners)) > 1:
        return ">", [names for piece in pieces if (names := names_in(piece, partners))]
    return split(cell, partners)
