"""The paper's notation as a text format: `ann: city ~ lake > hill`."""

import json
import re
from itertools import chain, pairwise
from typing import Any

from closura.errors import InputError
from closura.formats.files.json_text import unquoted
from closura.formats.files.storage import uncommented_lines
from closura.lists.rankings import Lists
from closura_spec.paper.model import Instance, Ranking, ties

_SIDES = {"doctors": "doctor", "hospitals": "hospital"}
_TOKEN = re.compile(r'\s*+(?:("(?:[^"\\]|\\.)*+")|([:>≻~∼,])|(#.*)|([^:>≻~∼,#"]++)|("))')
_PLAIN = re.compile(r"[^\s:>≻~∼,#\"\[{](?:[^:>≻~∼,#\"]*[^\s:>≻~∼,#\"])?")
_GROUPS = re.compile(r"\[?groups\]?\s*:?\s*(?:#.*)?", re.IGNORECASE)
_HEADING = re.compile(
    r"\[?(doctors|hospitals|capacities|closable)\]?\s*(?::(.*)|#.*)?", re.IGNORECASE
)


def looks_like_notation(text: str) -> bool:
    """Whether some line is the heading of one side."""
    pattern = r"(?:^|[\r\n])[ \t]*+\[?(?:doctors|hospitals)\]?[ \t]*+:?[ \t]*+(?:[#\r\n]|$)"
    return bool(re.search(pattern, text, re.IGNORECASE))


def read_notation(text: str) -> Lists:
    """Read the sections `doctors:`, `hospitals:`, `closable:`, `capacities:` and `groups:`."""
    lists, section = Lists(), None
    for (place, line), below in pairwise(chain(uncommented_lines(text), [("", "")])):
        section, line = _heading(place, line, below, text) or (section, line)
        names, marks = _split(place, line)
        if not names:
            continue
        if section is None:
            raise InputError(f"{place}: expected the heading 'doctors:' before {line!r:.60}")
        if section == "closable":
            if marks.strip(","):
                raise InputError(f"{place}: expected closable hospitals with commas between them")
            lists.closable += names
            lists.places |= {("closable", name): place for name in names}
        elif section == "groups":
            lists.define("group", names[0], _group(names, marks, place), place)
        elif not re.fullmatch(r":[>~]*", marks):
            raise InputError(f"{place}: expected 'name: a > b ~ c' and found {line!r:.60}")
        elif section == "capacities":
            lists.define("capacity", names[0], _number(" ".join(names[1:])), place)
        else:
            lists.define(_SIDES[section], names[0], _ties(marks, names[1:]), place)
    if section is None:
        raise InputError("there is no heading 'doctors:'")
    return lists


def _heading(place: str, line: str, below: tuple[str, str], text: str) -> tuple[str, str] | None:
    """The section that a line opens, and the rest of the line.

    `groups:` may instead be an agent with an empty list. It is a heading if the line below is a
    group's, or if the text indents its entries and indents no `groups:`.
    """
    if _GROUPS.fullmatch(line):
        if _split(*below)[1].count(":") > 1:
            return "groups", ""
        indented = re.findall(r"(?:^|[\r\n])[ \t]++([^\r\n]*+)", text)
        if any(indented) and not any(map(_GROUPS.fullmatch, indented)):
            return "groups", ""
    elif heading := _HEADING.fullmatch(line):
        section, rest = heading[1].lower(), heading[2] or ""
        if section == "closable" or not _split(place, rest)[0]:
            return section, rest
    return None


def _number(text: str) -> int | str:
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else text


def _ties(marks: str, names: list[str]) -> list[list[str]]:
    """The list in which each name follows its mark."""
    entries: list[list[str]] = []
    for mark, name in zip(marks, names, strict=False):
        if mark != "~":
            entries.append([])
        entries[-1].append(name)
    return entries


def _group(names: list[str], marks: str, place: str) -> dict[str, Any]:
    """From `name: seats: hospitals: ranking`, in which the last part may be left out."""
    if not (shape := re.fullmatch(r"(::,*)(:[>~]*)?", marks)):
        raise InputError(f"{place}: expected a group as 'name: seats: x, y: a > b ~ c'")
    end = len(shape[1]) + 1
    group = {"hospitals": names[2:end], "capacity": _number(names[1])}
    return group | ({"ranking": _ties(shape[2], names[end:])} if names[end:] else {})


def _split(place: str, line: str) -> tuple[list[str], str]:
    """The names on a line, and the marks between them."""
    names: list[str] = []
    marks = ""
    for quoted, mark, comment, plain, stray in _TOKEN.findall(line.strip()):
        if comment:
            break
        if stray:
            raise InputError(f"{place}: a quotation mark is not closed")
        if len(names) != len(marks) + bool(mark):
            raise InputError(f"{place}: names and the marks : > ~ must alternate in {line!r:.60}")
        if mark:
            marks += {"≻": ">", "∼": "~"}.get(mark, mark)
            continue
        names.append(unquoted(quoted or plain.strip(), place))
    if len(names) == len(marks) and marks[-1:] in (">", "~"):
        raise InputError(f"{place}: a name is missing after the last {marks[-1]}")
    return names, marks


def spelled(name: str) -> str:
    """A name as the notation writes it: in quotation marks if it could be misread."""
    if name.isprintable() and _PLAIN.fullmatch(name) and not _HEADING.fullmatch(name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def write_notation(instance: Instance) -> str:
    """An instance in the paper's notation."""
    lines = []
    for heading, side in ("doctors:", instance.doctors), ("hospitals:", instance.hospitals):
        lines.append(heading)
        for agent, ranks in side.items():
            lines.append(f"  {spelled(agent)}: {_written(ranks)}".rstrip())
    if closable := [h for h in instance.hospitals if h in instance.closable]:
        lines.append(f"closable: {', '.join(map(spelled, closable))}")
    if instance.capacities:
        lines.append("capacities:")
        lines += [f"  {spelled(h)}: {seats}" for h, seats in instance.capacities.items()]
    if groups := instance.groups:
        lines.append("groups:")
    for name, group in groups.items():
        parts = spelled(name), str(group.seats), ", ".join(map(spelled, group.hospitals))
        ranking = f": {_written(group.ranks)}" if group.ranks else ""
        lines.append(f"  {': '.join(parts)}{ranking}".rstrip())
    return "\n".join(lines) + "\n"


def _written(ranks: Ranking) -> str:
    return " > ".join(" ~ ".join(map(spelled, tie)) for tie in ties(ranks))
