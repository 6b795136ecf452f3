"""Step 3: every filled cell was used, or lies in a row or column that the summary names."""

import warnings
from collections import Counter
from collections.abc import Iterator
from unicodedata import normalize

from closura.errors import InputError, InputWarning, unmodelled
from closura.formats.markets.pair_table import warn_of_blank_seats
from closura.lists.rankings import Lists
from closura.sheets.guessing.elsewhere import names_elsewhere
from closura.sheets.guessing.name_columns import are_headings, looks_like
from closura.sheets.guessing.rows import told_rows
from closura.sheets.layout import Meaning, Role, Subject
from closura.sheets.reading import Written
from closura.sheets.sheet import Column, Files, Sheet, hospitals_in, lack_lists, tables
from closura_spec.paper.model import Instance

MOST_SET_ASIDE = 3
"""The rows of a sheet that a guess may ignore, at its top or at its end."""

_ONE_OF: list[tuple[Role, ...]] = [
    ("seats",),
    ("closable",),
    ("group",),
    ("group-seats",),
    ("merit-rank", "merit-score"),
    ("partner",),
    ("rank", "score", "bid"),
]


def require_plausible(files: Files, meaning: Meaning) -> None:
    """Before any reading: stop at a layout that would lose rows or make false agents."""
    for subject, sheet in files.items():
        if isinstance(sheet, Sheet):
            _require_few_set_aside(sheet)
            _require_names(subject, sheet, files)
            _require_one_each(sheet)
            if not meaning.keep:
                _require_no_namesakes(sheet)


def _require_one_each(sheet: Sheet) -> None:
    """No role but `name` and `choice` is for several columns, and a group's seats need a group."""
    for roles in _ONE_OF:
        if len(alike := sheet.holding(*roles)) > 1:
            others: list[Role] = ["group-seats"] if roles == ("seats",) else []
            options = (sheet.option(column, "ignore", *others) for column in alike[1::-1])
            both = f"{alike[0]} and {alike[1]} both hold {roles[0]}"
            raise InputError(f"{sheet.grid.name}: {both}; give {' or '.join(options)}")
    if sheet.holding("group-seats") and not sheet.holding("group") and sheet.unexplained:
        options = (sheet.option(column, "group") for column in sheet.unexplained)
        raise InputError(f"{sheet.grid.name}: say where the groups are with {' or '.join(options)}")


def _require_no_namesakes(sheet: Sheet) -> None:
    """Rows with one name may be two answers of one agent, or two agents."""
    repeated = [name for name, count in Counter(sheet.down).items() if name and count > 1]
    if not repeated or sheet.holding("partner"):
        return
    names = sheet.holding("name")
    for column in sheet.passed_over:
        is_apart = len(set(sheet.names_in([*names, column]))) == len(sheet.body)
        if is_apart and _may_name(column, sheet):
            both = " ".join(sheet.option(own, "name") for own in [*names, column])
            raise InputError(
                f"{sheet.grid.name}: {repeated[0]!r} is defined twice, and the rows differ in "
                f"{column}. If they are two agents, give {both}, or only the last of those; if "
                "they are one, give --keep first or --keep last"
            )


def _set_aside(sheet: Sheet) -> list[tuple[int, str]]:
    """The rows that the guess ignores, each with its first text."""
    told = told_rows(sheet)
    return [(n, next(filter(None, row))) for n, row in sheet.rows("ignore") if n not in told]


def _require_few_set_aside(sheet: Sheet) -> None:
    top = sheet.body[0][0] if sheet.body else 0
    above = [(number, text) for number, text in _set_aside(sheet) if number < top]
    for rows in _set_aside(sheet)[len(above) :], above:
        if len(rows) > MOST_SET_ASIDE:
            option = f"{sheet.told.flag('row')} {rows[0][0]}-{rows[-1][0]}"
            raise InputError(
                f"{sheet.grid.place(rows[0][0])}: {len(rows):,} rows from {rows[0][1]!r:.40} on "
                f"look like notes; say what they are with {option}=agent or =ignore"
            )


def _require_names(subject: Subject, sheet: Sheet, files: Files) -> None:
    name, told = sheet.grid.name, sheet.told
    if are_headings(sheet) and not told.names:
        options = f"{told.flag('names')} above or {told.flag('names')} beside"
        raise InputError(f"{name}: the names look like headings; give {options}")
    if "name" in sheet.given.values() or sheet.layout.names == "none":
        return
    kind = looks_like(sheet.down)
    others = [column for column in sheet.passed_over if _may_name(column, sheet)]
    is_listed = names_elsewhere(subject, files).listed.issuperset(sheet.down[:3])
    if kind and others and (not is_listed or (subject == "doctor" and lack_lists(files))):
        columns = *others, sheet.holding("name")[0]
        options = " or ".join(sheet.option(column, "name") for column in columns)
        raise InputError(f"{name}: the names look like {kind}; say where they are with {options}")
    if kind == "times" and not is_listed:
        _warn(f"{name}: the names look like times, so a second answer by anyone goes unnoticed")


def _may_name(column: Column, sheet: Sheet) -> bool:
    is_varied = len(column.texts) == len(sheet.body) < 2 * len(set(column.texts))
    is_remark = column.hint == "remark" and not column.is_addresses
    return is_varied and not looks_like(column.texts) and not is_remark


def require_accounted(files: Files, written: Written) -> None:
    """After the reading: stop at a column that nothing read, or at one sheet for both sides."""
    lists = written.lists
    has_lists = any(lists.hospitals.values()) or any("ranking" in g for g in lists.groups.values())
    for subject, sheet in files.items():
        if not isinstance(sheet, Sheet):
            continue
        for column in sheet.columns:
            role = sheet.layout.roles[column.index]
            is_outranked = role.startswith("merit") and has_lists
            is_used = (subject, column.index) in written.used and not is_outranked
            if column.texts and role != "ignore" and not is_used:
                why = "the hospitals have lists of their own" if is_outranked else "of its shape"
                raise InputError(
                    f"{sheet.grid.name}: {column} cannot hold {role}, because {why}; "
                    f"give {sheet.option(column, 'ignore')}"
                )
        if sheet.rows("seats") and not sheet.is_matrix:
            raise InputError(f"{sheet.grid.name}: only a matrix has a row of seats")
    _require_distinct_groups(lists)
    for doubt in sorted(written.doubts):
        _warn(doubt)
    if _are_roommates(files, written):
        raise unmodelled("one sheet for both sides, in which nobody lists themselves, is roommates")
    sheets = [sheet for sheet in tables(files) if sheet.told.subject != "group"]
    if any(sheet.holding("seats") or sheet.rows("seats") for sheet in sheets):
        warn_of_blank_seats(hospitals_in(files), lists)
    elif lists.groups and not lists.capacities:
        _warn("the hospitals have no seats of their own, so each has 1 of those of its group")


def _require_distinct_groups(lists: Lists) -> None:
    """No other sheet need name a group, so a slip in its name would double its seats unseen."""
    spellings: dict[str, str] = {}
    for name in lists.groups:
        letters = "".join(filter(str.isalnum, normalize("NFKC", name).casefold()))
        if (first := spellings.setdefault(letters, name)) != name and not letters.isdigit():
            raise InputError(f"{lists.place('group', name)}: did you mean {first!r}, as above?")


def _are_roommates(files: Files, written: Written) -> bool:
    """Two files of numbers may be alike by chance, so those must be the very same."""
    doctors, hospitals = written.lists.doctors, written.lists.hospitals
    if doctors != hospitals or not any(doctors.values()):
        return False
    is_one_file = len({sheet.grid.name for sheet in tables(files)}) < len(tables(files))
    if all(map(str.isdigit, doctors)) and not is_one_file:
        return False
    return not any(name == tie or name in [*tie] for name, own in doctors.items() for tie in own)


def require_pairs(instance: Instance, written: Written) -> None:
    """At the end: stop if nothing came of the sheets."""
    if not any(instance.doctors.values()):
        has_choices = any(written.lists.doctors.values())
        why = "no choice is returned by the other side" if has_choices else "no choice was found"
        raise InputError(f"the sheets give no pair, as {why}")


def summary(files: Files) -> Iterator[str]:
    """A line for each sheet. What only a guess set aside is also warned of."""
    for sheet in tables(files):
        facts = ["a column for each agent"] if sheet.layout.names == "above" else []
        if sheet.is_matrix:
            better = "lower" if sheet.layout.cells == "ranks" else "higher"
            where = "down the side" if sheet.layout.has_own_side_down else "across the top"
            facts.append(f"{sheet.told.subject}s {where}")
            facts.append(f"{sheet.layout.cells}, {better} being better")
        for role, words in _WORDS.items():
            if columns := sheet.holding(role):
                facts.append(f"{words} {_titles(columns, every=role == 'ignore')}")
        for number, row_role in sorted(sheet.layout.rows.items()):
            if row_role != "agent" and number and (number, row_role) != (1, "header"):
                facts.append(f"{sheet.grid.row_word} {number}: {row_role}")
        yield f"{sheet.grid.name}: {'; '.join(facts)}."
        for doubt in sheet.doubts:
            _warn(doubt)
        for number, text in _set_aside(sheet):
            _warn(f"{sheet.grid.place(number)}: {text!r:.40} is taken for a title or a note")
        if ignored := [column for column in sheet.passed_over if column.values]:
            flag = sheet.told.flag("column")
            _warn(
                f"ignored, as not choices: the columns {_titles(ignored)}; {flag} gives one a role"
            )


_WORDS: dict[Role, str] = {
    "name": "names in",
    "choice": "choices in",
    "refusal": "refusals in",
    "seats": "seats in",
    "closable": "closures in",
    "merit-rank": "merit, lower being better, in",
    "merit-score": "merit, higher being better, in",
    "group": "groups in",
    "group-seats": "their seats in",
    "hospitals": "hospitals in",
    "partner": "partners in",
    "rank": "ranks in",
    "score": "scores in",
    "bid": "bids in",
    "ignore": "ignored",
}


def _titles(columns: list[Column], every: bool = False) -> str:
    shown = list(map(str, columns))
    return ", ".join(shown if every or len(shown) < 7 else [*shown[:4], "…", shown[-1]])


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
