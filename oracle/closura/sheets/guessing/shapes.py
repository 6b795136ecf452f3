"""One file's shape: its separator, its direction, its odd rows, its names and its kind of cell."""

import re
from collections.abc import Sequence
from dataclasses import replace

from closura.errors import InputError
from closura.formats.markets.bids import has_header, is_bids
from closura.formats.tables import cells
from closura.formats.tables.grids import Grid, read_delimited
from closura.formats.tables.hints import hint_of, is_label, side_named
from closura.sheets.guessing.elsewhere import Elsewhere, names_elsewhere
from closura.sheets.guessing.matrices import across, cells_of
from closura.sheets.guessing.name_columns import with_names
from closura.sheets.guessing.rows import told_rows, with_footer, with_header
from closura.sheets.layout import Meaning, Names, Role, Subject
from closura.sheets.sheet import File, Files, Sheet

_VALUES: dict[str, Role] = {"score": "score"}
_VALUES |= dict.fromkeys(("rank", "ranking", "choice", "preference", "order"), "rank")


def separated(subject: Subject, files: Files) -> File:
    """The file cut at a colon or at spaces, if its lines are no names and their words are."""
    sheet = files[subject]
    if not isinstance(sheet, Sheet) or sheet.told.separator or sheet.grid.separator is None:
        return sheet
    starts = [row[0] for _, row in sheet.grid.rows]
    has_colons = all(re.match(r"[^:]+:(?: |$)", start) for start in starts)
    if not has_colons and any(row[1:] for _, row in sheet.grid.rows):
        return sheet
    theirs = names_elsewhere("doctor" if subject == "doctor" else "hospital", files).known
    phrases = [start for start in starts if " " in start]
    words = {word for phrase in phrases for word in phrase.split()}
    if not theirs.isdisjoint(map(cells.read_name, phrases)) or theirs.isdisjoint(words):
        return sheet
    grid = read_delimited(sheet.grid.text, ":" if has_colons else " ")
    return replace(sheet, grid=replace(grid, unit=sheet.grid.unit))


def _seats_direction(grid: Grid, elsewhere: Elsewhere, hospitals: int) -> Names:
    """Where the names are in a sheet of seats."""
    rows = [row for _, row in grid.rows]
    first = [cells.read_name(cell) for cell in rows[0]]
    side = [cells.read_name(row[0]) for row in rows]
    is_line = len(rows) == 1 or max(map(len, rows)) == 1
    is_pair = len(first) == 2 and first[0] in elsewhere.listed
    line = first + side[1:]
    has_a_number_each = len(line) == hospitals and all(map(cells.is_number, line))
    if is_line and has_a_number_each and not is_pair:
        return "none"
    if len(rows) > 3 or "seats" in map(hint_of, first[1:]):
        return "beside"
    has_more_above = len(elsewhere.listed & {*first}) > len(elsewhere.listed & {*side})
    return "above" if "seats" in map(hint_of, side[1:]) or has_more_above else "beside"


def arranged(subject: Subject, files: Files, names: Names | None) -> File:
    """The file with a name on each agent's row. Unless `names` says, its direction is told."""
    sheet = files[subject]
    if not isinstance(sheet, Sheet):
        return sheet
    names = names or sheet.told.names
    hospitals = files["hospital"].agents if subject == "capacity" else []
    if names is None and sheet.told.subject == "capacity":
        names = _seats_direction(sheet.grid, names_elsewhere(subject, files), len(hospitals))
    sheet = sheet.having(names=names or "beside")
    if names != "none":
        return replace(sheet, grid=sheet.grid.transposed()) if names == "above" else sheet
    if hospitals:
        return _numbered(sheet, hospitals)
    listed, count = names_elsewhere(subject, files).listed, len(sheet.grid.rows)
    is_from_zero = "0" in listed and str(count) not in listed
    first = 0 if is_from_zero and sheet.told.cells not in ("ranks", "scores") else 1
    return _numbered(sheet, [str(first + k) for k in range(max(count, len(sheet.grid.rows[0][1])))])


def _numbered(sheet: Sheet, numbering: Sequence[str]) -> Sheet:
    """A sheet that has no names, with a first column of them, and with a header."""
    grid, told = sheet.grid, sheet.told
    if told.subject == "capacity" and len(grid.rows) == 1:
        sheet = replace(sheet, grid=grid.transposed())
    sheet = sheet.having(rows=told_rows(sheet))
    if told.subject == "capacity" and len(sheet.body) > len(numbering):
        raise InputError(f"{grid.name}: expected the seats of {len(numbering)} hospitals")
    named = dict(zip((number for number, _ in sheet.body), numbering, strict=False))
    rows = [(number, [named.get(number, ""), *row]) for number, row in sheet.grid.rows]
    if sheet.header or told.subject == "capacity":
        return replace(sheet, grid=replace(sheet.grid, rows=rows))
    heading = "{}" if told.cells in ("ranks", "scores") else "choice {}"
    header = ["name", *map(heading.format, range(1, max(len(row) for _, row in rows)))]
    sheet = replace(sheet, grid=replace(sheet.grid, rows=[(0, header), *rows]))
    return sheet.having(rows={**sheet.layout.rows, 0: "header"})


def shaped(sheet: Sheet, elsewhere: Elsewhere, meaning: Meaning) -> Sheet:
    """The sheet with all of its layout but the roles of the columns beside the names."""
    told = sheet.told
    if is_bids(sheet.grid, meaning.bids) and not (told.cells or told.columns or told.rows):
        header = sheet.grid.rows[:1] if has_header(sheet.grid, meaning.bids) else []
        rows = {number: "header" for number, _ in header}
        return sheet.having(rows=rows, roles={0: "name", 1: "partner", 2: "bid"})
    sheet = with_header(sheet, elsewhere)
    if roles := _roles_of_pairs(sheet):
        return with_footer(sheet.having(roles=roles), elsewhere)
    sheet = with_footer(with_names(sheet, elsewhere), elsewhere)
    sheet = with_names(sheet, elsewhere)  # a footer may have spoilt a column
    kind = cells_of(
        with_footer(sheet.having(cells="ranks"), elsewhere), elsewhere
    )  # less any seats
    if kind != "choices" and not sheet.header:
        sheet = sheet.having(rows={**sheet.layout.rows, sheet.body[0][0]: "header"})
    sheet = with_footer(sheet.having(cells=kind), elsewhere)
    return sheet.having(across=across(sheet, elsewhere)) if sheet.is_matrix else sheet


def _roles_of_pairs(sheet: Sheet) -> dict[int, Role]:
    """For a row a pair: the header names both sides and at most a value, and names repeat."""
    roles: dict[int, Role] = {}
    if "partner" in sheet.given.values():
        free = [column.index for column in sheet.columns if column.index not in sheet.given]
        roles = dict.fromkeys(free, "ignore")
        if free and "name" not in sheet.given.values():
            roles[free[0]] = "name"
        return roles | sheet.given
    for column in sheet.columns:
        side = side_named(column.heading) if is_label(column.heading) else None
        if side:
            roles[column.index] = "name" if side == sheet.told.subject else "partner"
        elif value := _VALUES.get(cells.heading(column.heading)):
            roles[column.index] = value
    held = sorted(roles.values())
    if sheet.given or len(roles) < len(sheet.columns) or held[:2] != ["name", "partner"]:
        return {}
    names_repeat = len(set(sheet.having(roles=roles).down)) < len(sheet.body)
    return roles if len(held) == 3 or (len(held) == 2 and names_repeat) else {}
