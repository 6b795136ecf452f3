"""The options of `closura convert` that say a whole layout, so that nothing is left to guess."""

import shlex
from collections.abc import Iterator
from itertools import groupby

from closura.formats.tables.grids import SEPARATORS
from closura.sheets.layout import OWN_SIDE_DOWN, Meaning
from closura.sheets.sheet import SIDES, Files, Sheet, tables


def options_of(files: Files, meaning: Meaning) -> str:
    """As a shell takes them."""
    words = [word for sheet in tables(files) for option in _layout(sheet) for word in option]
    sides = [files[side] for side in SIDES]
    if any(isinstance(sheet, Sheet) and sheet.is_matrix for sheet in sides):
        downs = tuple(not isinstance(s, Sheet) or s.layout.has_own_side_down for s in sides)
        words += "--rows", next(word for word, own in OWN_SIDE_DOWN.items() if own == downs)
    said = {"--in-cell": meaning.in_cell, "--keep": meaning.keep, "--bids": ",".join(meaning.bids)}
    for flag, value in said.items():
        words += [flag, value] if value else []
    return shlex.join([*words, "--zero-counts"] if meaning.zero_counts else words)


def _layout(sheet: Sheet) -> Iterator[tuple[str, str]]:
    told, layout, mark = sheet.told, sheet.layout, sheet.grid.separator
    if mark is not None:
        word = next((word for word, own in SEPARATORS.items() if own == mark), mark)
        yield "--separator", f"{told.subject}={word}"
    if told.subject != "group":
        yield told.flag("names"), layout.names
    if told.subject in SIDES:
        yield told.flag("cells"), layout.cells
    numbers = [number for number, _ in sheet.grid.rows if number]
    for row_role, rows in groupby(numbers, lambda number: layout.rows.get(number, "agent")):
        first, *later = rows
        span = f"{first}-{later[-1]}" if later else first
        yield told.flag("row"), f"{span}={row_role}"
    steps = enumerate(layout.roles.items())
    for (role, _), run in groupby(steps, lambda step: (step[1][1], step[1][0] - step[0])):
        indices = [index for _, (index, _) in run]  # neighbours with one role
        if len(indices) > 4:
            yield told.flag("column"), f"{indices[0] + 1}-{indices[-1] + 1}={role}"
        else:
            for index in indices:
                yield told.flag("column"), f"{sheet.title(sheet.columns[index])}={role}"
