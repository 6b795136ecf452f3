"""How well two sides' names fit together, and so which side is on the rows of a matrix."""

from dataclasses import replace
from itertools import product

from closura.errors import InputError
from closura.formats.grids import cell_at
from closura.formats.headings import side_named
from closura.sheets.choice_cells import names_in
from closura.sheets.guessing.names import are_headings
from closura.sheets.layout import OWN_SIDE_DOWN, Rows, Subject
from closura.sheets.matrix_cells import is_unrated
from closura.sheets.sheet import SIDES, File, Files, Listed, Sheet, hospitals_in

SAMPLE = 2000
"""The rows of a sheet that are looked at."""


def strangers(files: Files) -> bool:
    """Whether a list has a name that the other side lacks, or headings stand for agents."""
    sides = (files["doctor"], hospitals_in(files)), (files["hospital"], set(files["doctor"].agents))
    for file, partners in sides:
        if isinstance(file, Sheet) and are_headings(file):
            return True
        if any(name not in partners for _, name in _mentions(file, partners)):
            return True
    return False


def mutual_share(files: Files) -> float:
    """How much of what either side lists is returned. If the hospitals have no lists, all is."""
    ours = _mentions(files["doctor"], hospitals_in(files))
    theirs = {(d, h) for h, d in _mentions(files["hospital"], set(files["doctor"].agents))}
    return 2 * len(ours & theirs) / (len(ours) + len(theirs)) if theirs else float(bool(ours))


def _mentions(file: File, partners: set[str]) -> set[tuple[str, str]]:
    """Each agent, with each name that they seem to list."""
    if isinstance(file, Listed):
        return {(agent, name) for agent in file.entries for name in file.list_of(agent)}
    found: set[tuple[str, str]] = set()
    columns = file.holding("choice", "partner")
    for agent, (_, row) in zip(file.down[:SAMPLE], file.body, strict=False):
        for column in columns:
            cell = cell_at(row, column.index)
            if not file.is_matrix:
                found.update((agent, name) for name in names_in(cell, partners))
            elif not is_unrated(cell):
                pair = agent, file.layout.across[column.index]
                found.add(pair if file.layout.has_own_side_down else (pair[1], pair[0]))
    return found


def oriented(files: Files, rows: Rows | None) -> dict[Subject, File]:
    """Both sides. Who is on a matrix's rows is told, or shown by the names or by the corner."""
    options: dict[Rows, dict[Subject, File]] = {}
    for word, downs in OWN_SIDE_DOWN.items():
        sides = {side: _with(files[side], down) for side, down in zip(SIDES, downs, strict=True)}
        if rows == word or (rows is None and sides not in options.values()):
            options[word] = sides
    if len(options) == 1:
        return options.popitem()[1]
    seated = set(files["capacity"].agents) if "capacity" in files else set()
    faults = {word: (_unknown(own, seated), _against_corners(own)) for word, own in options.items()}
    best = [word for word in options if faults[word] == min(faults.values())]
    for first, second in product(best, best):
        if (
            sum(a != b for a, b in zip(OWN_SIDE_DOWN[first], OWN_SIDE_DOWN[second], strict=True))
            == 1
        ):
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
    for side, other in SIDES, SIDES[::-1]:
        if isinstance(sheet := sides[side], Sheet) and sheet.is_matrix:
            is_down = sheet.layout.has_own_side_down
            partners = sheet.layout.across.values() if is_down else sheet.down
            count += len(set(partners).difference(sides[other].agents))
    return count


def _against_corners(sides: dict[Subject, File]) -> int:
    """How many corner cells, such as "Student", name the side that is not on the rows."""
    count = 0
    for side, sheet in sides.items():
        if isinstance(sheet, Sheet) and sheet.is_matrix:
            said = side_named(sheet.holding("name")[0].heading)
            count += said is not None and (said == side) != sheet.layout.has_own_side_down
    return count
