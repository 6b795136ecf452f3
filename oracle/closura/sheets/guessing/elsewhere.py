"""What the other files say: a name that one sheet lists is an agent of another."""

import re
from dataclasses import dataclass
from functools import cached_property

from closura.formats.tables import cells
from closura.formats.tables.grids import cell_at
from closura.formats.tables.header import header_index
from closura.formats.tables.hints import (
    Hint,
    group_word,
    heads_names,
    hint_of,
    is_choice,
    is_footer,
    says_only_seats,
)
from closura.sheets.choice_cells import mentions
from closura.sheets.layout import Subject
from closura.sheets.matrix_cells import asked_about, is_value
from closura.sheets.sheet import File, Files, Listed, Sheet


@dataclass(frozen=True)
class Elsewhere:
    """The texts in other files that may be names."""

    listed: set[str]
    """Those in their lists, which would be this sheet's agents."""
    known: set[str]
    """Those, and their own agents."""

    @cached_property
    def _folded(self) -> dict[str, list[str]]:
        folded: dict[str, list[str]] = {}
        for name in self.known:
            folded.setdefault(cells.heading(name), []).append(name)
        return folded

    def named_by(self, heading: str) -> str | None:
        """The name that a heading is, in any case, or that ends a question or a word for rank."""
        name = asked_about(heading) or cells.read_name(heading)
        if name in self.known:
            return name
        if len(alike := self._folded.get(cells.heading(name), [])) == 1:
            return alike[0]
        marks = "[ _:.-]+" if hint_of(name) in ("choice", "likely") else " - |: "
        endings = (name[mark.end() :] for mark in re.finditer(marks, name[:500]))
        return next((ending for ending in endings if ending in self.known), None)


def names_elsewhere(subject: Subject, files: Files) -> Elsewhere:
    """What the other files say of one."""
    if subject == "doctor":
        others = [files[own] for own in ("hospital", "group") if own in files]
        found = [_names_in(file, files[subject]) for file in others]
        listed = {name for own in found for name in own.listed}
        return Elsewhere(listed, {name for own in found for name in own.known})
    if subject == "hospital":
        return _names_in(files["doctor"], files[subject])
    doctors, hospitals = set(files["doctor"].agents), set(files["hospital"].agents)
    if subject == "capacity":
        return Elsewhere(hospitals, hospitals)
    listed = _names_in(files["hospital"], files[subject]).listed
    groups = {name for name in listed if group_word(name) != name.lower()}
    return Elsewhere(groups, doctors | hospitals)


def _names_in(file: File, beside: File) -> Elsewhere:
    """The names in a file. A heading is no name, unless the file `beside` it has it as one."""
    if isinstance(file, Listed):
        listed = {name for agent in file.entries for name in file.list_of(agent)}
        return Elsewhere(listed, listed.union(file.entries))
    theirs = _texts(beside)
    header, *rows = _from_header(file)
    body = [row for row in rows if row[0] in theirs or not is_odd_name(row[0])]
    if _share_headings(file, beside, theirs):
        header = [""] * len(header)
    is_headed = _has_headings(header)
    hints: list[Hint] = [hint_of(c) if is_headed and c not in theirs else "" for c in header]
    own = {index for index, hint in enumerate(hints) if hint in ("name", "surname")} or {0}
    agents = _agents(header, hints, body, own)
    if any(cell in theirs for cell in header[1:]) and any(is_value(row[-1]) for row in body):
        own = set()  # of a matrix, either side may be on the rows
    aside = own | _without_names(header, hints, body, file.told.subject)
    above = [cell for k, cell in enumerate(header) if k not in aside and not hints[k]]
    lines = [row for row in body if not is_footer(row[0]) or not is_odd_name(row[0])]
    texts = (cell for row in lines for k, cell in enumerate(row) if k not in aside)
    listed = mentions(texts, theirs)
    listed |= set(map(cells.read_name, above)) if is_headed else mentions(above, theirs)
    listed.update(map(_subject_of, header))
    return Elsewhere(listed - {""}, (listed | agents) - {""})


def _share_headings(sheet: Sheet, beside: File, theirs: set[str]) -> bool:
    """Whether both sheets begin with the same words, in any language, and have no matrix below."""
    if not isinstance(beside, Sheet) or _has_headings(header := _from_header(sheet)[0]):
        return False
    word = cell_at(header, 1)
    is_shared = word == cell_at(beside.grid.rows[0][1], 1) and word not in theirs
    below = [cell_at(row, 1) for _, row in sheet.grid.rows[1:2] + beside.grid.rows[1:2]]
    has_names = not any(map(is_value, below))
    return is_shared and not is_value(word) and (has_names or hint_of(word) == "likely")


def _subject_of(heading: str) -> str:
    """The x of "Rank these [x]" or "Rank these - x"."""
    return asked_about(heading) or heading.partition(" - ")[2]


def _agents(header: list[str], hints: list[Hint], body: list[list[str]], own: set[int]) -> set[str]:
    """What may be a sheet's own names: its columns of names, whole names, and addresses."""
    rows = body if any(hints) else [header, *body]
    agents = mentions(cell_at(row, index) for row in rows for index in own)
    if "forename" in hints and "surname" in hints:
        first, last = hints.index("forename"), hints.index("surname")
        agents.update(f"{cell_at(row, first)} {cell_at(row, last)}" for row in body)
    return agents.union(cell for row in body for cell in row[:20] if "@" in cell)


def _without_names(
    header: list[str], hints: list[Hint], body: list[list[str]], subject: Subject
) -> set[int]:
    """The columns of remarks, of seats, and of the ranks that a form asked for."""
    aside = {k for k, hint in enumerate(hints) if hint in ("remark", "seats")}
    for k, heading in enumerate(header):
        if _subject_of(heading) and not is_choice(_subject_of(heading)):
            aside.add(k)
    is_two_wide = max(map(len, [header, *body])) == 2 and subject != "doctor"
    if is_two_wide and not any(hints[1:]) and not is_value(header[-1]):
        aside |= {1} if all(row[-1].isdigit() for row in body) else set()  # seats, in any language
    return aside


def is_import_row(row: list[str]) -> bool:
    """Whether it is the row of codes with which Qualtrics ends its header."""
    return row[0].startswith('{"ImportId"')


def is_odd_name(cell: str) -> bool:
    """Whether a row that begins so holds seats or a total."""
    return says_only_seats(cell) or (" " in cell and is_footer(cell))


def _from_header(sheet: Sheet) -> list[list[str]]:
    """The rows from the first with known headings, if there is one."""
    rows = [row for _, row in sheet.grid.rows if not is_import_row(row)] or [[""]]
    start = header_index(rows, lambda index: "header" if _has_headings(rows[index]) else "title")
    return rows[start or 0 :]


def _has_headings(row: list[str]) -> bool:
    hints = {hint_of(cell) for cell in row[1:50] if not is_value(cell)}
    return any(map(heads_names, row[:50])) or not hints.isdisjoint(("seats", "choice"))


def _texts(file: File) -> set[str]:
    """Texts that stand where names do, and so are no headings."""
    if isinstance(file, Listed):
        return set(file.entries)
    (corner, *_), *body = _from_header(file)
    texts = {cell for row in body for cell in row}
    return texts if hint_of(corner) in ("name", "remark") else texts | {corner}
