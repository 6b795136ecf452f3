"""Whether a sheet is a matrix of ranks or scores, and whom its headings name."""

import re

from closura.errors import InputError
from closura.formats import cells
from closura.formats.headings import is_choice, suggests_merit
from closura.sheets.guessing.evidence import Evidence
from closura.sheets.layout import Cells, Role
from closura.sheets.matrix_cells import asked_about, is_ordinal, is_unrated, is_value
from closura.sheets.sheet import Column, Sheet

_ABOUT_AN_AGENT = "name", "forename", "surname", "seats", "closable", "remark", "unmodelled"


def cells_of(sheet: Sheet, evidence: Evidence) -> Cells:
    """What the cells hold, if the sheet shows it or the user has said."""
    told = sheet.told
    if told.cells == "choices" or told.subject in ("capacity", "group"):
        return "choices"
    columns = [sheet.columns[index] for index in across(sheet, evidence)]
    named = [column for column in columns if _named_by(column, evidence)]
    entries = [text for column in named or columns for text in _entries(column)]
    values = list(filter(is_value, entries))
    if 2 * len(values) < len(entries) or not (values or (told.cells and named)):
        return "choices"
    could_be_seats = told.subject == "hospital" and len(sheet.columns) == 2
    if told.cells and (named or not could_be_seats):
        _require_corner(sheet)
        return told.cells
    if _are_ids(sheet, columns, values, evidence):
        return "choices"
    if any(re.fullmatch(r"0?[.,][0-9]*[1-9][0-9]*", value[:40]) for value in values):
        return "scores"  # no rank is between 0 and 1
    words = " ".join(c.heading.rpartition("[")[0] for c in columns).casefold()
    asks_for_ranks = re.search(r"\brank", words) and not re.search(
        "rat[ei]|scor|point|high|least", words
    )
    if asks_for_ranks or all(map(is_ordinal, values)):
        return "ranks"
    flag = told.flag("cells")
    raise InputError(
        f"{sheet.grid.name}: the cells are numbers, which may be ranks (lower is better), scores "
        f"(higher is better) or the ids of choices; say which with {flag} ranks, {flag} scores "
        f"or {flag} choices"
    )


def _are_ids(sheet: Sheet, columns: list[Column], values: list[str], evidence: Evidence) -> bool:
    """Whether the numbers are plainly no ranks, as there are no names above them."""
    if not sheet.header:
        is_placed = bool(sheet.told.names) and sheet.down[0] in evidence.listed
        return is_placed or evidence.known.isdisjoint(values)
    names = [_named_by(column, evidence) for column in columns]
    is_numbered = any(
        is_choice(column.heading) and not asked_about(column.heading) and (name or "1").isdigit()
        for column, name in zip(columns, names, strict=True)
    )
    return is_numbered or not any(names)


def _require_corner(sheet: Sheet) -> None:
    corner = sheet.columns[0].heading if sheet.header else sheet.down[0]
    if cells.is_number(corner) and corner != "0" and not sheet.told.names:
        flag = sheet.told.flag("names")
        raise InputError(
            f"{sheet.grid.name}: the matrix may have no names, as its corner is a number; "
            f"say so with {flag} none, or give {flag} beside"
        )


def _entries(column: Column) -> list[str]:
    return [text for text in column.texts if not is_unrated(text)]


def _named_by(column: Column, evidence: Evidence) -> str | None:
    return next(filter(None, map(evidence.spellings.named_by, column.headings)), None)


def across(sheet: Sheet, evidence: Evidence) -> dict[int, str]:
    """The columns that would hold a matrix's values, each with the name in its heading."""
    names = sheet.layout.roles
    free = [c for c in sheet.columns if c.index not in names]
    free = [c for c in free if sheet.given.get(c.index, "choice") == "choice"]
    asked = {c.index for c in free if asked_about(c.heading) and all(map(is_value, _entries(c)))}
    found: dict[int, str] = {}
    for column in free:
        name, entries = _named_by(column, evidence), _entries(column)
        if name in evidence.known and name in found.values() and name != column.heading:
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
