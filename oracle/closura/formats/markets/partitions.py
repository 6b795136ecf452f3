"""The format of GraphMatching, whose sections begin with @PartitionA and the like."""

import re

from closura.errors import InputError, unmodelled
from closura.formats.files.storage import numbered_lines
from closura.lists.rankings import Lists
from closura_spec.paper.model import Instance, Ranking, ties

_SECTION = re.compile(r"@(Partition|PreferenceLists)([AB])")
_NAME = r"[^\s,;:()@]++"
_AGENT = re.compile(
    rf"\s*({_NAME})\s*(?:\(\s*(?:([0-9]{{1,12}})\s*,\s*)?([0-9]{{1,12}})\s*\))?\s*(?:,|$)"
)


def looks_partitioned(text: str) -> bool:
    """Whether the text has the first section."""
    return bool(re.search(r"(?m)^[ \t]*@PartitionA\b", text[:100_000]))


def read_partitions(text: str) -> Lists:
    """Side A is the doctors. A hospital's seats follow its name, and a tie is in parentheses."""
    lists, section, pending = Lists(), None, ""
    listed: set[tuple[str, str]] = set()
    for place, line in numbered_lines(text):
        for piece in re.split(r"(;|@\w+)", line.partition("#")[0]):
            if piece.startswith("@"):
                if pending.strip() or not (
                    (section := _SECTION.fullmatch(piece)) or piece == "@End"
                ):
                    raise InputError(
                        f"{place}: expected a known section after a ';', and found {piece}"
                    )
            elif piece != ";":
                pending += f" {piece}"
            elif section is None:
                raise InputError(f"{place}: {pending.strip()!r:.40} is outside any section")
            else:
                side = "doctor" if section[2] == "A" else "hospital"
                if section[1] == "Partition":
                    _declare(lists, side, pending.strip(), place)
                elif pending.strip():
                    _list(lists, side, pending, place, listed)
                pending = ""
    if pending.strip() or section:
        raise InputError("the file ends before its last ';' or @End")
    return lists


def _declare(lists: Lists, side: str, text: str, place: str) -> None:
    done = 0
    while done < len(text):
        if not (agent := _AGENT.match(text, done)):
            raise InputError(
                f"{place}: expected a name, and perhaps (seats), at {text[done:]!r:.40}"
            )
        name, least, seats = agent.groups()
        if least and int(least):
            raise unmodelled(f"{place}: {name} has a lower quota of {least}")
        if side == "doctor" and int(seats or 1) != 1:
            raise InputError(
                f"{place}: {name} has {seats} seats, but side A is read as the doctors"
            )
        lists.define(side, name, [], place)
        if seats and side == "hospital":
            lists.define("capacity", name, int(seats), place)
        done = agent.end()


def _list(lists: Lists, side: str, text: str, place: str, listed: set[tuple[str, str]]) -> None:
    name, colon, rest = (part.strip() for part in text.partition(":"))
    own = lists.doctors if side == "doctor" else lists.hospitals
    entries = re.findall(rf"\([^():]*+\)|{_NAME}|[():]", rest)
    if not colon or name not in own or {"(", ")", ":"}.intersection(entries):
        raise InputError(
            f"{place}: expected a declared {side}, a colon and a list, not {text.strip()!r:.60}"
        )
    if (side, name) in listed:
        raise InputError(f"{place}: {side} {name!r} is defined twice")
    listed.add((side, name))
    own[name], lists.places[side, name] = [re.findall(_NAME, entry) for entry in entries], place


def can_name(instance: Instance) -> bool:
    """Whether the format can spell every name. It has no quotes."""
    names = [*instance.doctors, *instance.hospitals]
    return all(re.fullmatch(_NAME, name) and "#" not in name for name in names)


def write_partitions(instance: Instance) -> str:
    """An instance without closures or groups. An agent who lists nobody gets no line."""
    seated = [
        f"{h} ({instance.seats(h)})" if instance.capacities else h for h in instance.hospitals
    ]
    sections = {
        "PartitionA": [f"{', '.join(instance.doctors)} ;"],
        "PartitionB": [f"{', '.join(seated)} ;"],
        "PreferenceListsA": [_line(d, ranks) for d, ranks in instance.doctors.items() if ranks],
        "PreferenceListsB": [_line(h, ranks) for h, ranks in instance.hospitals.items() if ranks],
    }
    return "\n".join(
        "\n".join([f"@{name}", *lines, "@End", ""]) for name, lines in sections.items()
    )


def _line(name: str, ranks: Ranking) -> str:
    entries = (tie[0] if len(tie) == 1 else f"({', '.join(tie)})" for tie in ties(ranks))
    return f"{name} : {', '.join(entries)} ;"
