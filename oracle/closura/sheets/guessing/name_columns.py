"""The columns that hold the agents' names."""

import re

from closura.formats.tables import cells
from closura.formats.tables.hints import is_choice, side_named
from closura.sheets.guessing.elsewhere import Elsewhere
from closura.sheets.matrix_cells import asked_about, is_value
from closura.sheets.sheet import Column, Sheet

_TIME = re.compile(
    r"(?i).{0,30}\b[0-9]{1,2}:[0-9]{2}\b.{0,30}|[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4}"
)


def looks_like(texts: list[str]) -> str | None:
    """What the cells seem to be, if that is no kind of name."""
    if texts and all(map(_TIME.fullmatch, texts)):
        return "times"
    counting = map(str, range(1, len(texts) + 1))
    if len(texts) > 1 and list(map(cells.read_name, texts)) == list(counting):
        return "row numbers"
    return None


def are_headings(sheet: Sheet) -> bool:
    """Whether the names read "Choice 1", "Choice 2", or are numbers under a word such as "rank"."""
    if sheet.is_matrix or len(sheet.down) > 1000:
        return False
    corner = sheet.holding("name")[0].heading.casefold()
    is_under_rank = sheet.layout.names == "beside" and corner in ("rank", "choice", "preference")
    return is_under_rank or 2 * sum(map(is_choice, sheet.down)) > len(sheet.down)


def with_names(sheet: Sheet, elsewhere: Elsewhere) -> Sheet:
    """The sheet with the names that the user gave, or that another sheet lists, or likely ones."""
    given = [sheet.columns[index] for index, role in sheet.given.items() if role == "name"]
    free = [
        column
        for column in sheet.columns
        if column.index not in sheet.given and not _holds_preferences(column, elsewhere)
    ]
    if sheet.told.subject == "group":
        free = [column for column in free if side_named(column.heading) != "hospital"]
    found = given or _listed(sheet, free, elsewhere) or _likely(free) or sheet.columns[:1]
    return sheet.having(roles={column.index: "name" for column in found})


def _holds_preferences(column: Column, elsewhere: Elsewhere) -> bool:
    heading = column.heading
    if column.index == 0 and not is_choice(heading):
        return asked_about(heading) is not None
    names_somebody = elsewhere.named_by(heading) and all(map(is_value, column.values))
    return bool(is_choice(heading) or asked_about(heading) or names_somebody)


def _listed(sheet: Sheet, free: list[Column], elsewhere: Elsewhere) -> list[Column]:
    """The column or two whose names the other sheets list. One with a label comes first."""

    def known(columns: list[Column]) -> int:
        return len(elsewhere.listed.intersection(sheet.names_in(columns)))

    if not sheet.header and sheet.body and sheet.body[0][1][0] in elsewhere.listed:
        return free[:1]
    whole = _first_and_last(free)
    labelled = [[column] for column in free if column.hint == "name"]
    options = [*filter(None, [whole, whole[::-1]]), *labelled, *([column] for column in whole)]
    options += [[column] for column in free if column.is_addresses and column.hint == "remark"]
    if listed := list(filter(known, options)):
        return max(listed, key=lambda own: (not looks_like(own[0].texts), known(own)))
    plain = [[column] for column in free if column.hint in ("", "remark", "forename", "surname")]
    if labelled:  # another column must be complete to be preferred to these
        everyone = len(labelled[0][0].texts)
        plain = [own for own in plain if not own[0].is_counts and known(own) == everyone]
    plain = [own for own in plain if known(own)]
    return min(plain, key=lambda own: (own[0].index > 0, -known(own)), default=[])


def _likely(free: list[Column]) -> list[Column]:
    """By the headings: a name, an id, a first and a last name, the first column, or an address."""
    labelled = [column for column in free if column.hint == "name" and column.texts]
    labelled.sort(key=lambda column: "name" not in column.heading.casefold())
    addresses = [column for column in free if column.is_addresses]
    whole = _first_and_last(free)
    options = [[column] for column in labelled] + ([whole] if whole else [])
    options = (options or [[column] for column in free[:1]]) + [[c] for c in addresses]
    return min(options, key=lambda own: looks_like(own[0].texts) is not None, default=[])


def _first_and_last(free: list[Column]) -> list[Column]:
    firsts = [column for column in free if column.hint == "forename"]
    lasts = [column for column in free if column.hint == "surname"]
    return [firsts[0], lasts[0]] if firsts and lasts else []
