"""A table of who went where. One that cannot be placed is refused, so that it is never judged."""

import re
import shlex
import warnings
from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from closura.errors import InputError, InputWarning
from closura.formats.markets.pair_table import COLUMNS
from closura.formats.tables import cells
from closura.formats.tables.grids import Grid, cell_at
from closura.formats.tables.header import RowKind, header_index
from closura.formats.tables.hints import is_choice, is_footer, is_label, side_named
from closura.sheets.choice_cells import names_in
from closura.sheets.layout import Layout, RowRole, Told
from closura.sheets.sheet import Column, Sheet
from closura_spec.paper.model import Edge, Instance

Shape = Literal["doctors", "hospitals", "columns", "matrix"]
"""Rows that begin with a doctor, or with a hospital; a column for each hospital; or 0 and 1."""

_RESULT = r"(?i)assign\w*|match\w*|allocat\w*|allot\w*|placed|placement|result|outcome"
_VERDICTS = {"accepted": True, "assigned": True, "rejected": False, "unassigned": False}
_NOWHERE = r"(?i)(?:un|not )(?:matched|assigned|allocated|placed)"


def pairs_in(grid: Grid, instance: Instance, shape: Shape | None, title: str | None) -> list[Edge]:
    """The pairs. `title` is the heading or the number of the column that holds the result."""
    rows = [(number, row) for number, row in grid.rows if row[1:] or not cells.is_note(row[0])]
    if not rows:
        return []
    grid = replace(grid, rows=rows)
    shape = shape or (None if title else _shape_of(grid, instance))
    if shape == "matrix":
        return _of_matrix(grid, instance)
    if shape == "columns":
        return _of_rows(_sheet(grid.transposed(), None), instance, "hospitals", None)
    return _of_rows(_sheet(grid, _header_of(grid, instance)), instance, shape, title)


def _sheet(grid: Grid, header: int | None) -> Sheet:
    roles: dict[int, RowRole] = {}
    if header is not None:
        roles = {number: "ignore" for number, _ in grid.rows[:header]}
        roles[grid.rows[header][0]] = "header"
    return Sheet(grid, Told("doctor"), Layout(names="beside", rows=roles))


def _known(texts: list[str], names: Collection[str]) -> int:
    return sum(cells.read_name(text) in names for text in texts)


def _shape_of(grid: Grid, instance: Instance) -> Shape | None:
    """The shape, if the first row has names that cannot be those of an agent and their partners."""
    top = grid.rows[0][1]
    corner, across = cells.read_name(top[0]), top[1:]
    doctors, hospitals = _known(across, instance.doctors), _known(across, instance.hospitals)
    if corner in instance.doctors:
        return None
    if corner in instance.hospitals:
        is_alone = not across and _known([row[0] for _, row in grid.rows], instance.doctors)
        return "columns" if hospitals > doctors or is_alone else None
    body = [cell for _, row in grid.rows[1:] if not is_footer(row[0]) for cell in row[1:]]
    has_names = 2 * max(doctors, hospitals) > len(across)
    is_marked = 2 * sum(map(_is_mark, body)) > len(body)
    if not (has_names and is_marked):
        return None
    down = [row[0] for _, row in grid.rows[1:]]
    is_alike = _known(down, instance.doctors) == _known(down, instance.hospitals)
    if doctors == hospitals and is_alike and not side_named(corner):
        raise InputError(
            "cannot tell which side is on the rows, as both have the same names; give --shape "
            "matrix if it is the doctors, or else write 'hospital' in the corner"
        )
    return "matrix"


def _is_mark(cell: str) -> bool:
    return cells.is_padding(cell) or cells.is_yes_or_no(cell)


def _of_matrix(grid: Grid, instance: Instance) -> list[Edge]:
    (_, top), *body = grid.rows
    down, corner = [row[0] for _, row in body], side_named(top[0])
    usual = _known(down, instance.doctors) + _known(top[1:], instance.hospitals)
    turned = _known(down, instance.hospitals) + _known(top[1:], instance.doctors)
    is_turned = turned > usual or (turned == usual and corner == "hospital")
    names = {*instance.doctors, *instance.hospitals}
    pairs: list[Edge] = []
    for number, row in body:
        for index, cell in enumerate(row[1:], start=1):
            own, other = cells.read_name(row[0]), cells.read_name(cell_at(top, index))
            if any(name not in names and is_footer(name) for name in (own, other)):
                continue
            if not _is_mark(cell):
                raise InputError(f"{grid.place(number)}: expected 0 or 1 and found {cell!r:.40}")
            if not cells.is_padding(cell) and cells.read_yes(cell, ""):
                pairs.append((other, own) if is_turned else (own, other))
    return pairs


def _header_of(grid: Grid, instance: Instance) -> int | None:
    """The index of the header: a row with a label, or with no known name."""
    names = {*instance.doctors, *instance.hospitals}

    def kind_of(index: int) -> RowKind:
        number, row = grid.rows[index]
        is_labelled = row[1:] and any(map(_is_label, row)) and not _known(row[:1], names)
        if is_labelled or row[:4] == list(COLUMNS[:4]):
            return "header"
        if _known(row, names):
            return "body"
        if len(row) == 1 or index == len(grid.rows) - 1 or any(map(cells.is_number, row)):
            return "title"
        message = f"{grid.place(number)} has no known name, and is taken for the header"
        warnings.warn(message, InputWarning, stacklevel=2)
        return "header"

    return header_index(grid.rows, kind_of)


def _is_label(heading: str) -> bool:
    """Such as "Name", "Student 2" or "Assigned project"."""
    return is_label(re.sub(rf"{_RESULT}|\d", "", heading))


def _of_rows(
    sheet: Sheet, instance: Instance, shape: Shape | None, title: str | None
) -> list[Edge]:
    """Rows of an agent and their partners."""
    if not sheet.body:
        return []
    told = _titled(sheet, title) if title else None
    if marks := _marks(sheet, told, instance):
        return _of_rows(_accepted(sheet, marks), instance, shape, None)
    key, has_doctors = _key([c for c in sheet.columns if c is not told], instance, shape)
    partners = instance.hospitals if has_doctors else instance.doctors
    columns = [told] if told else _results(sheet, key, partners, has_doctors)
    for column in columns:
        if (named := _named(column.texts, partners)) and partners.keys().isdisjoint(named):
            side = "hospital" if has_doctors else "doctor"
            raise InputError(f"{column} holds {named[0]!r:.40}, and no {side}'s name{_ask(sheet)}")
    if has_doctors and not told and len(set(key.texts)) < len(key.texts):
        for column in sheet.columns:
            if column.heading and column.hint in ("", "choice") and column not in [key, *columns]:
                raise InputError(f"a doctor has several rows, and {column} may say which counts")
    pairs: list[Edge] = []
    seats_above = 0
    for number, row in sheet.body:
        place = sheet.grid.place(number)
        agent = cells.name_at(cell_at(row, key.index), place)
        texts = [cell_at(row, column.index) for column in columns]
        named = _named([cells.sound(t, place) for t in texts if _named([t], partners)], partners)
        if named and not agent and (has_doctors or not sheet.header or seats_above > 1):
            raise InputError(f"{place}: a name is missing; if it is as above, fill it in")
        if agent:
            seats_above = instance.seats(agent) if agent in instance.hospitals else 0
            pairs += [(agent, name) if has_doctors else (name, agent) for name in named]
    return pairs


def _marks(sheet: Sheet, told: Column | None, instance: Instance) -> Column | None:
    """A column that says yes or no to each row's pair."""
    for column in [told] if told else sheet.columns[2:]:
        is_said = bool(told) or re.fullmatch(rf"{_RESULT}|status|selected", column.heading)
        are_marks = all(_is_mark(text) or text.casefold() in _VERDICTS for text in column.texts)
        are_names = _known(column.values, instance.hospitals) and not _has_sides(sheet, column)
        if is_said and are_marks and column.values and len(sheet.columns) > 2 and not are_names:
            return column
    return None


def _has_sides(sheet: Sheet, but: Column) -> bool:
    labels = [c.heading for c in sheet.columns if c is not but and is_label(c.heading)]
    return "hospital" in map(side_named, labels)


def _accepted(sheet: Sheet, marks: Column) -> Sheet:
    """The sheet without that column, and without the rows to which it says no."""
    rows, agents = [], {number for number, _ in sheet.body}
    for number, row in sheet.grid.rows:
        mark = cell_at(row, marks.index).casefold()
        is_yes = _VERDICTS.get(mark, cells.is_yes_or_no(mark) and cells.read_yes(mark, ""))
        if is_yes or number not in agents:
            rows.append((number, row[: marks.index] + row[marks.index + 1 :]))
    return replace(sheet, grid=replace(sheet.grid, rows=rows))


def _named(texts: list[str], partners: Collection[str]) -> list[str]:
    placed = [text for text in texts if text in partners or not re.fullmatch(_NOWHERE, text)]
    return [name for text in placed for name in names_in(text, partners)]


def _titled(sheet: Sheet, title: str) -> Column:
    headed = [c for c in sheet.columns if c.heading.casefold() == title.casefold()]
    if found := headed or [c for c in sheet.columns if str(c.index + 1) == title]:
        return found[0]
    raise InputError(f"--column: there is no column {title!r}")


def _key(columns: list[Column], instance: Instance, shape: Shape | None) -> tuple[Column, bool]:
    """The column of the rows' own agents, and whether they are doctors. A label comes first."""
    for column in sorted(columns, key=lambda column: not _is_label(column.heading)):
        doctors = _known(column.texts, instance.doctors) if shape != "hospitals" else 0
        hospitals = _known(column.texts, instance.hospitals) if shape != "doctors" else 0
        if max(doctors, hospitals) and 2 * max(doctors, hospitals) >= len(column.values):
            is_said = doctors == hospitals and side_named(column.heading) == "hospital"
            return column, doctors >= hospitals and not is_said
    raise InputError("expected a matching, and no column has the names of doctors or of hospitals")


def _results(sheet: Sheet, key: Column, partners: Collection[str], is_one: bool) -> list[Column]:
    """The columns of partners. A doctor has one, and a hospital may have several."""
    others = [column for column in sheet.columns if column is not key]
    naming = [c for c in others if any(name in partners for name in _named(c.texts, partners))]
    if sheet.header:
        found = _headed_results(sheet, others, naming, is_one)
    else:
        found = naming if is_one and naming else others
    has_too_many = is_one and len(found) > 1
    if has_too_many or (not found and any(column.values for column in others)):
        raise InputError(f"cannot tell which column holds the result{_ask(sheet, naming)}")
    return found


def _headed_results(
    sheet: Sheet, others: list[Column], naming: list[Column], is_one: bool
) -> list[Column]:
    """The columns headed as a result; or else as a side; or else those that name partners.

    A column of choices is never a result, nor is one of numbers that name nobody.
    """
    possible = [c for c in others if not is_choice(c.heading) and (c in naming or not c.is_counts)]
    fitting = [c for c in possible if c in naming or not c.values]
    found = (
        [c for c in fitting if _heads_result(c)]
        or [c for c in possible if _heads_result(c)]
        or [c for c in fitting if _is_label(c.heading) and side_named(c.heading)]
    )
    if not found:
        unexplained = [c for c in possible if c.heading and not c.hint and c not in naming]
        if is_one and unexplained:  # that one may be the result
            raise InputError(f"cannot tell which column holds the result{_ask(sheet, others)}")
        found = [c for c in fitting if c.values]
    if found and not is_one:  # a roster may run on past its heading
        found += [c for c in fitting if c.index > found[-1].index and not c.heading]
    return found


def _heads_result(column: Column) -> bool:
    """Such as "Assigned project", but not "Assigned rank" or "Allocation notes"."""
    is_aside = "rank" in column.heading.casefold() or column.hint == "remark"
    return bool(re.search(_RESULT, column.heading)) and not is_aside


def _ask(sheet: Sheet, likely: Collection[Column] = ()) -> str:
    options = [f"--column {shlex.quote(sheet.title(column))}" for column in likely][:6]
    return f"; give {' or '.join(options or ['--column HEADING'])}, or another --shape"
