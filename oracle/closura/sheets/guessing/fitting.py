"""How well two sides' names fit together, and so which side is on the rows of a matrix."""

from collections.abc import Iterator
from dataclasses import replace

from closura.errors import InputError
from closura.formats.tables.grids import cell_at
from closura.formats.tables.hints import side_named
from closura.sheets.choice_cells import names_in
from closura.sheets.guessing.name_columns import are_headings
from closura.sheets.layout import OWN_SIDE_DOWN, Rows, Subject
from closura.sheets.matrix_cells import is_unrated
from closura.sheets.sheet import SIDES, File, Files, Listed, Sheet, hospitals_in, tables

SAMPLE = 2000
"""The rows of a sheet that are looked at."""


def strangers(files: Files) -> bool:
    """Whether a list has a name that the other side lacks, or an agent's name is no name."""
    sides = (files["doctor"], hospitals_in(files)), (files["hospital"], set(files["doctor"].agents))
    for file, partners in sides:
        if isinstance(file, Sheet) and (are_headings(file) or has_odd_names(file)):
            return True
        if any(name not in partners for _, name in _mentions(file, partners)):
            return True
    return False


def has_odd_names(sheet: Sheet) -> bool:
    """Whether a name is missing or repeats."""
    names_repeat = len(set(sheet.down)) < len(sheet.down) and not sheet.holding("partner")
    return names_repeat or not all(sheet.down)


def mutual_share(files: Files) -> float:
    """How much of what either side lists is returned. If the hospitals have no lists, all is."""
    ours = set(_mentions(files["doctor"], hospitals_in(files)))
    theirs = {(d, h) for h, d in _mentions(files["hospital"], set(files["doctor"].agents))}
    return 2 * len(ours & theirs) / (len(ours) + len(theirs)) if theirs else float(bool(ours))


def _mentions(file: File, partners: set[str]) -> Iterator[tuple[str, str]]:
    """Each agent, with each name that they seem to list."""
    if isinstance(file, Listed):
        yield from ((agent, name) for agent in file.entries for name in file.list_of(agent))
        return
    columns = file.holding("choice", "partner")
    for agent, (_, row) in zip(file.down[:SAMPLE], file.body, strict=False):
        for column in columns:
            cell = cell_at(row, column.index)
            if not file.is_matrix:
                yield from ((agent, name) for name in names_in(cell, partners))
            elif not is_unrated(cell):
                pair = agent, file.layout.across[column.index]
                yield pair if file.layout.has_own_side_down else (pair[1], pair[0])


def oriented(files: Files, rows: Rows | None) -> dict[Subject, File]:
    """Both sides. Who is on a matrix's rows is told, or shown by the names or by the corner."""
    options: dict[Rows, dict[Subject, File]] = {}
    is_nameless = any(sheet.layout.names == "none" for sheet in tables(files))
    for word, downs in OWN_SIDE_DOWN.items():
        sides = {side: _with(files[side], down) for side, down in zip(SIDES, downs, strict=True)}
        if rows == word or (rows is None and sides not in options.values()):
            options[word] = sides
    if len(options) == 1:
        return options.popitem()[1]
    seated = set(files["capacity"].agents) if "capacity" in files else set()
    faults = {word: (_unknown(own, seated), _against_corners(own)) for word, own in options.items()}
    best = [word for word in options if faults[word] == min(faults.values())]
    if {"own", "other"} & {*best} and {"doctors", "hospitals"} & {*best}:
        if "own" in best and is_nameless:
            return options["own"]
        raise InputError(
            "cannot tell which side is on the rows, as both sides have the same names; say so "
            f"with {' or '.join(f'--rows {word}' for word in best)}"
        )
    sides = options[best[0]]
    if best[1:] and best[0] != "own" and isinstance(sheet := sides["doctor"], Sheet):
        message = "the rows of both sheets are taken for doctors; if not, give --rows hospitals"
        sides["doctor"] = replace(sheet, doubts=(message,))
    return sides


def _with(file: File, is_down: bool) -> File:
    if isinstance(file, Sheet) and file.is_matrix and not is_down:
        return file.having(has_own_side_down=False)
    return file


def _unknown(sides: dict[Subject, File], seated: set[str]) -> int:
    """How many of the matrices' partners, and of those with seats, the other side lacks."""
    count = len(seated.difference(sides["hospital"].agents))
    are_matrices = all(isinstance(sheet, Sheet) and sheet.is_matrix for sheet in sides.values())
    for side, other in SIDES, SIDES[::-1]:
        if isinstance(sheet := sides[side], Sheet) and sheet.is_matrix:
            is_down = sheet.layout.has_own_side_down
            partners = list(sheet.layout.across.values()) if is_down else sheet.down
            ours, theirs = set(partners), set(sides[other].agents)
            if is_down and side == "hospital":  # the last column may hold seats
                ours -= set(partners[-1:]) - theirs
            count += len(ours ^ theirs if are_matrices else ours - theirs)
    return count


def _against_corners(sides: dict[Subject, File]) -> int:
    """How many corner cells, such as "Student", name the side that is not on the rows."""
    count = 0
    for side, sheet in sides.items():
        if isinstance(sheet, Sheet) and sheet.is_matrix:
            said = side_named(sheet.holding("name")[0].heading)
            count += said is not None and (said == side) != sheet.layout.has_own_side_down
    return count
