"""Bracketed-tie text, as algmatch, pyhrtc and the SMTI benchmarks write it."""

import json
import re
from itertools import count
from typing import Literal

from closura.errors import InputError, unmodelled
from closura.formats.files.json_text import unquoted
from closura.formats.files.storage import uncommented_lines
from closura.lists import limits
from closura.lists.rankings import Lists, validated
from closura_spec.paper.model import Group, Instance, Ranking, ties

Dialect = Literal[
    "bracketed",
    "bracketed-plain",
    "bracketed-capacities",
    "glasgow-plain",
    "glasgow-capacities",
    "bracketed-groups",
]
"""The header "n m" or Glasgow's three lines, with or without a capacity after a hospital's id.

With groups the header is "n m k", and counts students, projects and lecturers.
"""

_NUMBER = re.compile(r"[0-9]{1,18}")
_THREE_COUNTS = re.compile(r"\s*+(?:[0-9]++[ \t]++){2}[0-9]++[ \t]*+(?:[\r\n]|$)")
_Row = tuple[str, str, list[str | list[str]]]


def looks_bracketed(text: str) -> bool:
    """Whether the text starts with the header "n", "n m", "n m k", or Glasgow's."""
    return bool(re.match(r"\s*+[0-9]++(?:[ \t]++[0-9]++){0,2}[ \t]*+(?:[\r\n]|$)", text))


def read_bracketed(text: str, dialect: str) -> Lists:
    """Read any header. Unless the dialect says, take the reading whose lists are mutual."""
    lines = list(uncommented_lines(text))
    if dialect == "bracketed-groups" or (dialect == "bracketed" and _THREE_COUNTS.match(text)):
        return _read_projects(lines)
    doctors, hospitals = _rows(lines)
    if dialect != "bracketed":
        return _reading(doctors, hospitals, dialect.endswith("-capacities"))
    objections = []
    for with_capacities in False, True:
        try:
            lists = _reading(doctors, hospitals, with_capacities)
            validated(lists, strict=True)
            return lists
        except InputError as error:
            objections.append(str(error))
    if objections[0] == objections[1]:
        raise InputError(objections[0])
    raise InputError(
        "cannot tell whether a capacity follows each hospital's id, as neither reading makes the "
        f"lists mutual.\n  With --format bracketed-plain: {objections[0]}"
        f"\n  With --format bracketed-capacities: {objections[1]}"
    )


def _rows(lines: list[tuple[str, str]]) -> tuple[list[_Row], list[_Row]]:
    is_glasgow = lines and lines[0][1] == "0"
    header, start = (lines[1:3], 3) if is_glasgow else (lines[:1], 1)
    counts = [word for _, line in header for word in line.split()]
    has_one_count = start == len(counts) == 1
    if has_one_count:
        counts *= 2
    if len(counts) != 2 or not all(map(_NUMBER.fullmatch, counts)):
        raise InputError("expected the header 'n m' or 'n' on one line, or 0, n and m on three")
    doctors, hospitals = map(int, counts)
    limits.within(limits.AGENTS, max(doctors, hospitals), "agents a side", "the header")
    if has_one_count and len(lines) == 1 + doctors:
        raise unmodelled("one count, and as many lists, declare roommates")
    if len(lines) - start != doctors + hospitals:
        raise InputError(
            f"{lines[0][0]}: the header declares {doctors:,} doctors and {hospitals:,} hospitals, "
            f"but {len(lines) - start:,} lines follow"
        )
    ours, theirs = lines[start : start + doctors], lines[start + doctors :]
    if has_one_count and _lacks_ids(lines[start:], doctors):
        first = int(not any(re.search(r"\b0\b", line) for _, line in lines))
        ours, theirs = _with_ids(ours, first), _with_ids(theirs, first)
    theirs = [(place, _without_lower_quota(place, line)) for place, line in theirs]
    return [_read_row(*line) for line in ours], [_read_row(*line) for line in theirs]


def _lacks_ids(lines: list[tuple[str, str]], size: int) -> bool:
    """Whether each line is a complete list, with no room for an id; or two lines begin alike."""
    if any(":" in line for _, line in lines):
        return False
    words = [re.findall(r"[^\s(),]+", line) or [""] for _, line in lines]
    if all(len(own) == len(set(own)) == size for own in words):
        return True
    sides = words[:size], words[size:]
    is_short = all(len(own) == len(set(own)) for own in words)
    return is_short and any(len({own[0] for own in side}) < size for side in sides)


def _with_ids(lines: list[tuple[str, str]], first: int) -> list[tuple[str, str]]:
    return [(place, f"{k} {line}") for k, (place, line) in enumerate(lines, start=first)]


def _without_lower_quota(place: str, line: str) -> str:
    """A line "id: lower: upper: list" as "id: upper: list"."""
    quotas = re.match(r'([^\s:"]+)\s*:\s*([0-9]{1,18})\s*:(?=\s*[0-9]{1,18}\s*:)', line)
    if quotas and int(quotas[2]):
        raise unmodelled(f"{place}: hospital {quotas[1]} has a lower quota of {quotas[2]}")
    return f"{quotas[1]}:{line[quotas.end() :]}" if quotas else line


def _read_row(place: str, line: str) -> _Row:
    """A line's place, its id, and what follows."""
    entries: list[str | list[str]] = []
    tie: list[str] | None = None
    for token in re.findall(r'"(?:[^"\\]|\\.)*+"?|[()]|[^\s():,]+', line):
        if token == "(" and tie is None:
            entries.append(tie := [])
        elif token == ")" and tie is not None:
            tie = None
        elif token in "()":
            raise InputError(f"{place}: unexpected {token!r}; ties do not nest")
        else:
            (entries if tie is None else tie).append(unquoted(token, place))
    if tie is not None:
        raise InputError(f"{place}: a tie is not closed")
    if not entries or not isinstance(entries[0], str):
        raise InputError(f"{place}: expected an id at the start of the line")
    return place, entries[0], entries[1:]


def _reading(doctors: list[_Row], hospitals: list[_Row], capacities: bool) -> Lists:
    lists = Lists()
    for place, name, entries in doctors:
        lists.define("doctor", name, entries, place)
    for place, name, entries in hospitals:
        lists.define("hospital", name, entries[1:] if capacities else entries, place)
        if capacities:
            expected = f"{place}: expected a capacity after the id of hospital {name}"
            lists.define("capacity", name, _seats(entries, expected), place)
    return lists


def _read_projects(lines: list[tuple[str, str]]) -> Lists:
    """A project's line has its capacity and lecturer; a lecturer's, a capacity and a list."""
    counts = lines[0][1].split() if lines else []
    if len(counts) != 3 or not all(map(_NUMBER.fullmatch, counts)):
        raise InputError("expected the numbers of students, projects and lecturers on one line")
    students, projects, lecturers = map(int, counts)
    limits.within(limits.AGENTS, max(students, projects, lecturers), "agents a side", "the header")
    if len(lines) - 1 != students + projects + lecturers:
        raise InputError(
            f"{lines[0][0]}: the header declares {students:,} students, {projects:,} projects and "
            f"{lecturers:,} lecturers, but {len(lines) - 1:,} lines follow"
        )
    rows, lists = [_read_row(place, line) for place, line in lines[1:]], Lists()
    for place, name, entries in rows[:students]:
        lists.define("doctor", name, entries, place)
    for place, name, entries in rows[students + projects :]:
        seats = _seats(entries, f"{place}: expected a capacity after the id of lecturer {name}")
        group = {"hospitals": [], "capacity": seats, "ranking": entries[1:]}
        lists.define("group", name, group, place)
    for place, name, entries in rows[students : students + projects]:
        expected = f"{place}: expected a capacity and a lecturer after the id of project {name}"
        if len(entries) != 2 or not isinstance(lecturer := entries[1], str):
            raise InputError(f"{expected}; Closura does not model couples or lower quotas")
        lists.define("capacity", name, _seats(entries, expected), place)
        if lecturer not in lists.groups:
            raise InputError(f"{place}: project {name} has lecturer {lecturer}, who has no line")
        lists.groups[lecturer]["hospitals"].append(name)
    lists.order = list(lists.capacities)
    return lists


def _seats(entries: list[str | list[str]], complaint: str) -> int:
    if not entries or not isinstance(entries[0], str) or not _NUMBER.fullmatch(entries[0]):
        raise InputError(complaint)
    return int(entries[0])


def write_bracketed(instance: Instance, dialect: str) -> str:
    """An instance without closures. A name that is not a plain id is written as a JSON string."""
    if instance.groups or dialect == "bracketed-groups":
        return _write_projects(instance)
    capacities = bool(instance.capacities) or dialect.endswith("-capacities")
    sizes = len(instance.doctors), len(instance.hospitals)
    lines = [("0\n{}\n{}" if dialect.startswith("glasgow") else "{} {}").format(*sizes)]
    lines += [_written_row(doctor, ranks) for doctor, ranks in instance.doctors.items()]
    for hospital, ranks in instance.hospitals.items():
        seats = [instance.seats(hospital)] if capacities else []
        lines.append(_written_row(hospital, ranks, *seats))
    return "\n".join(lines) + "\n"


def _write_projects(instance: Instance) -> str:
    """A hospital in no group gets a lecturer of its own."""
    groups, owners = list(instance.groups.values()), dict(instance.group_of)
    names = (name for number in count(1) if (name := str(number)) not in instance.groups)
    for hospital, ranks in instance.hospitals.items():
        if hospital not in owners:
            owners[hospital] = Group(next(names), (hospital,), instance.seats(hospital), ranks)
            groups.append(owners[hospital])
    lines = [f"{len(instance.doctors)} {len(instance.hospitals)} {len(groups)}"]
    lines += [_written_row(doctor, ranks) for doctor, ranks in instance.doctors.items()]
    lines += [
        f"{_spelled(h)} {instance.seats(h)} {_spelled(owners[h].name)}" for h in instance.hospitals
    ]
    lines += [_written_row(group.name, group.ranks, group.seats) for group in groups]
    return "\n".join(lines) + "\n"


def _written_row(name: str, ranks: Ranking, *seats: int) -> str:
    """A line with an id, perhaps a capacity, and a list."""
    entries = [
        _spelled(tie[0]) if len(tie) == 1 else f"({' '.join(map(_spelled, tie))})"
        for tie in ties(ranks)
    ]
    return " ".join([_spelled(name), *map(str, seats), *entries])


def _spelled(name: str) -> str:
    """A name as a plain id, or else as a JSON string."""
    return name if name.isprintable() and re.fullmatch(r'[^\s():,#"]+', name) else json.dumps(name)
