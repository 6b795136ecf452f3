"""The layouts of all of a market's files, so that their names fit together.

Names are expected beside their lists. Other directions are tried only if that does not fit, or if
both sides have the same names.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product

from closura.errors import InputError
from closura.formats.tables.header import TOP
from closura.formats.tables.hints import heads_names, is_choice, is_label, suggests_merit
from closura.sheets.guessing.elsewhere import names_elsewhere
from closura.sheets.guessing.fitting import has_odd_names, mutual_share, oriented, strangers
from closura.sheets.guessing.name_columns import are_headings
from closura.sheets.guessing.roles import Clues, with_roles
from closura.sheets.guessing.shapes import arranged, separated, shaped
from closura.sheets.layout import Meaning, Names, Rows
from closura.sheets.matrix_cells import is_value
from closura.sheets.sheet import SIDES, File, Files, Sheet, hospitals_in, lack_lists, tables

Directions = tuple[Names | None, ...]
"""Where the names are, for the doctors and for the hospitals. None is not ours to choose."""


def guess_layouts(files: Files, rows: Rows | None, meaning: Meaning) -> Files:
    """Every file with a whole layout; or else `InputError`, with the options that settle it."""
    files = {subject: separated(subject, files) for subject in files}
    usual, *others = product(*(_directions(files[side]) for side in SIDES))
    rivals = _Rivals(files, rows, meaning)
    try:
        guess = _laid_out(files, usual, rows, meaning)
    except InputError:
        found = rivals.among(others)
        if all(map(lack_lists, found.values())):
            raise  # with one side's lists alone, a fit shows nothing
        return _settled(rivals.only(found, usual))
    others = [own for own in others if _is_possible(guess, own)]
    if strangers(guess):
        if found := rivals.among(others):
            return _settled(rivals.only(found, usual))
        if rivals.undecided and not meaning.keep and any(map(has_odd_names, tables(guess))):
            raise _doubt([*rivals.undecided, usual], files)
    elif _questions(guess):
        found = {own: rival for own, rival in rivals.among(others).items() if not _questions(rival)}
        guess = rivals.only(found, usual) if found else guess
    elif _share_names(guess):
        found = rivals.among(others)
        if better := [own for own, rival in found.items() if _fits_as_well(rival, own, guess)]:
            raise _doubt([*better, usual], files)
    return _settled(guess)


@dataclass
class _Rivals:
    """Tries other directions than the usual ones."""

    files: Files
    rows: Rows | None
    meaning: Meaning
    undecided: list[Directions] = field(default_factory=list)
    """Those that led to a question of their own."""

    def among(self, options: Iterable[Directions]) -> dict[Directions, Files]:
        """Those that fit."""
        found: dict[Directions, Files] = {}
        for directions in options:
            try:
                rival = _laid_out(self.files, directions, self.rows, self.meaning)
            except InputError:
                self.undecided.append(directions)
                continue
            if _is_plain(rival) and _grids(rival) not in map(_grids, found.values()):
                found[directions] = rival
        return found

    def only(self, found: Mapping[Directions, Files], usual: Directions) -> Files:
        """The one that fits. Agents are never numbered unasked."""
        [(directions, rival), *more] = found.items()
        if more or "none" in directions:
            best = sorted(found, key=lambda own: -mutual_share(found[own]))
            raise _doubt([*best, *self.undecided, usual], self.files)
        return rival


def _settled(files: Files) -> Files:
    if questions := _questions(files):
        raise InputError("\n".join(questions))
    return files


def _directions(file: File) -> list[Names | None]:
    """Those that a sheet of preferences may have, the usual one first."""
    if not isinstance(file, Sheet) or file.told.names or file.told.subject == "capacity":
        return [None]
    top = [row for _, row in file.grid.rows[:TOP]]
    is_headed = any(is_choice(row[-1]) for row in top) or any(map(heads_names, top[0][1:]))
    if is_headed and not any(is_choice(row[0]) for row in top):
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
            laid[subject] = shaped(file, names_elsewhere(subject, laid), meaning)
    laid |= oriented(laid, rows)
    for subject in "group", "capacity", "hospital", "doctor":
        if isinstance(sheet := laid.get(subject), Sheet):
            laid[subject] = with_roles(sheet, Clues(subject, laid))
    return laid


def _questions(files: Files) -> list[str]:
    return [f"{sheet.grid.name}: {text}" for sheet in tables(files) for text in sheet.questions]


def _grids(files: Files) -> list[object]:
    return [[row for _, row in sheet.grid.rows] for sheet in tables(files)]


def _is_plain(files: Files) -> bool:
    """Whether the layouts leave no unknown name or stray number, and no doubt if turned."""
    for sheet in tables(files):
        is_turned = sheet.layout.names != "beside" and not sheet.told.names
        if any(is_value(c.values[0]) and c.hint != "name" for c in sheet.unexplained):
            return False
        if is_turned and (sheet.questions or sheet.is_matrix or sheet.unexplained):
            return False
    return not strangers(files) and mutual_share(files) > 0.5 and bool(hospitals_in(files))


def _share_names(files: Files) -> bool:
    return not set(files["doctor"].agents).isdisjoint(files["hospital"].agents)


def _is_possible(guess: Files, directions: Directions) -> bool:
    """Whether these directions turn only sheets whose headings and cells could all be names."""
    for side, names in zip(SIDES, directions, strict=True):
        if isinstance(sheet := guess[side], Sheet) and names in ("above", "none"):
            if sheet.layout.cells == "scores" and not sheet.told.cells:
                return False  # its fractions are no names
            if is_label(sheet.columns[0].heading) and not are_headings(sheet):
                return False
            for column in sheet.columns[1:]:
                if column.hint not in ("", "likely") or suggests_merit(column.heading):
                    return False
    return True


def _fits_as_well(rival: Files, directions: Directions, guess: Files) -> bool:
    """It must fit better; or the same, and have no names or keep the two sides' names apart."""
    theirs, ours = mutual_share(rival), mutual_share(guess)
    return theirs > ours or (theirs == ours and ("none" in directions or not _share_names(rival)))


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
