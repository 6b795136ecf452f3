"""Students, projects and lecturers, as algmatch writes them: three parts of numbered lines."""

import re
from itertools import count

from closura.errors import InputError
from closura.formats.files.storage import numbered_lines
from closura.formats.markets.bracketed import NUMBER, read_row, spelled, written_row
from closura.lists import limits
from closura.lists.rankings import Lists
from closura_spec.paper.model import Group, Instance


def looks_like_projects(text: str) -> bool:
    """Whether the text starts with three counts on one line."""
    return bool(re.match(r"\s*+(?:[0-9]++[ \t]++){2}[0-9]++[ \t]*+(?:[\r\n]|$)", text))


def read_projects(text: str) -> Lists:
    """A project's line has its capacity and lecturer; a lecturer's, a capacity and a list."""
    lines = [(place, line) for place, line in numbered_lines(text) if not line.startswith("#")]
    counts = lines[0][1].split() if lines else []
    if len(counts) != 3 or not all(map(NUMBER.fullmatch, counts)):
        raise InputError("expected the numbers of students, projects and lecturers on one line")
    students, projects, lecturers = map(int, counts)
    limits.within(limits.AGENTS, max(students, projects, lecturers), "agents a side", "the header")
    if len(lines) - 1 != students + projects + lecturers:
        raise InputError(
            f"{lines[0][0]}: the header declares {students:,} students, {projects:,} projects and "
            f"{lecturers:,} lecturers, but {len(lines) - 1:,} lines follow"
        )
    rows, lists = [read_row(place, line) for place, line in lines[1:]], Lists()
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
    if not entries or not isinstance(entries[0], str) or not NUMBER.fullmatch(entries[0]):
        raise InputError(complaint)
    return int(entries[0])


def write_projects(instance: Instance) -> str:
    """An instance without closures. A hospital in no group gets a lecturer of its own."""
    groups, owners = list(instance.groups.values()), dict(instance.group_of)
    names = (name for number in count(1) if (name := str(number)) not in instance.groups)
    for hospital, ranks in instance.hospitals.items():
        if hospital not in owners:
            owners[hospital] = Group(next(names), (hospital,), instance.seats(hospital), ranks)
            groups.append(owners[hospital])
    lines = [f"{len(instance.doctors)} {len(instance.hospitals)} {len(groups)}"]
    lines += [written_row(doctor, ranks) for doctor, ranks in instance.doctors.items()]
    lines += [
        f"{spelled(h)} {instance.seats(h)} {spelled(owners[h].name)}" for h in instance.hospitals
    ]
    lines += [written_row(group.name, group.ranks, group.seats) for group in groups]
    return "\n".join(lines) + "\n"
