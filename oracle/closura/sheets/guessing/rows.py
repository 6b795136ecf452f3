"""The odd rows: titles and headers at the top; seats, totals and notes further down."""

import re

from closura.errors import InputError
from closura.formats.tables import cells
from closura.formats.tables.grids import cell_at
from closura.formats.tables.header import TOP, RowKind, header_index
from closura.formats.tables.hints import (
    heads_names,
    hint_of,
    is_choice,
    is_footer,
    is_label,
    position,
    says_only_seats,
)
from closura.lists.names import suggestion
from closura.sheets.choice_cells import is_names
from closura.sheets.guessing.elsewhere import Elsewhere, is_import_row
from closura.sheets.layout import Cells, RowRole
from closura.sheets.matrix_cells import asked_about, is_ordinal, is_unrated, is_value
from closura.sheets.sheet import Sheet, numbers_in


def told_rows(sheet: Sheet) -> dict[int, RowRole]:
    """The roles that the user gave to rows."""
    roles: dict[int, RowRole] = {}
    for title, role in sheet.told.rows.items():
        span = numbers_in(title)
        if not (found := [number for number, _ in sheet.grid.rows if number in span]):
            option = sheet.told.flag("row")
            raise InputError(f"{sheet.grid.name}: {option}: no filled row has the number {title}")
        roles |= dict.fromkeys(found, role)
    return roles


def with_header(sheet: Sheet, elsewhere: Elsewhere) -> Sheet:
    """The sheet with its header rows, and the titles above them."""
    told = {**sheet.layout.rows, **told_rows(sheet)}
    sheet = sheet.having(rows=told)
    numbers, rows = [n for n, _ in sheet.body[:200]], [row for _, row in sheet.body[:200]]
    if sheet.header:
        titles = [number for number in numbers if number < sheet.header[0][0]]
        return sheet.having(rows=dict.fromkeys(titles, "ignore") | told)
    if not rows or numbers[0] in told:
        return sheet
    roles: list[RowRole] = []
    if codes := [k for k, row in enumerate(rows[:TOP]) if is_import_row(row)]:
        roles += ["header"] * codes[0]
        roles.append("ignore")
    elif (start := _header_at(rows, sheet, elsewhere)) is not None:
        roles = _header_roles(rows, start, sheet, elsewhere)
    else:
        start = next((index for index, row in enumerate(rows) if row[1:]), 0)
        if not any(cells.read_name(row[0]) in elsewhere.listed for row in rows[:start]):
            roles += ["ignore"] * start
    return sheet.having(rows=dict(zip(numbers, roles, strict=False)) | told)


def _header_at(rows: list[list[str]], sheet: Sheet, elsewhere: Elsewhere) -> int | None:
    """The index of the first row that its words or its cells show to be a header."""
    told, width = sheet.told, max(map(len, rows))
    titles = {title.casefold() for title in told.columns if not numbers_in(title)}
    if width == 1:
        return _header_of_names(sheet, elsewhere, titles)

    def kind_of(index: int) -> RowKind:
        row, below = rows[index], rows[index + 1 :]
        words = [cell for cell in row[1:] if cell not in elsewhere.known]
        is_agent = cells.read_name(row[0]) in elsewhere.listed
        is_ranked = all(is_value(cell) or is_unrated(cell) for cell in row[1:])
        lacks_corner = sheet.grid.lacks_corner and not any(map(is_value, row))
        held = "ranks" if lacks_corner and not index else told.cells
        if titles.intersection(map(str.casefold, row)) or any(map(asked_about, row)):
            return "header"
        if any(map(is_choice, words)) and not (is_agent and is_ranked):
            return "header"
        if 2 * len(row) > width and _heads_matrix(row, below, held, elsewhere):
            return "header"
        if is_agent:
            return "body"
        if len(row) == 1:
            return "header" if is_choice(row[0]) and below and len(below[0]) == 2 else "title"
        is_labelled = any(map(heads_names, row)) or "seats" in map(hint_of, words)
        if is_labelled or not row[0] or _numbers_choices(row) or _differs(row, below, elsewhere):
            return "header"
        return "body" if all(is_names(cell, elsewhere.known) for cell in row[1:]) else "title"

    return header_index(rows, kind_of)


def _header_of_names(sheet: Sheet, elsewhere: Elsewhere, titles: set[str]) -> int | None:
    """In a lone column, only a word for names shows a header. Nobody need have chosen a name."""
    number, [first] = sheet.body[0]
    if cells.read_name(first) in elsewhere.listed or cells.is_number(first):
        return None
    if is_label(first) or first.casefold() in titles:
        return 0
    option = f"{sheet.told.flag('row')} {number}=header or =agent"
    raise InputError(
        f"{sheet.grid.place(number)}: is {first!r:.40} a heading? Say so with {option}"
    )


def _heads_matrix(
    row: list[str], below: list[list[str]], kind: Cells | None, elsewhere: Elsewhere
) -> bool:
    """Whether the row has names, above what are said to be ranks or scores, or above ordinals."""
    body = [cell for later in below for cell in later[1:] if not is_unrated(cell)]
    values = sum(map(is_value if kind in ("ranks", "scores") else is_ordinal, body))
    is_of_names = 2 * sum(cells.read_name(cell) in elsewhere.known for cell in row) >= len(row) - 1
    return len(row) > 1 and is_of_names and 2 * values >= len(body) > 0


def _numbers_choices(row: list[str]) -> bool:
    """Such as "rank, 1, 2, 3"."""
    is_counting = len(row) > 2 and row[1:] == [str(k) for k in range(1, len(row))]
    return is_counting and hint_of(row[0]) in ("choice", "likely") and position(row[0]) is None


def _differs(row: list[str], below: list[list[str]], elsewhere: Elsewhere) -> bool:
    """Whether it has words, in any language, where the rows below have numbers or names."""
    if any(is_value(cell) for cell in row) or 2 * len(row) <= max(map(len, below), default=0):
        return False
    columns = [[r[i] for r in below if not is_unrated(cell_at(r, i))] for i in range(1, len(row))]
    columns = [column for column in columns if column]
    if numbers := {cell for column in columns if all(map(is_value, column)) for cell in column}:
        is_list = all(is_names(cell, elsewhere.known) for cell in row[1:])
        return not (is_list and numbers <= elsewhere.known)
    used = {cell for later in below for cell in later}
    if any(cell in used or is_names(cell, elsewhere.known) for cell in row):
        return False
    is_misspelt = all(suggestion(cell, elsewhere.known) for cell in row[1:3])
    has_names = any(is_names(cell, elsewhere.known) for column in columns for cell in column[:9])
    return has_names and not is_misspelt


def _header_roles(
    rows: list[list[str]], start: int, sheet: Sheet, elsewhere: Elsewhere
) -> list[RowRole]:
    """The roles of the rows down to the last of the header."""
    header, width = rows[start], max(map(len, rows))
    roles: list[RowRole] = ["header" if len(row) >= width > 2 else "ignore" for row in rows[:start]]
    if hint_of(header[0]) in ("choice", "likely") and not any(map(is_label, header)):
        lacks_corner = sheet.grid.lacks_corner or len(header) + 1 in map(len, rows)
    else:  # as R writes a matrix
        is_short = len(header) == width - 1 > 1 or sheet.grid.lacks_corner
        begins_with_name = elsewhere.named_by(header[0]) is not None
        lacks_corner = is_short and start == 0 and begins_with_name
    roles.append("cornerless-header" if lacks_corner else "header")
    for row in rows[start + 1 : start + 3]:
        if not _goes_on(header, row, elsewhere):
            break
        roles.append("header")
    return roles


def _goes_on(header: list[str], row: list[str], elsewhere: Elsewhere) -> bool:
    """Whether a row says more of the headings above it."""
    if any(cells.read_name(cell) in elsewhere.listed for cell in row[:1]):
        return False
    if heads_names(row[0]) and not any(map(heads_names, header)):
        return True
    if not row[0] and len(set(filter(None, header[1:]))) < len(row) - 1:
        return not any(cells.read_name(cell) in elsewhere.known for cell in row if cell.isalpha())
    if any(is_value(cell) or is_names(cell, elsewhere.known) for cell in row):
        return False
    return len(row) >= len(header) and (any(map(is_label, row)) or sum(map(is_choice, row)) > 1)


def with_footer(sheet: Sheet, elsewhere: Elsewhere) -> Sheet:
    """The sheet with the totals and notes at its end, and a matrix's row of seats."""
    told, roles = told_rows(sheet), dict(sheet.layout.rows)
    named = list(zip(sheet.down, sheet.body, strict=True))
    for name, (number, row) in reversed(named[1:]):
        is_seats = sheet.is_matrix and says_only_seats(name)
        if number in told or name in elsewhere.listed or not (is_seats or _is_note(row)):
            break
        roles[number] = "seats" if is_seats else "ignore"
    for name, (number, _) in named if sheet.is_matrix else ():
        if number not in told and name not in elsewhere.listed and says_only_seats(name):
            roles[number] = "seats"
    return sheet.having(rows=roles)


def odd_row(sheet: Sheet) -> int | None:
    """A matrix's first or last row, if it may hold seats: it stands apart, or alone has a tie."""
    if not sheet.is_matrix or len(sheet.body) < 3:
        return None
    values = {n: [cell_at(row, index) for index in sheet.layout.across] for n, row in sheet.body}
    tied = [number for number, row in values.items() if _repeats(row)]
    numbers = list(values)
    for number, neighbour in (numbers[-1], numbers[-2]), (numbers[0], numbers[1]):
        is_odd = abs(number - neighbour) > 1 or tied == [number]
        if is_odd and number not in told_rows(sheet) and all(map(str.isdigit, values[number])):
            return number
    return None


def _repeats(row: list[str]) -> bool:
    values = list(filter(is_value, row))
    return len(set(values)) < len(values)


def _is_note(row: list[str]) -> bool:
    text = next(cell for cell in row if cell)
    rest = [cell for cell in row if cell and cell != text]
    if not rest and (":" in text or len(text.split()) > 5 or text.startswith("```")):
        return True
    is_total = is_footer(text) and (" " in text or bool(rest and len(text) > 1))
    is_title = bool(rest) and len(text.split()) > 3 and not re.search(r"(?i):|number of", text)
    return is_total and not is_title and all(map(cells.is_number, rest))
