"""The layouts of all of a market's files, so that their names fit together.

Names are expected beside their lists. Other directions are tried only if that does not fit, or if
both sides have the same names.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product

from closura.errors import InputError
from closura.formats.headings import is_choice
from closura.sheets.guessing.evidence import evidence_for
from closura.sheets.guessing.fitting import mutual_share, oriented, strangers
from closura.sheets.guessing.roles import Setting, with_roles
from closura.sheets.guessing.shapes import arranged, separated, shaped
from closura.sheets.layout import Meaning, Names, Rows
from closura.sheets.sheet import SIDES, File, Files, Sheet, hospitals_in, tables

Directions = tuple[Names | None, ...]
"""Where the names are, for the doctors and for the hospitals. None is not ours to choose."""


def guess_layouts(files: Files, rows: Rows | None, meaning: Meaning) -> Files:
    """Every file with a whole layout; or else `InputError`, with the options that settle it."""
    files = {subject: separated(subject, files) for subject in files}
    usual, *others = product(*(_directions(files[side]) for side in SIDES))

    def rivals(options: Iterable[Directions]) -> dict[Directions, Files]:
        found: dict[Directions, Files] = {}
        for directions in options:
            with suppress(InputError):
                rival = _laid_out(files, directions, rows, meaning)
                if _is_plain(rival) and _grids(rival) not in map(_grids, found.values()):
                    found[directions] = rival
        return found

    try:
        guess = _laid_out(files, usual, rows, meaning)
    except InputError:
        if not (found := rivals(others)):
            raise
        return _only(found, files)
    if strangers(guess) or _questions(guess):
        guess = _only(found, files) if (found := rivals(others)) else guess
    elif not set(guess["doctor"].agents).isdisjoint(guess["hospital"].agents):
        found = rivals(own for own in others if _keeps_headers(guess, own))
        if better := [own for own, rival in found.items() if _fits_as_well(rival, own, guess)]:
            raise _doubt([*better, usual], files)
    if questions := _questions(guess):
        raise InputError("\n".join(questions))
    return guess


def _directions(file: File) -> list[Names | None]:
    """Those that a sheet of preferences may have, the usual one first."""
    if not isinstance(file, Sheet) or file.told.names or file.told.subject == "capacity":
        return [None]
    top = [row for _, row in file.grid.rows[:10]]
    if any(is_choice(row[-1]) for row in top) and not any(is_choice(row[0]) for row in top):
        return ["beside"]
    is_numbers = all(row[0].isdigit() for _, row in file.grid.rows)
    if is_numbers and not (file.told.columns or file.told.cells in ("ranks", "scores")):
        return ["beside", "above", "none"]
    return ["beside", "above"]


def _laid_out(files: Files, directions: Directions, rows: Rows | None, meaning: Meaning) -> Files:
    """The layouts that go with these directions."""
    laid = dict(files)
    for side, names in zip(SIDES, directions, strict=True):
        laid[side] = arranged(side, laid, names)
    for subject in sorted(laid, key=lambda subject: subject not in SIDES):
        file = laid[subject] if subject in SIDES else arranged(subject, laid, None)
        if isinstance(file, Sheet):
            laid[subject] = shaped(file, evidence_for(subject, laid), meaning)
    laid |= oriented(laid, rows)
    for subject in "group", "capacity", "hospital", "doctor":
        if isinstance(sheet := laid.get(subject), Sheet):
            laid[subject] = with_roles(sheet, Setting(subject, laid))
    return laid


def _questions(files: Files) -> list[str]:
    return [f"{sheet.grid.name}: {text}" for sheet in tables(files) for text in sheet.questions]


def _grids(files: Files) -> list[object]:
    return [[row for _, row in sheet.grid.rows] for sheet in tables(files)]


def _is_plain(files: Files) -> bool:
    """Whether the layouts leave no doubt, no unknown name and no unexplained column."""
    for sheet in tables(files):
        is_turned = sheet.layout.names != "beside" and not sheet.told.names
        if sheet.questions or (is_turned and (sheet.is_matrix or sheet.unexplained)):
            return False
    return not strangers(files) and mutual_share(files) > 0.5 and bool(hospitals_in(files))


def _keeps_headers(guess: Files, directions: Directions) -> bool:
    """Whether these directions turn only sheets in which no header was seen."""
    return not any(
        isinstance(sheet := guess[side], Sheet) and sheet.header and names in ("above", "none")
        for side, names in zip(SIDES, directions, strict=True)
    )


def _fits_as_well(rival: Files, directions: Directions, guess: Files) -> bool:
    """A turned sheet must fit better. One with no names is a rival even if it fits the same."""
    theirs, ours = mutual_share(rival), mutual_share(guess)
    return theirs > ours or (theirs == ours and "none" in directions)


def _only(rivals: Mapping[Directions, Files], files: Files) -> Files:
    """The one other direction that fits. Agents are never numbered unasked."""
    [(directions, rival), *more] = rivals.items()
    if more or "none" in directions:
        raise _doubt(sorted(rivals, key=lambda own: -mutual_share(rivals[own])), files)
    return rival


def _doubt(rivals: list[Directions], files: Files) -> InputError:
    options = []
    for directions in rivals:
        words = [
            f"{sheet.told.flag('names')} {names}"
            for side, names in zip(SIDES, directions, strict=True)
            if names and isinstance(sheet := files[side], Sheet)
        ]
        options.append(" ".join(words))
    return InputError(f"cannot tell where the names are; say so with {', or '.join(options)}")
