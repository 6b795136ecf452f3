"""What one cell of a sheet says: a name, a number or a yes."""

import json
import re
from contextlib import suppress
from unicodedata import normalize

from closura.errors import InputError

_WHOLE = re.compile(r"(0|[1-9][0-9]*)[.,]0+")
_FORMULA = ("=", "+", "-", "@")
_NUMBER = re.compile(
    r"([-+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:e[-+]?[0-9]{1,2})?)(?:st|nd|rd|th)?"
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_YES = {"yes", "y", "true", "t", "1", "x", "closable", "wahr", "vrai", "verdadero", "ja", "oui"}
_NO = {"no", "n", "false", "f", "0", "falsch", "faux", "falso", "nein", "non"}
_PADDING = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_MONTH = "(?:jan|feb|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug|sept?|oct|nov|dec)"
_CONVERTED = re.compile(
    r"(?i)[$€£(]?[.]?[0-9][0-9.,:/-]*(?:e[-+]?[0-9]+|[%)]| [ap]m)?|true|false"
    rf"|{_MONTH}[ -]?[0-9]{{1,4}}|[0-9]{{1,2}}[ -]{_MONTH}"
)
_ERRORS = {"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}
_NOTE = re.compile(
    r"(?i)(?:total|count|note|source|responses)\w*\s*[:=].+|\D*\d+ (?:responses|rows)\b.*"
)

BROKEN = "\0 in "
"""Stands between a workbook's error value and the place of its cell."""


def is_padding(cell: str) -> bool:
    """Whether the cell, unless it is somebody's name, only says that there is nothing here."""
    return cell.casefold() in _PADDING


def is_blank(cell: str) -> bool:
    """Whether a cell is padding, as text or as a workbook's #N/A."""
    return is_padding(cell.partition(BROKEN)[0])


def says_none(cell: str) -> bool:
    """Whether a cell under "couple" or "lower quota" says that there is none."""
    return is_blank(cell) or read_name(cell).casefold() in ("0", "no", "false")


def is_note(cell: str) -> bool:
    """Whether a lone cell is plainly a total or a note, and no name."""
    return bool(_NOTE.fullmatch(cell[:200]))


def sound(cell: str, place: str) -> str:
    """The cell, which must not be a spreadsheet's error."""
    error, broken, where = cell.partition(BROKEN)
    if broken or cell in _ERRORS:
        raise InputError(f"{place}: {where or 'a cell'} holds the error {error}; mend its formula")
    return cell


def name_at(cell: str, place: str) -> str:
    """The name in a cell where one is needed."""
    return read_name(sound(cell, place))


def heading(cell: str) -> str:
    """A header cell without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", cell.casefold())


def read_name(cell: str) -> str:
    """The name in a cell. Id 1 may be written 1.0, and an accent in two ways; all else stays."""
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]))
    if cell.startswith("'") and cell[1:].startswith(_FORMULA):
        return cell[1:]
    return whole[1] if (whole := _WHOLE.fullmatch(cell)) else normalize("NFC", cell)


def write_name(name: str, formulas_are_live: bool) -> str:
    """The cell that `read_name` reads as this name, and that no spreadsheet runs."""
    mistakable = name in _ERRORS or is_note(name) or re.search("x005F_|_x[0-9A-Fa-f]{4}_", name)
    if read_name(name.strip()) != name or not name.isprintable() or mistakable:
        return "'" + json.dumps(name).replace("_", r"\u005f")
    return f"'{name}" if formulas_are_live and name.startswith(_FORMULA) else name


def is_altered(name: str) -> bool:
    """Whether a spreadsheet that opens a CSV file shows the name as some other number or date."""
    is_kept = re.fullmatch(r"0|[1-9][0-9]{0,14}|(?:0|[1-9][0-9]{0,5})\.[0-9]{0,5}[1-9]", name)
    return not is_kept and bool(_CONVERTED.fullmatch(name[:100]))


def is_number(cell: str) -> bool:
    """Whether the cell holds a number, in either decimal convention."""
    return bool(_NUMBER.fullmatch(cell.lower()))


def shows_decimal_comma(cell: str) -> bool:
    """Whether the cell has a comma that cannot be a thousands separator."""
    return "," in cell and is_number(cell) and not _THOUSANDS.fullmatch(cell)


def read_number(cell: str, decimal_comma: bool, place: str) -> float:
    """The number in a cell, as a float."""
    return float(read_numeral(cell, decimal_comma, place))


def read_numeral(cell: str, decimal_comma: bool, place: str) -> str:
    """A cell's number with all its digits. 1,234 counts only where commas are known as decimal."""
    if not (number := _NUMBER.fullmatch(sound(cell, place).lower())):
        raise InputError(f"{place}: expected a number and found {cell!r:.40}")
    if _THOUSANDS.fullmatch(cell) and ("," in cell) != decimal_comma:
        raise InputError(f"{place}: {cell} may be a decimal or in thousands; write it with no mark")
    return number[1].replace(",", ".")


def read_seats(cell: str, place: str) -> int:
    """A capacity."""
    if is_number(sound(cell, place)) and not _THOUSANDS.fullmatch(cell):
        seats = read_number(cell, decimal_comma=True, place=place)
        if seats >= 0 and seats.is_integer():
            return int(seats)
    raise InputError(f"{place}: expected a whole number of seats and found {cell!r:.40}")


def is_yes_or_no(cell: str) -> bool:
    """Whether `read_yes` reads it."""
    return read_name(cell).casefold() in _YES | _NO


def read_yes(cell: str, place: str) -> bool:
    """A yes or a no."""
    if (word := name_at(cell, place).casefold()) not in _YES | _NO:
        raise InputError(f"{place}: expected yes or no for closable, and found {cell!r:.40}")
    return word in _YES
