"""What the other files say: a name that one sheet lists is an agent of another."""

from dataclasses import dataclass
from functools import cached_property

from closura.formats.grids import cell_at
from closura.formats.headings import hint_of, is_footer, is_label
from closura.sheets.choice_cells import mentions
from closura.sheets.layout import Subject
from closura.sheets.matrix_cells import Spellings, asked_about, is_value
from closura.sheets.sheet import File, Files, Listed


@dataclass(frozen=True)
class Evidence:
    """The texts in other files that may be names."""

    listed: set[str]
    """Those in their lists, which would be this sheet's agents."""
    known: set[str]
    """Those, and their own agents."""

    @cached_property
    def spellings(self) -> Spellings:
        return Spellings(self.known)


def evidence_for(subject: Subject, files: Files) -> Evidence:
    """What the other files say of one."""
    if subject == "doctor":
        others = [
            _names_in(files[own], files[subject]) for own in ("hospital", "group") if own in files
        ]
        listed = {name for own in others for name in own.listed}
        return Evidence(listed, {name for own in others for name in own.known})
    if subject == "hospital":
        return _names_in(files["doctor"], files[subject])
    doctors, hospitals = set(files["doctor"].agents), set(files["hospital"].agents)
    if subject == "capacity":
        return Evidence(hospitals, hospitals)
    groups = _names_in(files["hospital"], files[subject]).listed
    return Evidence(groups, doctors | hospitals)


def _names_in(file: File, beside: File) -> Evidence:
    """The names in a file. A heading is no name, unless the file `beside` it has it as one."""
    if isinstance(file, Listed):
        listed = {name for agent in file.entries for name in file.list_of(agent)}
        return Evidence(listed, listed.union(file.entries))
    theirs, rows = _texts(beside), [row for _, row in file.grid.rows]
    start = next((index for index, row in enumerate(rows[:10]) if _has_headings(row)), None)
    header, *body = rows[start:]
    hints = ["" if start is None or cell in theirs else hint_of(cell) for cell in header]
    aside = {index for index, hint in enumerate(hints) if hint in ("remark", "seats")}
    is_two_wide = max(map(len, rows)) == 2 and file.told.subject != "doctor"
    if is_two_wide and not any(hints[1:]) and not is_value(header[-1]):
        aside |= {1} if all(row[-1].isdigit() for row in body) else set()  # seats, in any language
    own = {index for index, hint in enumerate(hints) if hint in ("name", "surname")} or {0}
    if any(cell in theirs for cell in header[1:]) and any(is_value(row[-1]) for row in body):
        own = set()  # of a matrix, either side may be on the rows
    lines = [["" if hint else cell for cell, hint in zip(header, hints, strict=True)]]
    lines += [row for row in body if not is_odd_name(row[0])]
    listed = mentions(
        c for row in lines for i, c in enumerate(row) if i not in own and i not in aside
    )
    listed.update(filter(None, map(asked_about, header)))
    agents = mentions(cell_at(row, index) for row in [*lines, *body] for index in own)
    return Evidence(listed - {""}, (listed | agents) - {""})


def is_odd_name(cell: str) -> bool:
    """Whether a row that begins so holds seats or a total. Max is a name."""
    return (len(cell) > 3 and hint_of(cell) == "seats") or (" " in cell and is_footer(cell))


def _has_headings(row: list[str]) -> bool:
    hints = {hint_of(cell) for cell in row[1:50] if not is_value(cell)}
    return any(map(is_label, row[:50])) or not hints.isdisjoint(("seats", "choice"))


def _texts(file: File) -> set[str]:
    """Texts that stand where names do, and so are no headings."""
    if isinstance(file, Listed):
        return set(file.entries)
    texts = {cell for _, row in file.grid.rows[1:] for cell in row}
    corner = file.grid.rows[0][1][0]
    return texts if hint_of(corner) in ("name", "remark") else texts | {corner}
