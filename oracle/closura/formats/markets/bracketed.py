"""Bracketed-tie text, as algmatch, pyhrtc and the SMTI benchmarks write it."""

import json
import re
from typing import Literal

from closura.errors import InputError, unmodelled
from closura.formats.files.json_text import unquoted
from closura.formats.files.storage import numbered_lines
from closura.lists import limits
from closura.lists.rankings import Lists, validated
from closura_spec.paper.model import Instance, Ranking, ties

Dialect = Literal[
    "bracketed",
    "bracketed-plain",
    "bracketed-capacities",
    "glasgow-plain",
    "glasgow-capacities",
    "bracketed-groups",
]
"""The header "n m" or Glasgow's three lines, with or without a capacity after a hospital's id.

With groups the header is "n m k": see `closura.formats.markets.projects`.
"""

NUMBER = re.compile(r"[0-9]{1,18}")
_Row = tuple[str, str, list[str | list[str]]]


def looks_bracketed(text: str) -> bool:
    """Whether the text starts with the header "n m", "n", or Glasgow's."""
    return bool(re.match(r"\s*+[0-9]++(?:[ \t]++[0-9]++)?[ \t]*+(?:[\r\n]|$)", text))


def read_bracketed(text: str, dialect: str) -> Lists:
    """Read any header. Unless the dialect says, take the reading whose lists are mutual."""
    doctors, hospitals = _rows(text)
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


def _rows(text: str) -> tuple[list[_Row], list[_Row]]:
    lines = [(place, line) for place, line in numbered_lines(text) if not line.startswith("#")]
    start = 3 if lines and lines[0][1] == "0" else 1
    counts = " ".join(line for _, line in lines[:start]).split()[start // 3 :]
    has_one_count = start == len(counts) == 1
    if has_one_count:
        counts *= 2
    if len(counts) != 2 or not all(map(NUMBER.fullmatch, counts)):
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
    return [read_row(*line) for line in ours], [read_row(*line) for line in theirs]


def _lacks_ids(lines: list[tuple[str, str]], count: int) -> bool:
    """Whether each line is a complete list, with no room for an id; or two lines begin alike."""
    if any(":" in line for _, line in lines):
        return False
    words = [re.findall(r"[^\s(),]+", line) or [""] for _, line in lines]
    if all(len(own) == len(set(own)) == count for own in words):
        return True
    sides = words[:count], words[count:]
    is_short = all(len(own) == len(set(own)) for own in words)
    return is_short and any(len({own[0] for own in side}) < count for side in sides)


def _with_ids(lines: list[tuple[str, str]], first: int) -> list[tuple[str, str]]:
    return [(place, f"{k} {line}") for k, (place, line) in enumerate(lines, start=first)]


def _without_lower_quota(place: str, line: str) -> str:
    """A line "id: lower: upper: list" as "id: upper: list"."""
    quotas = re.match(r'([^\s:"]+)\s*:\s*([0-9]{1,18})\s*:(?=\s*[0-9]{1,18}\s*:)', line)
    if quotas and int(quotas[2]):
        raise unmodelled(f"{place}: hospital {quotas[1]} has a lower quota of {quotas[2]}")
    return f"{quotas[1]}:{line[quotas.end() :]}" if quotas else line


def read_row(place: str, line: str) -> _Row:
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
        lists.define("hospital", name, entries[capacities:], place)
        if capacities:
            if not entries or not isinstance(entries[0], str) or not NUMBER.fullmatch(entries[0]):
                raise InputError(f"{place}: expected a capacity after the id of hospital {name}")
            lists.define("capacity", name, int(entries[0]), place)
    return lists


def write_bracketed(instance: Instance, dialect: str) -> str:
    """An instance without closures. A name that is not a plain id is written as a JSON string."""
    capacities = bool(instance.capacities) or dialect.endswith("-capacities")
    sizes = len(instance.doctors), len(instance.hospitals)
    lines = [("0\n{}\n{}" if dialect.startswith("glasgow") else "{} {}").format(*sizes)]
    lines += [written_row(doctor, ranks) for doctor, ranks in instance.doctors.items()]
    for hospital, ranks in instance.hospitals.items():
        lines.append(written_row(hospital, ranks, *[instance.seats(hospital)] * capacities))
    return "\n".join(lines) + "\n"


def written_row(name: str, ranks: Ranking, *seats: int) -> str:
    """A line with an id, perhaps a capacity, and a list."""
    entries = [
        spelled(tie[0]) if len(tie) == 1 else f"({' '.join(map(spelled, tie))})"
        for tie in ties(ranks)
    ]
    return " ".join([spelled(name), *map(str, seats), *entries])


def spelled(name: str) -> str:
    """A name as a plain id, or else as a JSON string."""
    return name if name.isprintable() and re.fullmatch(r'[^\s():,#"]+', name) else json.dumps(name)
