"""Whether a sheet is a matrix of ranks or scores, and whom its headings name."""

import re

from closura.errors import InputError
from closura.formats.tables import cells
from closura.formats.tables.hints import is_choice, suggests_merit
from closura.sheets.guessing.elsewhere import Elsewhere
from closura.sheets.layout import Cells, Role
from closura.sheets.matrix_cells import asked_about, is_ordinal, is_unrated, is_value
from closura.sheets.sheet import Column, Sheet

_ABOUT_AN_AGENT = "name", "forename", "surname", "seats", "closable", "remark", "unmodelled"
_IF_DIFFERENT = (
    "; if the hospitals' sheet has numbers of another kind, add --hospital-cells ranks, "
    "--hospital-cells scores or --hospital-cells choices"
)


def cells_of(sheet: Sheet, elsewhere: Elsewhere) -> Cells:
    """What the cells hold, if the sheet shows it or the user has said."""
    told = sheet.told
    is_own_word = bool(told.cells) and not told.has_borrowed_cells
    if (told.cells == "choices" and is_own_word) or told.subject in ("capacity", "group"):
        return "choices"
    columns = [sheet.columns[index] for index in across(sheet, elsewhere)]
    if not sheet.header and not is_own_word:
        columns = [column for column in sheet.columns if column.index not in sheet.layout.roles]
    named = [column for column in columns if _named_by(column, elsewhere)]
    entries = [text for column in named or columns for text in _entries(column)]
    values = list(filter(is_value, entries))
    if 2 * len(values) < len(entries) or not (values or (told.cells and named)):
        return "choices"
    if not is_own_word and any(_is_numbered(column, elsewhere) for column in columns):
        return "choices"
    could_be_seats = told.subject == "hospital" and len(sheet.columns) == 2
    if told.cells in ("ranks", "scores") and (named or not could_be_seats):
        _require_corner(sheet)
        return told.cells
    if not named and _are_ids(sheet, values, elsewhere):
        return "choices"
    if kind := (values and _shown(columns, values)) or told.cells:
        return kind
    flag = told.flag("cells")
    raise InputError(
        f"{sheet.grid.name}: the cells are numbers, which may be ranks (lower is better), scores "
        f"(higher is better) or the ids of choices; say which with {flag} ranks, {flag} scores "
        f"or {flag} choices{_IF_DIFFERENT if told.subject == 'doctor' else ''}"
    )


def _shown(columns: list[Column], values: list[str]) -> Cells | None:
    """Ranks or scores, if the values or the headings show which."""
    if any(re.fullmatch(r"0?[.,][0-9]*[1-9][0-9]*", value[:40]) for value in values):
        return "scores"  # no rank is between 0 and 1
    words = " ".join(column.heading.rpartition("[")[0] for column in columns).casefold()
    asks_for_ranks = re.search(r"\brank", words)
    may_be_scores = re.search("rat[ei]|scor|point|high|least", words)
    is_ranks = (asks_for_ranks and not may_be_scores) or all(map(is_ordinal, values))
    return "ranks" if is_ranks else None


def _is_numbered(column: Column, elsewhere: Elsewhere) -> bool:
    """Whether it is headed "Choice 2", even if somebody is called 2."""
    is_of_choice = is_choice(column.heading) and not asked_about(column.heading)
    return is_of_choice and is_value(_named_by(column, elsewhere) or "1")


def _are_ids(sheet: Sheet, values: list[str], elsewhere: Elsewhere) -> bool:
    """Whether numbers with no names above them are plainly no ranks."""
    is_directed = bool(sheet.told.names) or sheet.layout.names != "beside"
    is_placed = is_directed and sheet.down[0] in elsewhere.known and not sheet.grid.lacks_corner
    return bool(sheet.header) or is_placed or elsewhere.known.isdisjoint(values)


def _require_corner(sheet: Sheet) -> None:
    corner, told = sheet.columns[0].heading if sheet.header else sheet.down[0], sheet.told
    if cells.is_number(corner) and corner != "0" and not told.names:
        raise InputError(
            f"{sheet.grid.name}: the matrix may have no names, as its corner is a number; say so "
            f"with {told.flag('names')} none, or give {told.flag('names')} beside. If it is no "
            f"matrix, give {told.flag('cells')} choices"
        )


def _entries(column: Column) -> list[str]:
    return [text for text in column.texts if not is_unrated(text)]


def _named_by(column: Column, elsewhere: Elsewhere) -> str | None:
    return next(filter(None, map(elsewhere.named_by, column.headings)), None)


def across(sheet: Sheet, elsewhere: Elsewhere) -> dict[int, str]:
    """The columns that would hold a matrix's values, each with the name in its heading."""
    names = sheet.layout.roles
    free = [c for c in sheet.columns if c.index not in names]
    free = [c for c in free if sheet.given.get(c.index, "choice") == "choice"]
    asked = {c.index for c in free if asked_about(c.heading) and all(map(is_value, _entries(c)))}
    found: dict[int, str] = {}
    for column in free:
        name, entries = _named_by(column, elsewhere), _entries(column)
        if name in elsewhere.known and name in found.values() and name != column.heading:
            name = None
        is_text = bool(entries) and not any(map(is_value, entries))
        is_about_agent = column.hint in _ABOUT_AN_AGENT or suggests_merit(column.heading)
        is_aside = is_about_agent or column.heading.casefold() == "total" or is_text
        if asked:
            is_wanted = column.index in asked
        else:
            is_wanted = bool(name) or (column.index > min(names) and not is_aside)
        if is_wanted or column.index in sheet.given:
            found[column.index] = name or asked_about(column.heading) or column.heading
    return {index: cells.read_name(name) for index, name in found.items()}


def matrix_role(sheet: Sheet, column: Column) -> Role:
    """The role of a matrix's column that the user has not named."""
    if column.index in sheet.layout.across:
        return "choice"
    if column.hint == "closable":
        return "closable"
    return "seats" if column.hint == "seats" and column.is_counts else "ignore"
